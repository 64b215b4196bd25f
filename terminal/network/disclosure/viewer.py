"""Words an event for one member, from the types of its fields and the mentions in its sentences."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from msgspec import NODEFAULT, Struct
from msgspec.structs import replace

from terminal.model import mention
from terminal.model.base import Why
from terminal.model.fields import Field, fields_of, fields_within
from terminal.model.references import UNDISCLOSED, Mark
from terminal.network.disclosure.scrubber import scrub

S = TypeVar("S", bound=Struct)


def _varies(field: Field) -> bool:
    """Whether two viewers could be told different things in it."""
    if field.private or Mark.SENTENCE in field.marks:
        return True
    if field.struct:
        return bool(_varying(field.struct))
    return bool(field.refers and field.refers.kind in ("member", "order", "party") and Mark.PUBLIC not in field.marks)


@cache
def _varying(kind: type[Struct]) -> tuple[Field, ...]:
    return tuple(filter(_varies, fields_of(kind)))


@cache
def _referring_to(kind: type[Struct], wanted: str) -> tuple[Field, ...]:
    return tuple(field for field in fields_of(kind) if field.refers and field.refers.kind == wanted)


@cache
def same_for_all(kind: type[Struct]) -> bool:
    """Members' names are hidden only in an event about a trade, so alone they make no difference."""
    about_a_trade = any(not field.many for field in _referring_to(kind, "trade"))
    return not any(
        _varies(field) and not field.struct and (about_a_trade or field.private or not _is_member(field))
        for _, field in fields_within(kind)
    )


def _is_member(field: Field) -> bool:
    return bool(field.refers and field.refers.kind == "member")


def trades_of(event: Struct) -> Iterator[str]:
    """Those that it is about. A list of trades only says what was printed."""
    return (getattr(event, field.name) for field in _referring_to(type(event), "trade") if not field.many)


def named_owners(holder: Struct) -> set[str] | None:
    """None where it has no `Owner` field."""
    fields = [field for field in _referring_to(type(holder), "member") if Mark.OWNER in field.marks]
    return {name for field in fields for name in field.values(holder)} if fields else None


def orders_of(holder: Struct) -> Iterator[str]:
    return (id for field in _referring_to(type(holder), "order") if not field.private for id in field.values(holder))


def without_private(holder: S) -> S:
    """Its own private fields blanked. The structs inside it are left as they are."""
    blanks = {field.name: _blank(holder, field) for field in _varying(type(holder)) if field.private}
    return replace(holder, **blanks) if blanks else holder


def _blank(holder: Struct, field: Field) -> Any:
    if field.blank is NODEFAULT:
        raise TypeError(f"{type(holder).__name__}.{field.name} is private, and has no default to show in its place")
    return field.blank


class Viewer(NamedTuple):
    """What one member may know just now. With "" for a name, it is any member who has no part in the event."""

    name: str
    entitled: Mapping[str, Collection[str]]  # by the id of an order or a case
    called_out: Collection[str]
    aliases: Mapping[str, str]
    hidden: Collection[str]  # the members whom it may not know
    odd_ids: Collection[str] | None  # for the scrubber; None leaves sentences that have no mentions as they are

    def holds(self, id: str) -> bool:
        return self.name in self.entitled.get(id, ())

    def word(self, holder: S) -> S:
        """The same object, if nothing in it has to change."""
        changes: dict[str, Any] = {}
        for field in _varying(type(holder)):
            value = getattr(holder, field.name)
            if field.private and not self._owns(holder):
                worded = _blank(holder, field)
            elif Mark.SENTENCE in field.marks:
                worded, mentions = self._sentence(value, holder.mentions)  # type: ignore[attr-defined]
                if worded != value:
                    changes["mentions"] = mentions
            elif value and (field.struct or field.refers):
                worded = self._field(field, value)
            else:
                continue
            if worded != value:
                changes[field.name] = worded
        return replace(holder, **changes) if changes else holder

    def _owns(self, holder: Struct) -> bool:
        return bool(self.name) and (
            self.name in (named_owners(holder) or ()) or any(map(self.holds, orders_of(holder)))
        )

    def _field(self, field: Field, value: Any) -> Any:
        word: Callable[[Any], Any]
        if field.struct:
            # Of what was stored without mentions, only an event's own explanations were ever scrubbed.
            word = self.word if field.struct is Why else self._replace(odd_ids=None).word
            if isinstance(value, dict):
                return {key: word(item) for key, item in value.items()}
        else:
            word = partial(self._name, field)
            if isinstance(value, dict):
                return {word(key): item for key, item in value.items()}
        return tuple(map(word, value)) if field.many else word(value)

    def _name(self, field: Field, name: str) -> str:
        kind = field.refers and field.refers.kind
        if kind == "order":
            return name if self.holds(name) else self.aliases.get(name, UNDISCLOSED if field.many else "")
        if kind in ("member", "party") and name in self.hidden:
            return UNDISCLOSED
        return self.aliases.get(name, UNDISCLOSED) if kind == "party" and not self._knows(name) else name

    def _knows(self, id: str) -> bool:
        return id not in self.entitled or id in self.called_out or self.holds(id)

    def _id(self, id: str) -> str:
        return id if self._knows(id) else self.aliases.get(id, f"({UNDISCLOSED})")

    def _sentence(self, text: str, mentions: mention.Mentions) -> tuple[str, mention.Mentions]:
        if mentions is None:
            return self._scrubbed(text), None
        return mention.unmark(mention.quote(text, mentions, self._mention)) if mentions else (text, mentions)

    def _mention(self, kind: mention.MentionKind, name: str) -> str:
        if kind == "untyped":
            return mention.mark(kind, self._scrubbed(name))
        if kind in ("member", "party") and name in self.hidden:
            return f"({UNDISCLOSED})"
        if kind in ("order", "party", "case") and not self._knows(name):
            return mention.order(self.aliases[name]) if name in self.aliases else f"({UNDISCLOSED})"
        return mention.mark(kind, name)

    def _scrubbed(self, text: str) -> str:
        return text if self.odd_ids is None else scrub(text, self._id, self.odd_ids, self.hidden)
