"""Every workflow in progress against every interruption.

A cell starts the workflow, interrupts it and tries to finish it. If the interruption can be lifted and the work is not
done, it then lifts it and tries again. The table gives what each try comes to. The fixture checks the invariants.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import pytest

from terminal.floor import holds
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.formats.wire import event_as_written
from tests.principles import check_nothing_outlives_its_ground
from tests.support import FAR, PUT, Made, X

APRIL = "XYZ 2006-04-22 C 25"
_IDS = count()


def new_id():
    return f"N{next(_IDS)}"


def lmm_quotes(pit):
    markets = {X: ("2.00", "2.40"), PUT: ("1.00", "1.20"), APRIL: ("3.00", "3.40"), FAR: ("0", "0.10")}
    for series, (bid, ask) in markets.items():
        if series in pit.state.books:
            pit.ok("LMM", "quote", series=series, bid=bid, bid_size=50 * (bid != "0"), ask=ask, ask_size=50)


def outcry(pit, qty, price="2.20", **more):
    terms = {"side": "buy", "account": "customer", "order": "H", "crowd": [{"who": "MM1", "qty": qty, "turn": 1}]}
    return pit.do("FB1", "outcry_trade", id=new_id(), qty=qty, price=price, **terms | more)


def set_the_scene(pit):
    """FB1 holds H, a customer's GTC order to buy at 2.30. T1 filled 10 of it, and 300 are left."""
    lmm_quotes(pit)
    pit.order("H", "buy", 310, "2.30", to="FB1", tif="gtc")
    assert outcry(pit, 10).trades == [("H", "MM1", 10, "2.20")]


# ---- The workflows


class Workflow(NamedTuple):
    start: Callable
    finish: Callable
    done: list  # what it comes to when nothing interrupts
    leaver: str  # who the interruption takes off the roster
    morning: Callable = lambda pit: None  # what it needs done hours before
    trade: str = "T1"  # the one that is busted or adjusted


def ticket(**more):
    return {"side": "buy", "qty": 300, "price": "2.30", "account": "customer", "order": "H"} | more


def start_crowd_trade(pit):
    pit.ok("FB1", "call_market")
    pit.quote("MM1", "2.00", "2.20", 300, via="outcry")
    pit.ok("FB1", "mark_agreed", id="H")


def legs(*prices):
    return [{"series": series, "side": "buy", "price": price} for series, price in zip((X, PUT), prices, strict=False)]


def start_spread(pit):
    pit.ok("FB1", "spread_request", id="R", qty=10, legs=[{"series": each, "side": "buy"} for each in (X, PUT)])
    pit.ok("MM1", "spread_respond", id="R", qty=10, net="3.30")


def finish_spread(pit):
    """With those whose answers stand, as the ticket does."""
    inquiry = pit.state[Spreads].inquiry("R")
    crowd = (
        [{"who": each.who, "qty": each.qty, "turn": each.turn} for each in inquiry.voices_at(33000)] if inquiry else []
    )
    return pit.do("FB1", "spread_trade", id="S", qty=10, account="customer", legs=legs("2.20", "1.10"), crowd=crowd)


def start_spread_order(pit):
    straddle = [{"series": each, "side": "buy"} for each in (X, PUT)]
    pit.ok("OF1", "spread_order", id="SO", qty=10, legs=straddle, net="3.30", account="customer", tif="gtc", to="FB1")
    pit.ok("FB1", "spread_request", id="R", qty=10, legs=straddle, order="SO")
    pit.ok("FB1", "mark_agreed", id="SO")


def fill_spread_order(pit, **more):
    return pit.do(
        "FB1", "spread_trade", id="S", qty=10, account="customer", legs=legs("2.20", "1.10"), order="SO", **more
    )


def start_spread_cross(pit):
    start_spread_order(pit)
    straddle = [{"series": each, "side": "sell"} for each in (X, PUT)]
    pit.ok("OF1", "spread_order", id="SX", qty=10, legs=straddle, account="customer", tif="gtc", to="FB1")


def start_tied_order(pit):
    stock = {"side": "sell", "qty": 2000, "price": "25.00"}
    call = [{"series": X, "side": "buy"}]
    pit.ok("OF1", "spread_order", id="SO", qty=20, legs=call, net="2.20", account="customer", stock=stock, to="FB1")
    pit.ok("FB1", "spread_trade", id="S", qty=10, account="customer", legs=legs("2.20"), contra="MM1", order="SO")


def start_stock_leg(pit):
    stock = {"side": "sell", "qty": 1000, "price": "25.00"}
    pit.ok("FB1", "spread_trade", id="S", qty=10, account="customer", legs=legs("2.20"), contra="MM1", stock=stock)


def start_sizequote(pit):
    pit.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300, order="H")
    pit.ok("MM1", "sizequote_respond", id="Q", price="2.25", qty=300)


def cabinet(pit, by, id, side):
    return pit.do(by, "cabinet_order", id=id, series=FAR, side=side, qty=5, account="market_maker", position="close")


def start_rotation(pit):
    pit.ok("TO1", "rotate", gather=True)
    pit.order("B", "buy", 10, "2.20", tif="gtc")
    pit.order("A", "sell", 10, "2.20", "market_maker", "MM2", tif="gtc")


def start_claim(pit):
    pit.away("CBOE", "1.50", "1.70")
    assert outcry(pit, 10, trade_through=True).trades
    pit.ok("FB1", "error_claim", id="E", trade="T2")
    assert pit.ok("TO1", "error_rule", id="E").of("claim_upheld")


def start_pa_order(pit):
    pit.away("CBOE", "2.00", "2.25", 300)
    pit.ok("LMM", "pa_order", id="PA", exchange="CBOE", order="H")


def start_inbound(pit):
    pit.ok("FEED", "linkage_order", id="L", exchange="CBOE", kind="pa", side="buy", qty=30, price="2.40")


def offer_transfer(*responders):
    def offer(pit):
        pit.ok("MM3", "transfer_offer", legs=[{"series": X, "side": "sell", "qty": 100}])
        for who in responders:
            pit.ok(who, "transfer_respond", id="TP1", prices=["2.10"])

    return offer


def accept_transfer(pit):
    return pit.do("MM3", "transfer_accept", id="TP1")


def start_assignment(pit):
    pit.ok("LMM", "quote", bid="2.00", bid_size=50, ask="2.40", ask_size=50)
    pit.ok("FB1", "call_market")
    pit.quote("MM1", "2.00", "2.30", 298, via="outcry")
    assert outcry(pit, 298, "2.30").trades
    pit.ok("FB1", "request_assignment", id="AS", **ticket(qty=2))


WORKFLOWS = {
    "order": Workflow(
        lambda pit: pit.order("B", "buy", 10, "2.10", tif="gtc"),
        lambda pit: pit.quote("MM2", "1.90", "2.10", 10),
        [("B", "MM2", 10, "2.10")],
        "OF1",
    ),
    "crowd cross": Workflow(
        lambda pit: pit.ok("FB1", "call_market"),
        lambda pit: pit.do("FB1", "cross", id="C", **ticket()),
        [("H", "C/X", 300, "2.30")],
        "FB1",
    ),
    "electronic cross": Workflow(
        lambda pit: pit.ok("FB1", "cross", id="C", kind="electronic", **ticket()),
        lambda pit: pit.skip(10),
        [("H", "C/X", 300, "2.30")],
        "FB1",
    ),
    "crowd trade": Workflow(start_crowd_trade, lambda pit: outcry(pit, 300), [("H", "MM1", 300, "2.20")], "MM1"),
    "spread": Workflow(start_spread, finish_spread, [("S", "MM1", 10, "2.20"), ("S", "MM1", 10, "1.10")], "MM1"),
    "spread order": Workflow(
        start_spread_order,
        lambda pit: fill_spread_order(pit, contra="MM1"),
        [("S", "MM1", 10, "2.20"), ("S", "MM1", 10, "1.10")],
        "MM1",
    ),
    "spread cross": Workflow(
        start_spread_cross,
        lambda pit: fill_spread_order(pit, contra_order="SX"),
        [("S", "S/X", 10, "2.20"), ("S", "S/X", 10, "1.10")],
        "OF1",
    ),
    "tied order": Workflow(
        start_tied_order,
        lambda pit: pit.do("FB1", "stock_leg", id="S", price="25.00"),
        [("S", "MM1", 10, "2.20")],
        "MM1",
    ),
    "stock leg": Workflow(
        start_stock_leg,
        lambda pit: pit.do("FB1", "stock_leg", id="S", price="25.00"),
        [("S", "MM1", 10, "2.20")],
        "MM1",
    ),
    "sizequote": Workflow(
        start_sizequote,
        lambda pit: pit.do("FB1", "sizequote_execute", id="Q", price="2.25"),
        [("Q", "MM1", 300, "2.25")],
        "MM1",
    ),
    "cabinet": Workflow(
        lambda pit: cabinet(pit, "MM1", "K1", "sell"),
        lambda pit: cabinet(pit, "MM2", "K2", "buy"),
        [("K2", "K1", 5, "0.01")],
        "MM1",
    ),
    "rotation": Workflow(start_rotation, lambda pit: pit.skip(30), [("B", "A", 10, "2.20")], "MM2"),
    "claim": Workflow(start_claim, lambda pit: pit.skip(1801), [("busted", "T2")], "MM1", trade="T2"),
    "linkage out": Workflow(
        start_pa_order,
        lambda pit: pit.do("FEED", "linkage_response", id="PA", qty=300),
        [("H", "CBOE", 300, "2.25")],
        "FB1",
    ),
    "linkage in": Workflow(
        start_inbound, lambda pit: pit.do("LMM", "linkage_answer", id="L", qty=30), [("CBOE", "LMM", 30, "2.40")], "LMM"
    ),
    "transfer": Workflow(
        lambda pit: None, accept_transfer, [("MM1", "MM3", 100, "2.10")], "MM1", offer_transfer("MM1")
    ),
    "transfer division": Workflow(
        accept_transfer,
        lambda pit: pit.skip(120),
        [("MM1", "MM3", 50, "2.10"), ("MM2", "MM3", 50, "2.10")],
        "MM1",
        offer_transfer("MM1", "MM2"),
    ),
    "assignment": Workflow(
        start_assignment,
        lambda pit: pit.do("TO1", "assign_contracts", id="AS"),
        [("H", "LMM", 1, "2.30"), ("H", "MM1", 1, "2.30")],
        "MM1",
    ),
}


# ---- The interruptions


class Interruption(NamedTuple):
    begin: Callable  # of the pit and the workflow
    lift: Callable | None = None
    at: str = "10:00:00"
    date: str = "2006-02-08"


def official(do, **fields):
    return lambda pit, *_: pit.do("TO1", do, **fields)


def overnight(pit, _):
    pit.ok("TO1", "next_day", at="13:02:01")
    pit.wait("06:25:00")
    lmm_quotes(pit)
    return pit.stock("25.00", "25.05", "25.00", at="06:30:00")


def ruling(**terms):
    def rule(pit, workflow):
        pit.ok("FB1", "dispute", trade=workflow.trade, ground="allocation", reason="Misheard")
        return pit.do("TO1", "dispute_rule", dispute="D1", reason="Misheard", **terms)

    return rule


def restart(pit, _):
    pit.restart()
    return Made()


BOTH = {"reason": "Cause", "second": "TO2"}
INTERRUPTIONS = {
    "halt": Interruption(official("halt", reason="News"), official("resume", reason="Over")),
    "fast market": Interruption(official("fast_market", multiple=2, reason="Busy"), official("end_fast_market")),
    "disengaging": Interruption(official("disengage", **BOTH), official("engage", **BOTH)),
    "rotation": Interruption(official("rotate", gather=True), official("rotate")),
    "close": Interruption(lambda pit, _: pit.wait("13:02:00"), at="13:01:55"),
    "next day": Interruption(overnight, at="13:01:55"),
    "expiry": Interruption(overnight, at="13:01:55", date="2006-03-17"),
    "leaving": Interruption(lambda pit, workflow: pit.do("TO1", "leave", who=workflow.leaver)),
    "listing": Interruption(official("list_series", series=["ABC 2006-03-18 C 40", "XYZ 2006-03-18 C 30"])),
    "bust": Interruption(ruling(action="nullify")),
    "adjustment": Interruption(ruling(action="adjust", price="2.15")),
    "restart": Interruption(restart),
}


# ---- The table. A try comes to DONE, NOTHING, the code of its refusal, or other trades. A cell left out is DONE.

DONE, NOTHING = "done", []
HALTED, CLOSED, NOT_OPEN = "halts.no_trading", "day.close", "day.open"
OVER = "floor.state"  # what it names has ended
GONE = "floor.listed"  # the series has expired
NO_CONTRA = "floor.input"
BLOCKED = "the interruption is refused"

TABLE = {
    # A booked order outlasts all but its series. Its owner cannot leave it behind.
    "order": {
        "halt": (HALTED, DONE),
        "disengaging": ("execution.disengaged", DONE),
        "rotation": (NOTHING, DONE),
        "close": (CLOSED,),
        "expiry": (GONE,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.47(a)(1): a call made before a halt or on another day is no call.
    "crowd cross": {
        "halt": (HALTED, "crosses.call_first"),
        "rotation": (NOT_OPEN, DONE),
        "close": (CLOSED,),
        "next day": ("crosses.call_first",),
        "expiry": (GONE,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.76(c): an order that nobody could trade with was not exposed.
    "electronic cross": {
        "halt": (NOTHING, NOTHING),
        "disengaging": (NOTHING, NOTHING),
        "rotation": (NOTHING, NOTHING),
        "close": (NOTHING,),
        "next day": (NOTHING,),
        "expiry": (NOTHING,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.90(g)(1) sends orders to the crowd, so the crowd trades on. On the next day H is free to trade afresh.
    "crowd trade": {
        "close": (CLOSED,),
        "expiry": (GONE,),
        "leaving": ("floor.member",),
    },
    "spread": {
        "halt": (HALTED, NO_CONTRA),
        "rotation": (NOT_OPEN, DONE),
        "close": (CLOSED,),
        "next day": (NO_CONTRA,),
        "expiry": (GONE,),
        "leaving": (NO_CONTRA,),
    },
    # A GTC spread order outlasts all but its series.
    "spread order": {
        "halt": (HALTED, DONE),
        "rotation": (NOT_OPEN, DONE),
        "close": (CLOSED,),
        "expiry": (GONE,),
        "leaving": ("floor.member",),
    },
    "spread cross": {
        "halt": (HALTED, "crosses.call_first"),
        "rotation": (NOT_OPEN, DONE),
        "close": (CLOSED,),
        "next day": ("crosses.call_first",),
        "expiry": (GONE,),
        "leaving": (BLOCKED, DONE),
    },
    "tied order": {
        "halt": (NOTHING, DONE),
        "close": (OVER,),
        "next day": (OVER,),
        "expiry": (OVER,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.47(e)(1): the agreed price binds everyone. Only a halt delays the print, and no party can leave meanwhile.
    "stock leg": {
        "halt": (NOTHING, DONE),
        "close": (OVER,),
        "next day": (OVER,),
        "expiry": (OVER,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.47(f)(i)(E): with no response left, the firm must still fill the whole order.
    "sizequote": {
        "halt": (HALTED, [("Q", "FIRM", 300, "2.25")]),
        "rotation": (NOT_OPEN, DONE),
        "close": ("sizequote.procedure",),
        "next day": (OVER,),
        "expiry": (OVER,),
        "leaving": ([("Q", "FIRM", 300, "2.25")],),
    },
    # 6.80(b)(5): the official matches the cabinet, not the system. Its orders are for the day.
    "cabinet": {
        "halt": (HALTED, DONE),
        "rotation": (NOT_OPEN, DONE),
        "close": (CLOSED,),
        "next day": (NOTHING,),
        "expiry": (GONE,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.64: GTC orders that a rotation did not reach trade in the next one.
    "rotation": {
        "halt": (NOTHING, DONE),
        "disengaging": (NOTHING, DONE),
        "close": (NOTHING,),
        "expiry": (NOTHING,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.87: the clock runs whatever the market does, and no other ruling may reprice the trade meanwhile.
    "claim": {"adjustment": (BLOCKED, DONE)},
    # 6.93: the other exchange has made the trade, so it is recorded whatever is happening here.
    "linkage out": {"next day": (OVER,), "expiry": (OVER,), "leaving": (BLOCKED, DONE)},
    "linkage in": {
        "halt": (HALTED, DONE),
        "rotation": (NOT_OPEN, DONE),
        "close": (CLOSED,),
        "next day": (OVER,),
        "expiry": (OVER,),
        "leaving": (BLOCKED, DONE),
    },
    # 6.78(e)(1)(F): nobody is bound until the best response is accepted, and everybody is afterwards.
    "transfer": {
        "halt": ("transfers.response_time", "transfers.response_time"),
        "rotation": (NOT_OPEN, DONE),
        "close": ("transfers.response_time",),
        "next day": ("transfers.response_time",),
        "expiry": ("transfers.response_time",),
        "leaving": ("transfers.response_time",),
    },
    "transfer division": {"halt": (NOTHING, DONE), "leaving": (BLOCKED, DONE)},
    # 6.37 Commentary .05: it falls on the makers who are there, at a price that a halt has voided.
    "assignment": {
        "halt": (OVER, OVER),
        "rotation": (NOT_OPEN, DONE),
        "close": (OVER,),
        "next day": (OVER,),
        "expiry": (OVER,),
        "leaving": ([("H", "LMM", 1, "2.30"), ("H", "MM2", 1, "2.30")],),
    },
}


def outcome(pit, workflow, since):
    """What has come of the workflow since that event, after one more try if it needs one."""

    def so_far():
        made = Made(map(event_as_written, pit.events[since:]))
        busted = [("busted", each["trade"]) for each in made.of("trade_busted") if each["trade"] != "T1"]
        return made.trades + busted

    refusal = None if so_far() else workflow.finish(pit).refusal
    check_nothing_outlives_its_ground(pit.state)
    return refusal["code"] if refusal else DONE if so_far() == workflow.done else so_far()


def start(new_pit, workflow, at="10:00:00", date="2006-02-08"):
    pit = new_pit(date=date, series=[X, PUT, FAR, APRIL], liquidity=["CBOE"])
    set_the_scene(pit)
    workflow.morning(pit)
    pit.wait(at)
    workflow.start(pit)
    return pit


@pytest.mark.parametrize("interrupted", INTERRUPTIONS)
@pytest.mark.parametrize("name", WORKFLOWS)
def test_cell(new_pit, name, interrupted):
    workflow, interruption = WORKFLOWS[name], INTERRUPTIONS[interrupted]
    pit = start(new_pit, workflow, interruption.at, interruption.date)
    since = len(pit.events)
    tries = [BLOCKED] if interruption.begin(pit, workflow).refusal else []
    check_nothing_outlives_its_ground(pit.state)
    tries.append(outcome(pit, workflow, since))
    if interruption.lift and tries != [DONE]:
        assert not interruption.lift(pit).refusal
        tries.append(outcome(pit, workflow, since))
    assert tuple(tries) == TABLE[name].get(interrupted, (DONE,))
    if interrupted == "next day":
        assert holds.on_order(pit.state, "H") == []


# ---- One order, two pieces of work

HOLDERS = {
    "electronic cross": "crosses.exposure",
    "crowd trade": "deck.report_within",
    "sizequote": "deck.hold",
    "linkage out": "linkage.whole",
    "assignment": "outcry.assigned",
}
USES = {
    "book": lambda pit, qty: pit.do("FB1", "book_order", id="H"),
    "work": lambda pit, qty: pit.do("FB1", "work_order", id="H", qty=qty),
    "pass": lambda pit, qty: pit.do("FB1", "pass_order", id="H", to="FB2"),
    "expose": lambda pit, qty: pit.do("FB1", "cross", id="C2", kind="electronic", **ticket(qty=qty)),
    "assign": lambda pit, qty: pit.do("FB1", "request_assignment", id="AS2", **ticket(qty=qty)),
    "send away": lambda pit, qty: pit.do("LMM", "pa_order", id="PA2", exchange="CBOE", order="H"),
}


@pytest.mark.parametrize("name", HOLDERS)
def test_a_held_order_cannot_be_worked_another_way(new_pit, name):
    pit = start(new_pit, WORKFLOWS[name])
    pit.ok("FB1", "call_market")
    (hold,) = holds.on_order(pit.state, "H")
    assert hold.why.code == HOLDERS[name]
    # An exposed order is in the book, so what needs it in hand is refused for that.
    in_the_book = {"deck.hold", "floor.state"} if name == "electronic cross" else set()
    for use, attempt in USES.items():
        assert attempt(pit, pit.state.orders["H"].leaves).refusal["code"] in {hold.why.code, *in_the_book}, use
    assert outcome(pit, WORKFLOWS[name], len(pit.events)) == DONE


def test_the_other_order_of_an_exposed_cross_is_held_too(pit):
    pit.order("H", "sell", 300, "2.30", to="FB1")
    pit.ok("FB1", "cross", id="C", kind="electronic", contra_order="H", **ticket(order=""))
    assert outcry(pit, 300, "2.30", side="sell").refusal["code"] == "crosses.exposure"
    assert pit.do("FB1", "pick_up", id="C").refusal["code"] == "crosses.exposure"
    assert pit.skip(10).trades == [("C", "H", 300, "2.30")]


def test_an_exposed_order_made_larger_is_no_longer_exposed(pit):
    pit.ok("FB1", "cross", id="C", kind="electronic", **ticket(order="", qty=10))
    pit.skip(9)
    assert pit.ok("FB1", "replace", id="C", qty=500).of("crossed")[0]["crossed"] == 0
    assert pit.skip(10).trades == []
