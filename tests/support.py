"""A scripted floor for tests, written in the scenario format's own words."""

import json
from array import array
from collections import deque
from datetime import date, time
from pathlib import Path

from msgspec import Struct

from terminal.floor.paging import PagedDict, PagedList, Past
from terminal.floor.state import FloorState
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.scenario import parse_scenario
from terminal.formats.wire import event_as_written, from_written
from terminal.journal.codec import decoder, encode
from terminal.model.base import command_kinds
from terminal.model.clock import SECOND, moment, parse_time
from terminal.rules.rulebook import Rulebook
from terminal.session.rebuild import blank, rebuild
from terminal.views.replica import FloorReplica
from tests.principles import check_nothing_outlives_its_ground, check_prints

X = "XYZ 2006-03-18 C 25"
PUT = "XYZ 2006-03-18 P 25"
FAR = "XYZ 2006-03-18 C 35"


def opening(**setup):
    line = {"do": "setup", "at": "07:00:00", "date": "2006-02-08", "series": [X, PUT, FAR]} | setup
    return parse_scenario(json.dumps(line), Path("test.jsonl")).opened


def command(by, do, **fields):
    """`root` and `second` stand for the keywords `class` and `with`. The series and class default to X's."""
    kind = command_kinds()[do]
    required = set(kind.__struct_fields__) - ({"series"} if do == "relief" else set())
    fields = {name: value for name, value in {"series": X, "root": "XYZ"}.items() if name in required} | fields
    renamed = {{"root": "class", "second": "with"}.get(name, name): value for name, value in fields.items()}
    return from_written(kind, {"do": do, "by": by, **renamed})


class Made(list):
    """The events of one command, as `floorctl run` prints them."""

    def of(self, kind):
        return [event for event in self if event["event"] == kind]

    @property
    def trades(self):
        return [(each["buyer"], each["seller"], each["qty"], each["price"]) for each in self.of("trade")]

    @property
    def refusal(self):
        return next(iter(self.of("rejected")), None)

    @property
    def rule(self):
        """What the refusal cites, or None."""
        return self.refusal and self.refusal["rule"]

    @property
    def alerts(self):
        return [each["rule"] for each in self.of("alert")]


class Verbs:
    """Shorthand on top of `do`."""

    def ok(self, by, do, **fields):
        made = self.do(by, do, **fields)
        assert made.refusal is None, made.refusal
        return made

    def quote(self, by, bid, ask, size=50, **more):
        return self.do(by, "quote", **{"bid": bid, "bid_size": size, "ask": ask, "ask_size": size} | more)

    def away(self, exchange, bid, ask, size=100, **more):
        return self.ok("FEED", "away_quote", exchange=exchange, bid=bid, bid_size=size, ask=ask, ask_size=size, **more)

    def stock(self, bid, ask, last, **more):
        return self.ok("FEED", "underlying", bid=bid, ask=ask, last=last, **more)

    def order(self, id, side, qty, price=None, account="customer", by="OF1", **more):
        return self.do(by, "order", id=id, side=side, qty=qty, price=price, account=account, **more)


class Pit(Verbs):
    def __init__(self, opened=None, **setup):
        self.floor = floor_on(blank(EngineState, opened or opening(**setup)))
        self.state = self.floor.state
        self.events = list(self.floor.open())

    def run(self, sent, at=None, key=""):
        made = self.floor.handle(sent, moment(self.state.date, parse_time(at)) if at else self.state.now, key)
        self.events += made
        return Made(map(event_as_written, made))

    def do(self, by, do, at=None, **fields):
        return self.run(command(by, do, **fields), at)

    def wait(self, at):
        return self.do("", "wait", at=at)

    def skip(self, seconds):
        made = self.floor.advance(self.state.now + round(seconds * SECOND))
        self.events += made
        return Made(map(event_as_written, made))

    def stored(self):
        return [decoder().decode(encode(event)) for event in self.events]

    def day(self):
        """With the views, as a window has it."""
        day = rebuild(FloorReplica, self.stored())
        day.now = self.state.now
        return day

    def restart(self):
        self.floor = floor_on(rebuild(EngineState, self.stored()))
        self.state = self.floor.state

    def check(self):
        check_invariants(self.state)
        check_prints(self.events)
        assert picture(rebuild(EngineState, self.stored())) == picture(self.state)
        assert all(event.audit_text() for event in self.events if event.audited)
        self.day()


def check_invariants(state):
    if state.opened.mode != "live":
        check_nothing_outlives_its_ground(state)
    for order in state.orders.by_id.values():
        assert order.leaves >= 0
        assert order.qty == order.traded + order.cancelled + order.leaves
        assert order.traded == sum(state.trades[id].event.qty for id in order.trades)
        assert (order.id in state.orders.live) == bool(order.leaves)
    for book in state.books.values():
        for side in book.sides.values():
            for level in side:
                queued = [*level.customers.values(), *level.dealers.values()]
                assert level.qty == sum(each.qty for each in queued) > 0
                assert all(each.quote or state.orders[each.name].leaves == each.qty for each in queued)
        ours = book.ours()
        if book.phase == "open" and ours.bid_size and ours.ask_size and state.opened.mode != "live":
            assert ours.bid < ours.ask, f"{book.series} is crossed"


def picture(thing, top=True):
    """A floor's whole state as plain data, to compare. The clock is left out: it also moves without events."""
    if thing is None or isinstance(thing, str | bytes | array | int | float | date | time | type):
        return thing
    if isinstance(thing, Rulebook) or (isinstance(thing, FloorState) and not top):
        return None
    if isinstance(thing, Past):  # which days are in memory is no part of the state
        return None
    if isinstance(thing, dict | PagedDict):
        return [(key, picture(value, False)) for key, value in thing.items()]
    if isinstance(thing, set | frozenset):
        return thing
    if isinstance(thing, list | tuple | deque | PagedList) or hasattr(thing, "bisect_left"):
        return [picture(each, False) for each in thing]
    if isinstance(thing, Struct) and thing.__struct_config__.frozen:
        return thing
    names = getattr(thing, "__struct_fields__", None) or getattr(thing, "__slots__", None) or vars(thing)
    return {name: picture(getattr(thing, name), False) for name in names if not (top and name in ("now", "_appliers"))}
