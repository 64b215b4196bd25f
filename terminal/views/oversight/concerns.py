"""Whom and what an event concerns: the names in its fields and mentions, and those behind its trade, order or case."""

from collections.abc import Iterator
from typing import NamedTuple

import msgspec

from terminal.model.base import Event, Rejected
from terminal.model.book.orders import OrderAccepted, OrderBooked, OrderCancelled, Routed
from terminal.model.fields import Field, Reference, fields_of, references
from terminal.model.linkage.trade_throughs import TradedThroughUs
from terminal.model.references import UNDISCLOSED, Kind, Mark
from terminal.model.trades import Traded
from terminal.model.withheld import UNDISCLOSED_MAKER

# A command's fields carry no references, but these have the same meaning in every command.
_COMMAND_FIELDS: dict[str, Kind] = {
    "id": "party",  # counted only if an order has that id
    "order": "order",
    "contra_order": "order",
    "trade": "trade",
    "series": "series",
    "class": "class",
    "who": "member",
}
_NOT_NAMES = frozenset(("", UNDISCLOSED, UNDISCLOSED_MAKER))


class Concerns(NamedTuple):
    members: tuple[str, ...] = ()
    orders: tuple[str, ...] = ()
    trades: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()


class _Order(NamedTuple):
    owner: str
    series: str
    broker: str = ""


class ConcernIndex:
    """Give it a floor's events in order. It reads no state, so an order id that a later day reuses is no trouble."""

    def __init__(self) -> None:
        self._members: set[str] = set()
        self._orders: dict[str, _Order] = {}
        self._trades: dict[str, Concerns] = {}
        self._cases: dict[tuple[str, str, str], Concerns] = {}  # by sort, id, and trade or ""

    def concerns(self, event: Event) -> Concerns:
        """A trade concerns the members who executed it and the owners of its orders, and so does what follows it."""
        if plain := self._plain(event):
            return plain
        return self._by_references(event)

    def _plain(self, event: Event) -> Concerns | None:
        """The few kinds that are nine tenths of a day, without the walk through their fields."""
        if type(event) is Traded:
            return self._trade(event)
        if type(event) is OrderAccepted:
            self._note_order(event)
            self._members.add(event.owner)
        elif not (type(event) is OrderBooked or (type(event) is OrderCancelled and not event.mentions)):
            return None
        order = self._orders.get(event.id)
        if order is None:
            return None
        members = _names(order.owner, order.broker)
        return Concerns(members, (event.id,), (), (order.series,), (order.series.partition(" ")[0],))

    def _trade(self, trade: Traded) -> Concerns:
        """Its explanations may mention others, who have no part in it."""
        buying, selling = trade.buying, trade.selling
        orders = _names(buying.order, selling.order)
        owners = [self._orders[id].owner for id in orders if id in self._orders]
        members = _names(buying.member, selling.member, *owners, trade.official)
        self._members.update(members)
        found = Concerns(members, orders, (trade.id,), (trade.series,), (trade.series.partition(" ")[0],))
        self._trades[trade.id] = found
        return found

    def _by_references(self, event: Event) -> Concerns:
        found: dict[str, list[str]] = {kind: [] for kind in ("member", "order", "trade", "series", "class")}
        for kind, name in (*references(event), *_refused(event)):
            if kind == "party":
                kind = "order" if name in self._orders else "member" if name in self._members else "case"
            if kind != "case":
                found[kind].append(name)
        self._note_order(event)
        for order in filter(None, map(self._orders.get, found["order"])):
            found["member"] += (order.owner, order.broker)
            found["series"].append(order.series)
        cases = [field for field in fields_of(type(event)) if field.refers and field.refers.kind == "case"]
        earlier = [self._case(event, field) for field in cases if Mark.NEW not in field.marks]
        for behind in filter(None, (*earlier, *map(self._trades.get, found["trade"]))):
            for names, more in zip(found.values(), behind, strict=True):
                names += more
        found["class"] += (series.partition(" ")[0] for series in found["series"])
        concerns = Concerns(*(_names(*names) for names in found.values()))
        self._remember(event, [field for field in cases if Mark.NEW in field.marks], concerns)
        return concerns

    def _note_order(self, event: Event) -> None:
        if isinstance(event, OrderAccepted):
            self._orders[event.id] = _Order(event.owner, event.series)
        elif isinstance(event, Routed) and (order := self._orders.get(event.id)):
            self._orders[event.id] = order._replace(broker=event.broker)

    def _case(self, event: Event, field: Field) -> Concerns | None:
        """The id of a case about a trade can come back on a later day, while the earlier case is still open."""
        sort, id, trade = _case_key(event, field)
        return self._cases.get((sort, id, trade)) or self._cases.get((sort, id, ""))

    def _remember(self, event: Event, opened: list[Field], concerns: Concerns) -> None:
        if not isinstance(event, Rejected):
            self._members.update(concerns.members)
        if isinstance(event, TradedThroughUs):
            self._trades[event.id] = concerns
        for field in opened:
            # One maker's answer to a call concerns the caller, but not the other makers who were called.
            crowd = set(_nested_members(event)) - set(_own_members(event))
            members = tuple(name for name in concerns.members if name not in crowd)
            sort, id, trade = _case_key(event, field)
            self._cases[sort, id, trade] = self._cases[sort, id, ""] = concerns._replace(members=members)


def _names(*names: str) -> tuple[str, ...]:
    """Each real one, once."""
    return tuple({name: None for name in names if name not in _NOT_NAMES})


def _case_key(event: Event, field: Field) -> tuple[str, str, str]:
    assert field.refers
    return field.refers.case, getattr(event, field.name), getattr(event, "trade", "")


def _own_members(event: Event) -> Iterator[str]:
    for field in fields_of(type(event)):
        if field.refers and field.refers.kind == "member" and not field.many:
            yield from field.values(event)


def _nested_members(event: Event) -> Iterator[str]:
    for field in fields_of(type(event)):
        if field.many and field.struct:
            yield from (name for each in field.values(event) for kind, name in references(each) if kind == "member")
        elif field.many and field.refers and field.refers.kind == "member":
            yield from field.values(event)


def _refused(event: Event) -> Iterator[Reference]:
    """What a refused command named, where the journal kept the command."""
    if isinstance(event, Rejected) and event.command:
        for field, value in msgspec.json.decode(event.command).items():
            if field in _COMMAND_FIELDS and isinstance(value, str):
                yield Reference(_COMMAND_FIELDS[field], value)
