"""A panel holds no rule: it gets frozen rows from views, by `seat.read`, and nothing of the engine."""

import ast
import importlib
from pathlib import Path
from typing import get_args, get_type_hints

from msgspec import Struct

import terminal.views
import widgets

ROOT = Path(widgets.__file__).parent.parent
# These open floors and hand them to the panels.
OPENERS = ("widgets/seat.py", "widgets/application.py", "widgets/launch.py", "widgets/modes/")
SCREENS = [
    name
    for path in sorted(Path(widgets.__file__).parent.rglob("*.py"))
    if not (name := path.relative_to(ROOT).as_posix()).startswith(OPENERS)
]
ENGINE = ("terminal.floor", "terminal.book", "terminal.rules")


def unfit(hint, seen):
    """The types within a view's result that are the engine's own, or that can change."""
    if isinstance(hint, type) and hint not in seen and hint.__module__.startswith("terminal."):
        seen.add(hint)
        if hint.__module__.startswith(ENGINE):
            yield f"{hint.__name__} is the engine's"
        elif hint.__module__.startswith("terminal.views") and issubclass(hint, Struct | tuple):
            if issubclass(hint, Struct) and not hint.__struct_config__.frozen:
                yield f"{hint.__name__} is not frozen"
            for each in get_type_hints(hint).values():
                yield from unfit(each, seen)
    for each in get_args(hint):
        yield from unfit(each, seen)


def faults(name):
    module = importlib.import_module(name.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
    for node in ast.walk(ast.parse((ROOT / name).read_text("utf-8"))):
        if not isinstance(node, ast.Attribute | ast.Call):
            continue
        text = ast.unparse(node.func if isinstance(node, ast.Call) else node)
        if isinstance(node, ast.Attribute) and text.endswith(("seat.day", "link.day", "floor.day", "seat.exam")):
            yield f"line {node.lineno}: {text}"
        elif isinstance(node, ast.Call) and text.endswith("seat.read"):
            head, *rest = ast.unparse(node.args[0]).split(".")
            view = getattr(module, head, None)
            for each in rest:
                view = getattr(view, each, None)
            if not getattr(view, "__module__", "").startswith(("terminal.views.", "terminal.training.")):
                yield f"line {node.lineno}: {ast.unparse(node.args[0])} is not a view"
            else:
                yield from (f"line {node.lineno}: {each}" for each in unfit(get_type_hints(view)["return"], set()))


def test_a_screen_reads_only_frozen_rows():
    assert len(SCREENS) > 100
    assert [f"{name}, {fault}" for name in SCREENS for fault in faults(name)] == []


def test_no_view_passes_the_engine_on():
    """With no `__all__`, mypy lets a panel import only what a view itself defines."""
    paths = Path(terminal.views.__file__).parent.rglob("*.py")
    assert [path.name for path in paths if path.stem != "__init__" and "__all__" in path.read_text("utf-8")] == []
