"""A trade that a ruling prints anew reaches every blotter, position and report, on the floor and on each terminal."""

from datetime import date

import pytest

from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.linkage.orders import QuarterVolumes
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.views.book import blotter
from terminal.views.book.cabinet import CabinetLedger
from terminal.views.book.market import Tape
from terminal.views.broker import positions
from terminal.views.oversight import disputes, errors
from terminal.views.reports import REPORTS
from tests.mistakes import mistake, next_morning, outcry, ruled
from tests.replicas import Replicas
from tests.support import FAR, X


@pytest.fixture
def floor(new_pit):
    made = new_pit(liquidity=["ISE"])
    yield made
    Replicas(["FB1", "MM3", "OF1"]).hear(made.stored()).check()


def held(floor):
    day = floor.day()
    return {
        str(row.holder): row.net
        for row in positions.positions_of(day, "TO1", positions.accounts(day, "TO1"))
        if row.net
    }


def standing(floor):
    trades = (each for each in floor.state.trades.by_id.values() if each.stands)
    return [
        (each.event.buying.member, each.event.selling.member, each.event.qty, each.price / 10_000) for each in trades
    ]


def report(floor, name, day=None):
    header, *rows = REPORTS[name].on(floor.day(), day or floor.state.date).rows()
    return [dict(zip(header, row, strict=True)) for row in rows]


def overturn(floor, **more):
    floor.ok("MM2", "error_appeal", id="E1", reason="ISE was stale")
    return floor.ok("TO1", "error_review", id="E1", reviewer="The panel", reason="So it was", overturn=True, **more)


def a_clients_order_is_busted(floor):
    floor.away("ISE", "2.80", "3.00")
    floor.order("O1", "buy", 10, "4.00", to="FB1", client="ACME")
    outcry(floor, "4.00", id="W1", order="O1")
    before = held(floor)
    ruled(floor)
    assert floor.skip(1800).of("trade_busted")
    assert held(floor) == {}
    return before


@pytest.mark.parametrize("overnight", [False, True])
def test_an_overturned_bust_is_reinstated_for_the_same_accounts(floor, overnight):
    before = a_clients_order_is_busted(floor)
    if overnight:
        next_morning(floor)
        floor.order("O1", "sell", 1, "9.00", by="FB2")  # another's order now has the id
    floor.restart()
    event = overturn(floor)
    assert (standing(floor), event.alerts) == ([("FB1", "MM2", 10, 4.0)], [])
    assert held(floor) == before == {"ACME (OF1)": 10, "MM2": -10}
    day = floor.day()
    for member in ("OF1", "FB1", "MM2"):
        assert blotter.fills_of(day, member)[0].trade.event.id == "T2"
    assert (day[Tape].volume[X], day.trades.last_sale(X)) == (10, None)
    new, old = report(floor, "trades")[-1], report(floor, "trades", date(2006, 2, 8))[0]
    assert (old["Standing"], old["Replaced by"]) == ("0", "T2")
    assert (new["Standing"], new["In place of"], new["As of"]) == ("10", "T1", old["Time"])
    assert [(row["How"], row["Contracts"]) for row in report(floor, "makers")] == [("manual", "10")]
    [claim] = report(floor, "errors")
    assert (claim["Outcome"], "T2 reinstates T1" in claim["Ended"]) == ("Overturned", True)
    assert "E1" in floor.do("TO1", "error_admit", id="E2", trade="T2", who="FB1", reason="Again").refusal["reason"]


def test_a_reinstated_fill_leaves_the_book_and_the_decks_alone(floor):
    floor.order("O1", "buy", 15, "4.00")
    floor.order("O2", "buy", 15, "4.00")
    floor.away("ISE", "2.80", "3.00", firm=False)
    floor.quote("MM2", "1.00", "4.00", 10)
    ruled(floor, "OF1")
    floor.skip(1800)
    floor.order("O3", "buy", 5, "4.50", to="FB2")
    assert not overturn(floor).of("print_through")
    floor.quote("MM3", "1.00", "4.00", 6)
    assert [each.event.buying.name for each in floor.state.trades.by_id.values()] == ["O1", "O1-T2", "O1", "O2"]


def test_a_linkage_trade_is_reinstated_with_its_volume_but_keeps_its_size(floor):
    floor.quote("MM2", "1.60", "2.00", 100)
    floor.away("ISE", "2.80", "3.00", firm=False)
    floor.ok("FEED", "linkage_order", id="N1", exchange="CBOE", kind="pa", side="buy", qty=10, price="2.00")
    floor.ok("MM3", "dispute", trade="T1", ground="allocation", reason="Too many")
    assert dispute(floor, qty=5).refusal["field"] == "qty"
    ruled(floor, "MM2")
    assert floor.skip(1800).of("trade_busted")
    assert overturn(floor).trades == [("CBOE", "MM2", 10, "2.00")]
    assert floor.state[QuarterVolumes].of("MM2", "XYZ", 0).customer == 10


def trade_through(floor, size=100):
    floor.away("CBOE", "2.70", "2.90", size)
    crowd = [{"who": "MM1", "qty": 100, "turn": 1}]
    terms = {"side": "buy", "qty": 100, "price": "3.00", "account": "customer", "trade_through": True}
    floor.ok("FB1", "outcry_trade", id="O1", crowd=crowd, **terms)
    floor.ok("MM3", "dispute", trade="T1", ground="sequence", reason="I spoke first")


def claim(floor, id, trade, qty):
    return floor.do("FEED", "satisfaction_order", id=id, exchange="CBOE", trade=trade, qty=qty)


def fills(made):
    return [(each["id"], each["qty"]) for each in made.of("satisfaction_filled")]


def test_claims_on_either_print_share_one_quote_and_the_new_size(floor):
    trade_through(floor, size=50)
    claim(floor, "S1", "T1", 30)
    assert not dispute(floor, qty=80, to="MM3", side="sell", share=10).of("satisfaction_cancelled")
    assert claim(floor, "S2", "T3", 30).refusal is None
    made = floor.ok("FB1", "satisfy", trade="T2")
    assert fills(made) == [("S1", 30), ("S2", 20)]
    assert [(each["trade"], each["amount"]) for each in made.of("customer_protected")] == [
        ("T2", "700.00"),
        ("T3", "100.00"),
    ]


def test_a_reprint_at_a_price_through_nothing_owes_nothing(floor):
    trade_through(floor)
    claim(floor, "S1", "T1", 30)
    assert dispute(floor, qty=80, price="2.90").of("satisfaction_cancelled")
    assert claim(floor, "S2", "T2", 30).rule == "6.94(a)(1)"


def test_a_customer_keeps_its_protection_in_a_reprint(floor):
    trade_through(floor)
    claim(floor, "S1", "T1", 30)
    floor.ok("FB1", "satisfy", trade="T1")
    (protected,) = dispute(floor, qty=80).of("customer_protected")
    assert (protected["trade"], protected["price"], protected["amount"]) == ("T2", "2.90", "800.00")


@pytest.mark.parametrize(
    ("terms", "owed"), [({"to": "MM3", "side": "sell"}, 10), ({"qty": 4}, 4), ({"qty": 4, "price": "3.10"}, 0)]
)
def test_a_reprint_keeps_the_debt_for_a_print_through(floor, terms, owed):
    floor.order("H1", "buy", 20, "3.10", to="FB2")
    outcry(floor, "3.00")
    assert floor.state[Deck].by_id["H1"].owed == 10
    floor.ok("MM3", "dispute", trade="T1", ground="sequence", reason="I spoke first")
    assert dispute(floor, **terms).refusal is None
    assert floor.state[Deck].by_id["H1"].owed == owed


def test_a_reprinted_fill_still_pays_its_debt(floor):
    floor.order("H1", "buy", 20, "3.10", to="FB1")
    crowd = [{"who": "MM2", "qty": 10, "turn": 1}]
    terms = {"side": "buy", "qty": 10, "crowd": crowd}
    floor.ok("FB2", "outcry_trade", id="O1", price="3.00", account="firm", **terms)
    floor.ok("FB1", "outcry_trade", id="O2", order="H1", price="3.10", account="customer", **terms)
    floor.ok("MM3", "dispute", trade="T2", ground="sequence", reason="I spoke first")
    assert dispute(floor, qty=8, to="MM3", side="sell", share=3).refusal is None
    assert floor.state[Deck].by_id["H1"].owed == 2


def test_a_claim_that_fell_with_a_bust_may_follow_the_reinstatement(floor):
    trade_through(floor)
    claim(floor, "S1", "T1", 100)
    assert floor.ok("TO1", "dispute_rule", dispute="D1", action="nullify", reason="Unheard").of(
        "satisfaction_cancelled"
    )
    floor.ok("FB1", "dispute_appeal", dispute="D1", reason="It was heard", at="07:30:00")
    floor.ok("TO1", "dispute_rule", dispute="D1", action="stand", reason="Heard", officer="The CRO")
    floor.wait("07:33:00")
    assert claim(floor, "S2", "T2", 100).refusal is None
    assert fills(floor.ok("FB1", "satisfy", trade="T1")) == [("S2", 100)]


def test_a_ruling_beyond_a_customers_limit_is_alerted(floor):
    floor.quote("MM2", "2.00", "2.20")
    floor.order("O1", "buy", 10, "2.20")
    floor.ok("MM3", "dispute", trade="T1", ground="allocation", reason="Too many")
    assert [each["code"] for each in dispute(floor, price="2.30").of("alert")] == ["disputes.limit"]


def test_a_bust_in_a_series_that_has_expired_stands_and_says_so(new_pit):
    floor = new_pit(liquidity=["ISE"], date="2006-03-17")
    mistake(floor)
    ruled(floor)
    next_morning(floor)
    [alert] = overturn(floor).of("alert")
    assert ("expired" in alert["reason"], standing(floor)) == (True, [])
    possible, said = errors.reinstatement(floor.day(), floor.state[Claims].by_id["E1"])
    assert (possible, "The bust stands" in said) == (False, True)


def test_an_overturned_adjustment_leaves_a_later_ruling_alone(floor):
    mistake(floor, by="MM1")
    ruled(floor, "MM1")
    floor.skip(600)
    dispute(floor, price="3.50")
    overturn(floor)
    assert standing(floor) == [("MM1", "MM2", 10, 3.5)]


def dispute(floor, action="adjust", **terms):
    floor.do("MM3", "dispute", trade="T1", ground="sequence", reason="I was first")
    return floor.do("TO1", "dispute_rule", dispute="D1", action=action, reason="So", **terms)


def review(floor, action="adjust", **terms):
    floor.ok("MM2", "dispute_appeal", dispute="D1", reason="Not so")
    return floor.do("TO1", "dispute_rule", dispute="D1", action=action, reason="So", officer="Duty officer", **terms)


RULINGS = {
    "dismiss": ({"action": "dismiss"}, [("FB1", "MM2", 10, 3.0)]),
    "nullify": ({"action": "nullify"}, []),
    "price": ({"price": "2.90"}, [("FB1", "MM2", 10, 2.9)]),
    "size": ({"qty": 6}, [("FB1", "MM2", 6, 3.0)]),
    "party": ({"to": "MM3", "side": "sell"}, [("FB1", "MM3", 10, 3.0)]),
    "all": (
        {"price": "2.90", "qty": 9, "to": "MM3", "side": "sell", "share": 4},
        [("FB1", "MM2", 5, 2.9), ("FB1", "MM3", 4, 2.9)],
    ),
}


@pytest.mark.parametrize("first", RULINGS)
@pytest.mark.parametrize("second", RULINGS)
def test_a_ruling_sets_the_terms_and_a_review_starts_again_from_the_trade_as_made(floor, first, second):
    outcry(floor, "3.00")
    for step, name in ((dispute, first), (review, second)):
        made = step(floor, **RULINGS[name][0])
        assert (made.refusal, standing(floor)) == (None, RULINGS[name][1])
    assert sum(net for net in held(floor).values() if net > 0) == sum(each[2] for each in standing(floor))
    changes = [each for each in made if each["event"].startswith("trade")]
    assert bool(changes) == (first != second)


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"qty": 11}, "qty"),
        ({"qty": 0}, "qty"),
        ({"qty": 10}, "price"),
        ({"to": "MM3"}, "side"),
        ({"share": 3}, "to"),
        ({"to": "MM2", "side": "buy"}, "to"),
        ({"to": "TO2", "side": "buy"}, "to"),
        ({"to": "MM3", "side": "sell", "qty": 5, "share": 6}, "share"),
        ({"action": "nullify", "qty": 5}, "qty"),
    ],
)
def test_terms_that_cannot_be_are_refused(floor, terms, field):
    outcry(floor, "3.00")
    assert dispute(floor, **terms).refusal["field"] == field


def test_a_trade_that_was_cut_is_claimed_by_its_first_time_and_market(floor):
    mistake(floor)
    floor.skip(600)
    dispute(floor, qty=6)
    assert disputes.dispute_status(floor.state[disputes.Disputes].by_id["D1"]) == "Adjusted to 6 contracts"
    assert floor.do("MM2", "error_claim", id="E1", trade="T2").rule == "6.87(a)(3)(A)"
    floor.ok("FB1", "error_claim", id="E1", trade="T2")
    assert floor.ok("TO1", "error_rule", id="E1").of("claim_upheld")
    assert "E1" in review(floor, "dismiss").refusal["reason"]


def test_a_denial_overturned_after_its_trade_was_replaced_can_be_claimed_again(floor):
    mistake(floor, "3.30")
    ruled(floor)
    dispute(floor, qty=6)
    assert floor.do("FB1", "error_claim", id="E2", trade="T2").refusal
    overturn(floor)
    floor.ok("FB1", "error_claim", id="E2", trade="T2")


def test_the_sizequote_report_follows_a_correction(floor):
    floor.away("ISE", "2.00", "2.40")
    floor.ok("FB1", "sizequote_request", id="Q", side="buy", qty=300)
    floor.ok("MM2", "sizequote_respond", id="Q", price="2.20", qty=100)
    floor.ok("FB1", "sizequote_execute", id="Q")
    dispute(floor, qty=40, price="2.30")
    [row] = report(floor, "sizequotes")
    assert (row["To the crowd"], row["To the firm"], row["Customer's saving"]) == ("40", "200", "4400.00")


def test_a_cabinet_trade_printed_anew_is_in_the_ledger_as_in_the_report(floor):
    for by, side in (("FB1", "sell"), ("MM3", "buy")):
        account = "customer" if by == "FB1" else "market_maker"
        floor.ok(by, "cabinet_order", id=f"K-{by}", series=FAR, side=side, qty=10, account=account, position="close")
    floor.ok("FB1", "dispute", trade="T1", ground="priority", reason="Only six were meant")
    floor.ok("TO1", "dispute_rule", dispute="D1", action="adjust", qty=6, reason="So they were")
    ledger = floor.day()[CabinetLedger].matches(floor.state.date)
    assert [(each.event.qty, each.stands) for each in ledger] == [(10, False), (6, True)]
    assert [row["Standing"] for row in report(floor, "cabinet")] == ["0", "6"]
