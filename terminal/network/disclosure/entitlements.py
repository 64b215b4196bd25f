"""Who may know each order, case and counterparty, and the general rules for who hears an event."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from msgspec import Struct

from terminal.floor.state import FloorState
from terminal.model.base import Event, Explained
from terminal.model.fields import references, sentence_field
from terminal.model.market import SIDES
from terminal.model.withheld import ALIAS
from terminal.network.disclosure.scrubber import WORD
from terminal.network.disclosure.viewer import Viewer, named_owners, orders_of, trades_of

E = TypeVar("E", bound=Event)


class Disclosure(NamedTuple):
    """The events that are sent in place of one event: to the members named, and to everyone else."""

    own: Mapping[str, Sequence[Event]] = {}
    others: Sequence[Event] = ()


class CaseFile(Struct):
    """The events of a case so far. A member who is added to the case is first sent the earlier ones."""

    members: set[str] = set()
    events: list[Event] = []


class Entitlements:
    """`state` is the whole floor as it was just before the event in hand."""

    paged = ("hidden_parties",)

    def __init__(self, state: FloorState) -> None:
        self.state = state
        self.aliases: dict[str, str] = {}  # of the orders that everyone can see in a book
        self.hidden_parties: dict[str, set[str]] = {}  # by trade: the members in it who did not speak
        self.disclosed_trades: set[str] = set()  # trades whose parties have since been disclosed to each other
        self.may_pick_up: dict[str, set[str]] = {}  # by order: the brokers who may pick it up
        self.files: dict[str, CaseFile] = {}
        self._entitled: dict[str, set[str]] = {}  # by the id of an order or a case
        self._odd: set[str] = set()  # ids that are not one word, for the scrubber
        self._called_out: set[str] = set()  # ids that were called out in the crowd
        self._numbered = 0

    def entitled(self, id: str) -> set[str]:
        return self._entitled.get(id, set())

    def grant(self, id: str, *members: str) -> None:
        self._entitled.setdefault(id, set()).update(filter(None, members))
        if not WORD.fullmatch(id):
            self._odd.add(id)

    def call_out(self, id: str) -> None:
        self._called_out.add(id)

    def called_out(self, id: str) -> bool:
        return id in self._called_out

    def new_day(self) -> None:
        """Forgets the ids that are free to be used again."""
        kept = self.state.used_ids
        self._entitled = {id: members for id, members in self._entitled.items() if id in kept}
        self._odd &= kept
        self._called_out &= kept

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
        disclosed_trades = trade in self.disclosed_trades and viewer in self.parties(trade)
        return set() if disclosed_trades else self.hidden_parties[trade].difference([viewer], *with_viewer)

    def viewer(self, name: str, trades: Iterable[str] = (), *, scrub: bool = True) -> Viewer:
        """A member, looking at something that is about these trades."""
        hidden = {member for trade in trades for member in self.unknown_to(name, trade)}
        return Viewer(name, self._entitled, self._called_out, self.aliases, hidden, self._odd if scrub else None)

    def worded(self, name: str, event: E, *, scrub: bool = True) -> E:
        """With its orders as this member knows them, and no name, id or private field that it may not know."""
        return self.viewer(name, _about(event), scrub=scrub).word(event)

    def tell(self, members: Iterable[str], event: Event, others: Sequence[Event] = ()) -> Disclosure:
        return Disclosure({member: [self.worded(member, event)] for member in members if member}, others)

    def file(self, key: str, event: Event, *members: str) -> Disclosure:
        file = self.files.setdefault(key, CaseFile())
        file.events.append(event)
        own = dict(self.tell(file.members, event).own)
        for member in set(filter(None, members)) - file.members:
            own[member] = [self.worded(member, each) for each in file.events]
            file.members.add(member)
        return Disclosure(own)


Rule = Callable[[Entitlements, Any], Disclosure]


def _about(event: Event) -> set[str]:
    """The trades whose parties it must not give away: its own, and those that its sentence mentions."""
    trades = set(trades_of(event))
    if isinstance(event, Explained) and event.mentions:
        text = getattr(event, sentence_field(type(event)))
        trades.update(text[each.start : each.end] for each in event.mentions if each.kind == "trade")
    return trades


def _for_all(entitlements: Entitlements, event: Event, *, scrub: bool) -> Disclosure:
    others = entitlements.worded("", event, scrub=scrub)
    if others is event:
        return Disclosure(others=[event])
    insiders = set(named_owners(event) or ())
    for kind, name in references(event):
        if kind in ("order", "party", "case"):
            insiders |= entitlements.entitled(name)
        elif kind == "trade":
            insiders |= entitlements.hidden_parties.get(name, set())
            insiders |= entitlements.parties(name) if name in entitlements.state.trades.by_id else set()
    return Disclosure({name: [entitlements.worded(name, event, scrub=scrub)] for name in insiders}, [others])


def everyone(entitlements: Entitlements, event: Event) -> Disclosure:
    """For the whole floor, worded for each member."""
    return _for_all(entitlements, event, scrub=False)


def aloud(entitlements: Entitlements, event: Any) -> Disclosure:
    """The same, and its `id` is called out: from now on anyone may be told it."""
    if id := getattr(event, "id", ""):
        entitlements.call_out(id)
    return _for_all(entitlements, event, scrub=True)


def officials_only(_: Entitlements, event: Event) -> Disclosure:
    return Disclosure()


def owners(entitlements: Entitlements, event: Event) -> Disclosure:
    """For the members in its `Owner` fields or, if it has none, those who hold its orders."""
    members = named_owners(event)
    if members is None:
        members = {member for id in orders_of(event) for member in entitlements.entitled(id)}
    return entitlements.tell(members, event)


def parties(entitlements: Entitlements, event: Any) -> Disclosure:
    """For both sides of its `trade`."""
    return entitlements.tell(entitlements.parties(event.trade), event)
