"""Reads the types in `references.py` from the fields of an event, and finds the references that it holds."""

from collections.abc import Iterator
from functools import cache
from types import NoneType
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from msgspec import NODEFAULT, Struct, structs

from terminal.model import mention
from terminal.model.references import UNDISCLOSED, Kind, Mark, RefersTo

S = TypeVar("S", bound=Struct)


class Field(NamedTuple):
    """For a tuple or a dict, the marks and the reference are those of its items or its keys."""

    name: str
    marks: frozenset[Mark]
    refers: RefersTo | None
    struct: type[Struct] | None  # the struct that it holds, whose own fields are classified
    many: bool
    blank: Any  # what stands in its place when it is withheld; NODEFAULT if nothing can

    @property
    def classified(self) -> bool:
        return bool(self.marks or self.refers or self.struct)

    @property
    def private(self) -> bool:
        """A field that nobody classified is private."""
        return Mark.PRIVATE in self.marks or not self.classified

    def values(self, holder: Struct) -> tuple[Any, ...]:
        value = getattr(holder, self.name)
        if not value:
            return ()
        if not self.many:
            return (value,)
        return tuple(value.values() if self.struct and isinstance(value, dict) else value)


class Reference(NamedTuple):
    kind: Kind
    name: str


def _parts(hint: Any) -> Iterator[Any]:
    """A type, its annotations and the types inside it."""
    yield get_origin(hint) or hint
    if get_origin(hint) is Annotated:
        yield from hint.__metadata__
        yield from _parts(hint.__origin__)
    else:
        for inner in get_args(hint):
            yield from _parts(inner)


def _blank(info: structs.FieldInfo, parts: list[Any]) -> Any:
    if not info.required:
        return info.default if info.default_factory is NODEFAULT else info.default_factory()
    if NoneType in parts:
        return None
    if tuple in parts:
        return ()
    if str in parts and dict not in parts:
        return "" if RefersTo("order") in parts else UNDISCLOSED
    return NODEFAULT


def _field(info: structs.FieldInfo, hint: Any) -> Field:
    parts = list(_parts(hint))
    marks = frozenset(part for part in parts if isinstance(part, Mark))
    held = [part for part in parts if isinstance(part, type) and issubclass(part, Struct)]
    return Field(
        info.name,
        marks,
        next((part for part in parts if isinstance(part, RefersTo)), None),
        held[0] if held and Mark.MENTIONS not in marks else None,
        any(part in (tuple, list, dict) for part in parts),
        _blank(info, parts),
    )


@cache
def fields_of(kind: type[Struct]) -> tuple[Field, ...]:
    hints = get_type_hints(kind, include_extras=True)
    return tuple(_field(info, hints[info.name]) for info in structs.fields(kind))


@cache
def fields_within(kind: type[Struct]) -> tuple[tuple[type[Struct], Field], ...]:
    """Its own fields and those of every struct inside it, each with the struct that declares it."""
    found = [(kind, field) for field in fields_of(kind)]
    return (*found, *(each for _, field in found if field.struct for each in fields_within(field.struct)))


@cache
def sentence_field(kind: type[Struct]) -> str:
    """The name of the one field that its `mentions` belong to."""
    (name,) = (field.name for field in fields_of(kind) if Mark.SENTENCE in field.marks)
    return name


@cache
def _referring(kind: type[Struct]) -> tuple[Field, ...]:
    def refers(field: Field) -> bool:
        return bool(field.refers or Mark.MENTIONS in field.marks or (field.struct and _referring(field.struct)))

    return tuple(filter(refers, fields_of(kind)))


def references(holder: Struct) -> Iterator[Reference]:
    """Every name that it holds, at any depth, in a field or in a sentence."""
    for field in _referring(type(holder)):
        for value in field.values(holder):
            if field.refers:
                yield Reference(field.refers.kind, value)
            elif field.struct:
                yield from references(value)
            elif value.kind != "untyped":
                yield Reference(value.kind, getattr(holder, sentence_field(type(holder)))[value.start : value.end])


def with_marks(holder: S) -> S:
    """A copy with its names marked as mentions, so that its `audit_text()` can go into an explanation."""

    def marked(field: Field, value: Any) -> Any:
        if field.struct:
            return with_marks(value)
        assert field.refers
        kind = field.refers.kind
        return value if kind == "class" or kind == "case" else mention.mark(kind, value)

    changes = {}
    for field in _referring(type(holder)):
        value = getattr(holder, field.name)
        if value and (field.refers or field.struct) and not isinstance(value, dict):
            changes[field.name] = tuple(marked(field, each) for each in value) if field.many else marked(field, value)
    return structs.replace(holder, **changes)
