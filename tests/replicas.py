"""Rebuilds each member's day from what a shared floor would send it, and holds that against the whole floor."""

import json
import logging
from contextlib import contextmanager

from msgspec.structs import asdict

from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.journal.codec import decoder, encode
from terminal.model.book.orders import OrderAccepted, Routed
from terminal.model.crowd.spread_orders import SpreadOrderAccepted, SpreadOrderPassed
from terminal.model.day.business_day import DayBegan, FloorOpened
from terminal.model.market import SIDES
from terminal.model.members import FEED
from terminal.model.trades import Traded
from terminal.model.venue import VENUE
from terminal.network.disclosure import discloser
from terminal.session.rebuild import blank
from terminal.views.replica import FloorReplica

# Where an order's id is said aloud or handed to an agent, by the field that holds it.
_GIVEN_OUT = {
    "sizequote_requested": "id",
    "assignment_requested": "id",
    "spread_agreed": "id",
    "pa_requested": "order",
    "linkage_opened": "order",
}


class _Loud(logging.Handler):
    def emit(self, record):
        raise AssertionError(record.getMessage())


@contextmanager
def _no_rule_fails():
    discloser.log.addHandler(handler := _Loud())
    try:
        yield
    finally:
        discloser.log.removeHandler(handler)


def _texts(data):
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for each in [*data, *data.values()] if isinstance(data, dict) else data:
            yield from _texts(each)


def _book(book):
    def line(queue):
        return [(each.account, each.qty, each.quote and each.name) for each in queue.values()]

    levels = [
        [(at.price, line(at.customers), line(at.dealers), at.improvement) for at in book.sides[side]] for side in SIDES
    ]
    return book.phase, book.nbbo(), levels


def _cabinet(day):
    queues = {(series, side): day[Cabinet].queue(series, side) for series in day[Cabinet].arrivals for side in SIDES}
    return {key: [(each.leaves, each.position, each.price) for each in queue] for key, queue in queues.items() if queue}


class Replicas:
    def __init__(self, names=None):
        """With no names, every member but the officials and the feed."""
        self.discloser, self.names, self.days, self.heard = discloser.Discloser(), names, {}, {}
        self._entitlements = {}  # an order's id, client or give-up: those who have had it in hand

    def hear(self, events):
        with _no_rule_fails():
            for event in events:
                self._note(event)
                piece = self.discloser.tell(event, encode(event))
                for name in self.heard:
                    sent = piece.own.get(name, piece.whole if piece.others is None else piece.others)
                    for data in json.loads(b"[%b]" % sent):
                        self._receive(name, data, event)
        return self

    def _note(self, event):
        if isinstance(event, FloorOpened):
            members = [each.name for each in event.roster if each.role not in ("official", "feed")]
            self.heard = {name: [] for name in self.names or members}
        elif isinstance(event, DayBegan):
            state = self.discloser.state
            live = {*state.orders.live, *(each.id for each in state[SpreadOrders].live())}
            self._entitlements = {word: who for word, who in self._entitlements.items() if word in live}
        elif isinstance(event, SpreadOrderAccepted | SpreadOrderPassed):
            order = event if hasattr(event, "owner") else self.discloser.state[SpreadOrders].by_id[event.id].entered
            for word in filter(None, (order.id, order.client, order.give_up)):
                if word not in self.discloser.state.members and not word.isdecimal():
                    self._entitlements.setdefault(word, set()).update([order.owner, event.broker])
        elif isinstance(event, OrderAccepted | Routed):
            order = event if isinstance(event, OrderAccepted) else self.discloser.state.orders[event.id]
            for word in filter(None, (order.id, order.client, order.give_up)):
                if word not in self.discloser.state.members and not word.isdecimal():
                    entitled = self._entitlements.setdefault(word, set())
                    entitled.update([order.owner, event.broker, order.client])
                    if word == order.id and isinstance(event, Routed) and not event.broker:  # any broker may pick it up
                        entitled.update(
                            name for name, each in self.discloser.state.members.items() if each.role == "broker"
                        )
        elif field := _GIVEN_OUT.get(event.__struct_config__.tag):
            self._entitlements.pop(getattr(event, field), None)

    def _receive(self, name, data, source):
        event = decoder().decode(json.dumps(data))
        if isinstance(event, FloorOpened):
            self.days[name] = blank(FloorReplica, event)
        elif event.audited and data["event"] != "rejected":  # a refusal may repeat what the member typed
            assert event.audit_text()
            self._check_secrets(name, data)
        if (
            isinstance(source, Traded)
            and isinstance(event, Traded)
            and source.venue in ("electronic", "cabinet", "rotation")
        ):
            record = self.discloser.state.trades[source.id]
            for side in SIDES:
                known = name in record.members(side) or event.party(side).order == source.party(side).order != ""
                if not known and source.party(side).member not in (FEED, VENUE):
                    assert not record.members(side) & set(_texts(data[f"{side}ing"])), (name, data)
        self.days[name].apply(event)
        self.heard[name].append(event)

    def _check_secrets(self, name, data):
        for text in _texts(
            {field: value for field, value in data.items() if field not in ("event", "series", "trade", "trades")}
        ):
            for word in (text, *(each.strip(".,:;()").removesuffix("'s") for each in text.split())):
                if word in self._entitlements and word not in self.discloser.state.trades.by_id:
                    assert name in self._entitlements[word], f"{name} was told of {word}: {data}"

    def check(self):
        """The same books and tape as the floor's, and each member's own orders whole."""
        whole = self.discloser.state
        books, cabinet = {series: _book(book) for series, book in whole.books.items()}, _cabinet(whole)
        tape = [(id, each.price, each.event.qty, each.status) for id, each in whole.trades.by_id.items()]
        for name, day in self.days.items():
            assert {series: _book(book) for series, book in day.books.items()} == books, name
            assert _cabinet(day) == cabinet, name
            assert [(id, each.price, each.event.qty, each.status) for id, each in day.trades.by_id.items()] == tape, (
                name
            )
            for id, order in whole.orders.by_id.items():
                if name in (order.owner, order.broker):
                    assert asdict(day.orders[id]) | {"note": ""} == asdict(order) | {"note": ""}, name
            for id, order in whole[SpreadOrders].by_id.items():
                mine = day[SpreadOrders].by_id.get(id)
                assert mine == (order if name in (order.entered.owner, *order.brokers) else None), (name, id)
            for id, trade in whole.trades.by_id.items():
                for side in SIDES:
                    assert (name in day.trades[id].members(side)) >= (name in trade.members(side)), (name, id)
        return self
