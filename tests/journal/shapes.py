"""The stored shape of every event. `python -m tests.journal.shapes` adds what is new to the sample."""

import json
from pathlib import Path

from msgspec import inspect, to_builtins

from terminal.model.base import event_kinds

SAMPLE = Path(__file__).parent / "samples" / "format-1-events.json"


def _accepted(shape, found):
    """What a field takes, as a set of words, so that a wider type is a superset."""
    if isinstance(shape, inspect.Metadata):
        return _accepted(shape.type, found)
    if isinstance(shape, inspect.UnionType):
        return {word for each in shape.types for word in _accepted(each, found)}
    if isinstance(shape, inspect.LiteralType):
        return {f"={value}" for value in shape.values}
    if isinstance(shape, inspect.StructType):
        return {_record(shape, found)}
    inner = [getattr(shape, name) for name in ("item_type", "value_type") if hasattr(shape, name)]
    inner += getattr(shape, "item_types", ())
    own = type(shape).__name__.removesuffix("Type").lower()
    return {f"{own} of {word}" for each in inner for word in _accepted(each, found)} or {own}


def _record(shape, found):
    name = shape.tag or shape.cls.__name__
    if name not in found:
        found[name] = {}
        for field in shape.fields:
            found[name][field.encode_name] = sorted(_accepted(field.type, found) | {_absence(field)})
    return name


def _absence(field):
    """A default is left out of the journal, so it is part of the format."""
    if field.required:
        return "required"
    default = field.default_factory() if callable(field.default_factory) else field.default
    return f"default {json.dumps(to_builtins(default))}"


def shapes():
    found = {}
    for kind in event_kinds().values():
        _record(inspect.type_info(kind), found)
    return found


if __name__ == "__main__":
    kept = json.loads(SAMPLE.read_text()) if SAMPLE.exists() else {}
    for name, fields in shapes().items():
        for field, words in fields.items():
            kept.setdefault(name, {})[field] = sorted({*words, *kept.get(name, {}).get(field, ())})
    lines = (f"{json.dumps(name)}: {json.dumps(fields)}" for name, fields in sorted(kept.items()))
    SAMPLE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
