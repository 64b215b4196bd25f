"""The code that a snapshot's contents depend on, so that an upgrade voids one only where it could be wrong.

From a state's class it follows every name that the code uses, and takes a digest of each function and class that it
reaches. A method counts if it is a projection's, or if any code reached uses its name. So comments, desks, screens
and reports count for nothing, and a change in how any event is recorded always counts.
"""

import inspect
import re
import sys
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any

import msgspec
import sortedcontainers

from terminal.floor.projection import Projection
from terminal.model.base import Command, Event, event_kinds
from terminal.model.clock import Today
from terminal.rules.rulebook import Rulebook

Fingerprint = dict[str, bytes]  # by the full name of a function, class or module

_PLAIN = (str, bytes, int, float, type(None), type(...))


def _ours(thing: object) -> bool:
    home = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", None)
    return isinstance(home, str) and home.startswith(("terminal.", "tests."))


def name_of(thing: Any) -> str:
    return thing.__name__ if isinstance(thing, ModuleType) else f"{thing.__module__}:{thing.__qualname__}"


class _Reach:
    def __init__(self, *, annotations: bool) -> None:
        self._annotations = annotations
        self.used: set[str] = set()  # names, as attributes or in strings
        self.holders: dict[Any, dict[str, object]] = {}  # each class and module, with its members that count
        self._within: set[int] = set()

    def follow(self) -> None:
        """Until no class or module has a member whose name is newly used."""
        while fresh := [
            (members, name, member)
            for holder, members in list(self.holders.items())
            for name, member in vars(holder).items()
            if name not in members and self._counts(holder, name, member)
        ]:
            for members, name, member in fresh:
                members[name] = self.described(member)

    def _counts(self, holder: object, name: str, member: object) -> bool:
        if holder is Today:  # the window's date, which is no code and differs from process to process
            return False
        if name.startswith("__"):
            return isinstance(holder, type) and isinstance(member, FunctionType) and "annotate" not in name
        # Any method of a projection may fill a cache in it.
        return name in self.used or (isinstance(holder, type) and issubclass(holder, Projection))

    def described(self, thing: Any) -> object:
        """As plain data that is the same in every process."""
        if isinstance(thing, _PLAIN):
            return thing
        if isinstance(thing, type | ModuleType):
            if _ours(thing) and thing not in self.holders:
                self.holders[thing] = {}
                self.holders[thing]["(shape)"] = self._shape(thing) if isinstance(thing, type) else None
            return name_of(thing)
        if id(thing) in self._within:  # it calls itself
            return "..."
        self._within.add(id(thing))
        try:
            return self._parts(thing)
        finally:
            self._within.remove(id(thing))

    def _parts(self, thing: Any) -> object:
        if isinstance(thing, FunctionType):
            return self._function(thing)
        if isinstance(thing, set | frozenset):
            return sorted(repr(self.described(each)) for each in thing)
        if isinstance(thing, Mapping):
            return [(self.described(key), self.described(value)) for key, value in thing.items()]
        if isinstance(thing, list | tuple):
            return [self.described(each) for each in thing]
        if isinstance(thing, msgspec.Struct):
            return self.described((type(thing), msgspec.structs.astuple(thing)))
        if isinstance(thing, property):
            return self.described((thing.fget, thing.fset))
        if isinstance(thing, partial):
            return self.described((thing.func, thing.args, thing.keywords))
        if isinstance(thing, cached_property):
            return self.described(thing.func)
        if hasattr(thing, "__wrapped__"):
            return self.described(thing.__wrapped__)
        if _ours(type(thing)):
            return self.described((type(thing), getattr(thing, "__dict__", None)))
        return thing.pattern if isinstance(thing, re.Pattern) else re.sub(r" at 0x\w+| \(\w+\)>", "", repr(thing))

    def _shape(self, kind: type) -> object:
        """An event is stored by its fields' names, and only ever gains fields with defaults."""
        fields = ("__struct_fields__", "__struct_defaults__", "_fields", "__slots__")
        shape = [] if issubclass(kind, Event) else [getattr(kind, each, None) for each in fields]
        annotations = inspect.get_annotations(kind) if self._annotations else {}
        return self.described((kind.__bases__, shape, re.sub(r" at 0x\w+", "", repr(annotations))))

    def _function(self, function: FunctionType) -> object:
        if not _ours(function):
            return name_of(function)
        if function not in self.holders:
            self.holders[function] = {}
            codes = list(_codes(function.__code__))
            names = sorted({name for code in codes for name in code.co_names})
            constants = [
                [None if isinstance(each, CodeType) or each is function.__doc__ else each for each in code.co_consts]
                for code in codes
            ]
            self.used.update(names, _strings(constants))
            self.holders[function]["(code)"] = self.described(
                (
                    [(code.co_code, code.co_names, code.co_argcount, code.co_exceptiontable) for code in codes],
                    function.__code__.co_varnames[: function.__code__.co_argcount],
                    constants,
                    {name: function.__globals__[name] for name in names if name in function.__globals__},
                    [sys.modules.get(name) for name in names if name.startswith("terminal.")],
                    [cell.cell_contents for cell in function.__closure__ or ()],
                    (function.__defaults__, function.__kwdefaults__, vars(function)),
                )
            )
        return name_of(function)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _codes(each)


def _strings(constants: Any) -> Iterator[str]:
    for each in constants:
        if isinstance(each, str):
            yield each
        elif isinstance(each, list | tuple | frozenset):
            yield from _strings(each)


@cache
def fingerprint(*roots: type) -> Fingerprint:
    """`roots` are classes that are built from events by their `apply` or `tell`."""
    event_kinds()  # which imports the whole model
    # Who is told a field depends on how it is annotated.
    reach = _Reach(annotations=any(hasattr(root, "tell") for root in roots))
    reach.used.update(("apply", "tell", "paged"))
    handed_in = [
        kind
        for name, module in sorted(sys.modules.items())
        if name.startswith("terminal.model.")
        for kind in vars(module).values()
        if isinstance(kind, type) and kind.__module__ == name and not issubclass(kind, Command)
    ]
    reach.described((roots, Rulebook, handed_in))
    reach.follow()
    found: dict[str, list[str]] = {}
    for holder, members in reach.holders.items():  # closures of one function share a name
        found.setdefault(name_of(holder), []).append(repr(sorted(members.items())))
    found["libraries"] = [repr((sys.version_info[:2], msgspec.__version__, sortedcontainers.__version__))]  # type: ignore[attr-defined]
    return {name: sha256(repr(each).encode()).digest()[:12] for name, each in found.items()}


def changes(kept: Fingerprint, now: Fingerprint) -> list[str]:
    """Code that is only new does not count: whatever uses it has changed too."""
    return [name for name, digest in kept.items() if now.get(name) != digest]
