"""Who knows each order, claim and counterparty, and how to take what they do not know out of a sentence."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.state import FloorState
from terminal.model.base import Event, Why
from terminal.model.market import SIDES
from terminal.model.withheld import ALIAS, UNDISCLOSED

_WORD = re.compile(r"\w+(?:[-./]\w+)*")
_SENTENCES = ("reason", "note", "comments", "outcome", "text", "facts", "shortfall")
_ORDERS = ("order", "orders", "ahead_of")
_MEMBERS = ("who", "by", "member")

E = TypeVar("E", bound=Event)


class Disclosure(NamedTuple):
    """What stands in one event's place: for the members named, and for everyone else."""

    own: Mapping[str, Sequence[Event]] = {}
    others: Sequence[Event] = ()


class File(Struct):
    """A case in progress. Whoever is drawn into it is first told what went before."""

    members: set[str] = set()
    events: list[Event] = []


class Entitlements:
    """`state` is the whole floor as it was just before the event in hand."""

    def __init__(self, state: FloorState) -> None:
        self.state = state
        self.aliases: dict[str, str] = {}  # of the orders that everyone can see in a book
        self.hidden_parties: dict[str, set[str]] = {}  # by trade: the members in it who did not speak
        self.introduced: set[str] = set()  # trades whose parties have since been disclosed to each other
        self.onlookers: dict[str, set[str]] = {}  # by order: the brokers who may pick it up
        self.files: dict[str, File] = {}
        self._entitled: dict[str, set[str]] = {}  # by the id of an order or a claim
        self._odd: set[str] = set()  # ids that are not one word
        self._open: set[str] = set()  # ids that were called out in the crowd
        self._numbered = 0

    def entitled(self, id: str) -> set[str]:
        return self._entitled.get(id, set())

    def grant(self, id: str, *members: str) -> None:
        self._entitled.setdefault(id, set()).update(filter(None, members))
        if not _WORD.fullmatch(id):
            self._odd.add(id)

    def call_out(self, id: str) -> None:
        self._open.add(id)

    def called_out(self, id: str) -> bool:
        return id in self._open

    def new_day(self) -> None:
        """Ids are used again."""
        kept = self.state.used_ids
        self._entitled = {id: members for id, members in self._entitled.items() if id in kept}
        self._odd &= kept
        self._open &= kept

    def new_alias(self, id: str) -> str:
        self._numbered += 1
        self.aliases[id] = f"{ALIAS}{self._numbered}"
        return self.aliases[id]

    def order_for(self, viewer: str, id: str) -> str:
        """What this member's terminal calls an order: "" if it has no such order."""
        return id if viewer in self.entitled(id) else self.aliases.get(id, "")

    def parties(self, trade: str) -> set[str]:
        record = self.state.trades[trade]
        return record.members("buy") | record.members("sell")

    def unknown_to(self, viewer: str, trade: str) -> set[str]:
        """The members in a trade whom this one may not know."""
        record = self.state.trades.by_id.get(trade)
        if record is None:
            return set()
        with_viewer = (record.members(side) for side in SIDES if viewer in record.members(side))
        introduced = trade in self.introduced and viewer in self.parties(trade)
        return set() if introduced else self.hidden_parties[trade].difference([viewer], *with_viewer)

    def scrub(self, viewer: str, text: str, names: Iterable[str] = ()) -> str:
        """Without these names, or any id that is not the viewer's to know. A bare number names nobody."""

        def hidden(id: str) -> str:
            known = id not in self._entitled or id in self._open or viewer in self._entitled[id]
            return id if known or id.replace(".", "").isdecimal() else self.aliases.get(id, f"({UNDISCLOSED})")

        for id in sorted(self._odd, key=lambda id: (-len(id), id)):
            if id in text and any(letter.isalpha() for letter in id):
                text = text.replace(id, hidden(id))
        text = _WORD.sub(lambda word: hidden(word[0]), text)
        for name in sorted(names, key=lambda name: (-len(name), name)):
            text = re.sub(rf"(?i)(?<!\w){re.escape(name)}(?!\w)", f"({UNDISCLOSED})", text)
        return text

    def why(self, viewer: str, why: Why, names: Iterable[str] = ()) -> Why:
        return replace(why, text=self.scrub(viewer, why.text, names))

    def cleaned(self, viewer: str, event: E) -> E:
        """Its orders as the viewer knows them, and no name or id that it may not know, in a field or a sentence."""
        hidden = self.unknown_to(viewer, getattr(event, "trade", ""))

        def clean(field: str, value: Any) -> Any:
            if isinstance(value, tuple):
                return tuple(clean(field, each) for each in value)
            if isinstance(value, Why):
                return self.why(viewer, value, hidden)
            if value and isinstance(value, str):
                if field in _SENTENCES:
                    return self.scrub(viewer, value, hidden)
                if field in _ORDERS:
                    return self.order_for(viewer, value) or ("" if field == "order" else UNDISCLOSED)
                if field in _MEMBERS and value in hidden:
                    return UNDISCLOSED
            return value

        return replace(event, **{field: clean(field, getattr(event, field)) for field in event.__struct_fields__})

    def tell(self, members: Iterable[str], event: Event, others: Sequence[Event] = ()) -> Disclosure:
        return Disclosure({member: [self.cleaned(member, event)] for member in members if member}, others)

    def file(self, key: str, event: Event, *members: str) -> Disclosure:
        file = self.files.setdefault(key, File())
        file.events.append(event)
        own = dict(self.tell(file.members, event).own)
        for member in set(filter(None, members)) - file.members:
            own[member] = [self.cleaned(member, each) for each in file.events]
            file.members.add(member)
        return Disclosure(own)


Rule = Callable[[Entitlements, Any], Disclosure]


def everyone(_: Entitlements, event: Event) -> Disclosure:
    return Disclosure(others=[event])


def officials_only(_: Entitlements, event: Event) -> Disclosure:
    return Disclosure()


def named(*fields: str) -> Rule:
    """For the members that these fields name."""
    return lambda entitlements, event: entitlements.tell((getattr(event, field) for field in fields), event)


def aloud(entitlements: Entitlements, event: Any) -> Disclosure:
    """For everyone, but each order that it names only for those who know that order."""
    if id := getattr(event, "id", ""):
        entitlements.call_out(id)
    orders = (getattr(event, "order", ""), *getattr(event, "orders", ()), *getattr(event, "ahead_of", ()))
    entitled = {member for order in orders for member in entitlements.entitled(order)}
    return entitlements.tell(entitled, event, [entitlements.cleaned("", event)])


def holders(entitlements: Entitlements, event: Any) -> Disclosure:
    """For those who know the order that is its `id`."""
    return entitlements.tell(entitlements.entitled(event.id), event)


def parties(entitlements: Entitlements, event: Any) -> Disclosure:
    """For both sides of its `trade`."""
    return entitlements.tell(entitlements.parties(event.trade), event)
