"""What each member is told, on days that the simulator trades and on the cases that decide it."""

import re
from random import Random

import pytest

from terminal.exchange.sim.floors import practice_floor
from terminal.exchange.sim.world import TICK
from terminal.floor import registry
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.rulebooks import load_rulebook
from terminal.journal.codec import encode
from terminal.model import mention
from terminal.model.base import Event, Explained, event_kinds
from terminal.model.book.orders import Replace
from terminal.model.broker.deck import BookOrder, PassOrder, PickUp
from terminal.model.crowd.outcry import OutcryTrade, Voice
from terminal.model.crowd.sizequote import SizeQuoteExecute, SizeQuoteRequest
from terminal.model.discovery import load
from terminal.model.fields import fields_of
from terminal.model.market import opposite
from terminal.model.references import Mark, MemberName, OrderId, Private, Public, RefersTo, Sentence
from terminal.model.trades import Traded
from terminal.network.disclosure.entitlements import everyone, owners
from terminal.network.disclosure.table import TABLE, TIMERS
from terminal.network.host.engine import SharedSimulator
from terminal.session.rebuild import blank
from terminal.views.crowd import outcry
from terminal.views.crowd.sizequote import options
from terminal.views.oversight.errors import preview
from tests.replicas import Replicas
from tests.support import X

BADGED = {"FB1", "MM2", "TO2"}


def _has_owners(kind):
    return any(Mark.OWNER in field.marks or field.refers == RefersTo("order") for field in fields_of(kind))


def test_every_event_and_timer_is_classified():
    load("terminal.floor.desks")
    unlisted = {name: kind for name, kind in event_kinds().items() if kind not in TABLE}
    assert sorted(name for name, kind in unlisted.items() if not _has_owners(kind)) == []
    assert sorted(registry.TIMERS.keys() - TIMERS.keys()) == []


def test_an_unlisted_event_with_no_owner_reaches_officials_only(pit, monkeypatch):
    pit.quote("MM1", "1.00", "1.10")
    replicas = Replicas(["MM1"]).hear(pit.stored()[:1])
    quoted = next(event for event in pit.events if event.__struct_config__.tag == "quoted")
    monkeypatch.delitem(TABLE, type(quoted))
    piece = replicas.discloser.tell(quoted, encode(quoted))
    assert (piece.whole, piece.others, piece.own) == (encode(quoted), b"", {})


class Asked(Explained, frozen=True, kw_only=True):
    """As a newcomer might add it, with no row in the table and one field that nobody classified."""

    order: OrderId
    broker: MemberName
    qty: Public[int]
    limit: Private[int] = 0
    forgotten: str = ""
    reason: Sentence = ""


def test_a_new_event_needs_only_its_types(pit):
    pit.order("A", "sell", 10, "2.00", by="FB2")
    entitlements = Replicas(["FB1"]).hear(pit.stored()).discloser._entitlements
    event = Asked(order="A", broker="FB2", qty=5, limit=7, forgotten="FUND-9").saying(f"A try of {mention.order('A')}")
    assert owners(entitlements, event) == ({"FB2": [event]}, ())
    public = Asked(order="#1", broker="FB2", qty=5).saying(f"A try of {mention.order('#1')}")
    assert everyone(entitlements, event) == ({"FB2": [event]}, [public])


def _plain(text):
    """Without the names of orders, which differ from one terminal to the next."""
    return re.sub(r"#\d+|\b[A-Z][A-Z0-9-]*\d\b|VENUE", "_", str(text))


def _broker(state, day, dice, number):
    """FB1 works its handheld. Each preview on its own replica must be the one that the whole floor gives."""
    for asked in list(state[SizeQuotes].open.values()):
        if asked.request.broker == "FB1" and state.now - asked.request.at > 12 * TICK:
            seen = [options(each, each[SizeQuotes].open[asked.request.id], [], None) for each in (day, state)]
            assert _plain(seen[0]) == _plain(seen[1])
            yield SizeQuoteExecute(by="FB1", id=asked.request.id)
    mine = [order for order in state.orders.live.values() if order.broker == "FB1"]
    if not mine or dice.random() > 0.15:
        return
    order = dice.choice([dice.choice(mine), max(mine, key=lambda each: each.leaves)])  # few are large enough to ask on
    terms = {"by": "FB1", "series": order.series, "side": order.side, "order": order.id}
    price = state.books[order.series].ours().price(opposite(order.side)) or 10000
    ticket = OutcryTrade(
        id=f"FB1-C{number}", qty=40, price=price, account="customer", crowd=(Voice("MM2", 25, 1),), **terms
    )
    seen = [outcry.preview(each, ticket) for each in (day, state)]
    assert _plain([(fill.qty, fill.why) for fill in seen[0].fills]) == _plain(
        [(fill.qty, fill.why) for fill in seen[1].fills]
    )
    assert _plain(seen[0].refusal) == _plain(seen[1].refusal)
    yield dice.choice(
        [
            ticket,
            ticket,
            SizeQuoteRequest(id=f"FB1-Q{number}", qty=order.leaves, **terms),
            SizeQuoteRequest(id=f"FB1-Q{number}", qty=order.leaves, **terms),
            Replace(by="FB1", id=order.id, qty=order.qty - 1),
            BookOrder(by="FB1", id=order.id),
            PickUp(by="FB1", id=order.id),
            PassOrder(by="FB1", id=order.id, to="FB2"),
        ]
    )


@pytest.mark.parametrize(("seed", "edition"), [(1, "pcx-2006"), (2, "pcx-2005")])
def test_each_members_day_is_rebuilt_from_its_own_stream(seed, edition):
    floor, simulator = floor_on(blank(EngineState, practice_floor(load_rulebook(edition), seed))), SharedSimulator()
    replicas, dice = Replicas(["FB1", "FB2", "MM2", "LMM"]).hear(floor.open()), Random(seed)
    simulator.start(floor.state)
    simulator.badged = BADGED
    venues = set()
    for tick in range(500):
        events: list[Event] = []
        for sent in _broker(floor.state, replicas.days["FB1"], dice, tick):
            replicas.hear(made := floor.handle(sent, floor.now))
            events += made
        news = list(floor.advance(floor.now + TICK))
        for sent, _ in simulator.poll():
            assert not BADGED & {sent.by, getattr(sent, "who", ""), getattr(sent, "second", "")}
            news += floor.handle(sent, floor.now)
        simulator.send(events + news)
        replicas.hear(news)
        venues |= {event.venue for event in events + news if isinstance(event, Traded)}
        if tick % 250 == 249:
            replicas.check()
    assert {"electronic", "sizequote", "outcry"} <= venues
    assert replicas.days["MM2"].opened.seed == 0


def told(pit, name):
    replicas = Replicas().hear(pit.stored()).check()
    return replicas.days[name], b"\n".join(map(encode, replicas.heard[name][1:])).decode()


def test_a_booked_order_is_a_number_to_others_even_in_a_refusal(pit):
    pit.order("FB2-O1", "sell", 10, "2.00", by="FB2", client="FUND-9", give_up="CLR7", position="close", tif="gtc")
    ticket = {"id": "C1", "side": "buy", "qty": 5, "price": "2.10", "account": "firm"}
    assert "FB2-O1" in pit.do("FB1", "outcry_trade", **ticket).refusal["reason"]
    day, wire = told(pit, "FB1")
    assert not re.search('FB2|FUND-9|CLR7|gtc|"close","tif', wire)
    assert "#1 offers 10 at 2.00" in wire
    assert day.books[X].ours().ask_size == 10


def test_the_crowd_hears_a_sizequote_but_not_its_limit(pit):
    pit.order("BIG-1", "buy", 300, "2.35", to="FB1", client="FUND-9")
    pit.ok("FB1", "sizequote_request", id="Q1", side="buy", qty=300, order="BIG-1")
    pit.ok("MM1", "sizequote_respond", id="Q1", price="2.15", qty=100)
    pit.ok("FB1", "sizequote_execute", id="Q1")
    day, wire = told(pit, "MM1")
    assert not re.search("BIG-1|FUND-9|OF1|23500", wire)
    assert [(each.event.buying.member, each.event.selling.name) for each in day.trades.by_id.values()] == [
        ("FB1", "MM1"),
        ("FB1", "FIRM"),
    ]


def test_an_order_that_nobody_holds_is_shown_until_it_is_picked_up(pit):
    for broker in ("FB1", "FB2"):
        pit.ok(broker, "presence", present=False)
    pit.order("M-1", "buy", 5, client="FUND-9")
    day, wire = told(pit, "FB2")
    assert "M-1" in day.orders.live
    assert "FUND-9" not in wire
    pit.ok("FB1", "pick_up", id="M-1")
    assert not told(pit, "FB2")[0].orders.by_id
    assert told(pit, "FB1")[0].orders["M-1"].client == "FUND-9"


def test_the_parties_to_an_obvious_error_meet_only_at_the_ruling(new_pit):
    pit = new_pit(liquidity=["CBOE"])
    pit.away("CBOE", "1.00", "1.10", firm=False)
    pit.order("MM2-O1", "sell", 4, "3.00", "market_maker", by="MM2")
    pit.order("MM1-O1", "buy", 4, "3.00", "market_maker", by="MM1")
    day = told(pit, "MM1")[0]
    assert preview(day, day.trades["T1"], "MM1") == preview(pit.day(), pit.day().trades["T1"], "MM1")
    pit.ok("MM1", "error_claim", id="MM1-E1", trade="T1", reason="Fat finger")
    pit.do("MM2", "error_claim", id="MM2-E1", trade="T1")
    assert "MM1" not in told(pit, "MM2")[1]
    assert "MM2" not in told(pit, "MM1")[1]
    pit.ok("TO1", "error_rule", id="MM1-E1", theoretical="1.10")
    assert '"buyer":"MM1","seller":"MM2"' in told(pit, "MM2")[1]
    pit.skip(601)
    day, wire = told(pit, "MM3")
    assert not re.search("MM1|MM2", wire)
    assert day.trades["T1"].price == pit.state.trades["T1"].price != 30000
