import random

import pytest

from terminal.formats.orders import read_orders
from terminal.formats.spreadsheet import csv_text
from terminal.model.price import parse_price, price_text
from terminal.model.series import terms
from terminal.rules.book.allocation import apportion
from terminal.rules.broker.clients import commission
from terminal.views.broker.clients import client_rows, fill_report, fill_rows
from terminal.views.broker.command_line import draft
from terminal.views.broker.order_import import batch
from terminal.views.reports.clients import client_table
from tests.replicas import Replicas
from tests.support import FAR, X

TERMS = {"accounts": ["A", "B", "C"], "give_up": "CLR1", "cmta": "551", "rate": "0.655", "minimum": "5"}
WHOSE = {"client": "fund", "give_up": "CLR9", "cmta": "792"}


@pytest.fixture
def pit(pit):
    pit.ok("FB1", "save_client", name="Fund", **TERMS)
    yield pit
    Replicas().hear(pit.stored()).check()


def buy_at_two_prices(pit):
    """40 at 2.30 and 61 at 2.35 cost $23,535.00."""
    pit.order("S1", "sell", 40, "2.30", "firm")
    pit.order("S2", "sell", 61, "2.35", "firm")
    pit.order("B1", "buy", 101, "2.35", by="FB1", **WHOSE)


def allocate(pit, order="B1", by="FB1", **shares):
    return pit.do(by, "allocate_fill", order=order, shares=[{"account": k, "qty": v} for k, v in shares.items()])


def rule(pit, trade, **ruling):
    (dispute,) = pit.ok("FB1", "dispute", trade=trade, ground="allocation", reason="Misheard").of("trade_disputed")
    pit.ok("TO1", "dispute_rule", dispute=dispute["id"], reason="Misheard", **ruling)


def fill(pit):
    day = pit.day()
    (row,) = fill_rows(day, "FB1", day.date, day.date, "FUND")
    return row


def lines(row):
    return [(each.account, each.contracts, price_text(each.premium), price_text(each.commission)) for each in row.lines]


def test_an_allocation_is_exact_to_the_cent(pit):
    buy_at_two_prices(pit)
    assert (fill(pit).allocation, lines(fill(pit))) == ("Not allocated", [("A", 101, "-23535.00", "66.16")])
    assert not allocate(pit, A=34, B=34, C=33).refusal
    pit.restart()
    assert lines(fill(pit)) == [
        ("A", 34, "-7922.67", "22.27"),
        ("B", 34, "-7922.67", "22.27"),
        ("C", 33, "-7689.66", "21.62"),
    ]
    assert {price_text(each.average) for each in fill(pit).lines} == {"2.3302"}
    report = fill_report(pit.day(), "FB1", fill(pit))
    assert f"Bought 101 {X} at 2.3302 average, to open" in report
    assert "Premium paid $23,535.00, commission $66.16, net debit $23,601.16" in report
    assert report.endswith("Give-up CLR9, carried by 792 (CMTA)")
    assert "OF1" not in report


def test_an_allocation_follows_an_adjustment_and_a_bust(pit):
    buy_at_two_prices(pit)
    allocate(pit, A=51, B=50)
    rule(pit, "T2", action="adjust", price="2.25")
    assert lines(fill(pit)) == [("A", 51, "-11575.99", "33.41"), ("B", 50, "-11349.01", "32.75")]
    rule(pit, "T2", action="nullify")
    assert lines(fill(pit)) == [("A", 20, "-4600.00", "13.10"), ("B", 20, "-4600.00", "13.10")]
    assert (fill(pit).allocation, fill(pit).corrections) == ("Cut by a bust", "T2 busted")
    rule(pit, "T1", action="nullify")
    assert (fill(pit).contracts, fill(pit).commission) == (0, 0)


def test_a_later_fill_goes_to_the_default_account(pit):
    pit.order("S1", "sell", 4, "2.30", "firm")
    pit.order("B1", "buy", 6, "2.30", by="FB1", **WHOSE)
    allocate(pit, B=4)
    pit.order("S2", "sell", 2, "2.30", "firm")
    assert fill(pit).allocation == "2 more to allocate"
    assert lines(fill(pit)) == [("B", 4, "-920.00", "3.33"), ("A", 2, "-460.00", "1.67")]


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"A": 100}, "come to 100, and 101 are filled"),
        ({"A": 50, "a": 51}, "named twice"),
        ({"A": 102, "B": -1}, "A size is from 1"),
        ({" ": 101}, "needs a name"),
        ({"order": "S1", "A": 40}, "no fill of 'S1'"),
        ({"by": "FB2", "A": 101}, "no fill of 'B1'"),
    ],
)
def test_a_wrong_allocation_is_refused(pit, wrong, said):
    buy_at_two_prices(pit)
    assert said in allocate(pit, **wrong).refusal["reason"]


def test_a_spread_is_allocated_in_units(pit):
    pit.ok("LMM", "quote", series=X, bid="2.00", bid_size=50, ask="2.40", ask_size=50)
    pit.ok("LMM", "quote", series=FAR, bid="0.80", bid_size=50, ask="1.20", ask_size=50)
    legs = [{"series": X, "side": "buy"}, {"series": FAR, "side": "sell", "ratio": 2}]
    pit.ok("FB1", "spread_order", id="SO1", qty=10, legs=legs, net="0.80", account="customer", **WHOSE)
    for _ in range(2):
        pit.ok("FB1", "work_order", id="SO1", qty=5)
    assert not allocate(pit, "SO1", A=7, B=3).refusal
    assert fill(pit).cmta == "792"
    assert lines(fill(pit)) == [
        ("A", 7, "-1680.00", "4.59"),
        ("B", 3, "-720.00", "1.96"),
        ("A", 14, "1120.00", "9.17"),
        ("B", 6, "480.00", "3.93"),
    ]


def test_every_way_in_keeps_the_client_the_give_up_and_the_carrying_firm(pit):
    pit.quote("LMM", "2.00", "2.40")
    order = {"series": X, "side": "buy", "qty": 250, "account": "customer", **WHOSE}
    other = {f"contra_{name}": value for name, value in WHOSE.items()}
    pit.ok("FB1", "cabinet_order", id="C", **order | {"series": FAR, "position": "close"})
    pit.ok("FB1", "outcry_trade", id="O", price="2.30", crowd=[{"who": "MM1", "qty": 250, "turn": 1}], **order)
    pit.ok("FB1", "call_market", series=X)
    pit.ok("FB1", "cross", id="X", price="2.20", **order, **other)
    pit.ok("FB1", "sizequote_request", id="Q", **order)
    for id in ("C", "O", "X", "X/X", "Q"):
        assert {name: getattr(pit.day().orders[id], name) for name in WHOSE} == WHOSE, id


def test_the_command_line_fills_in_what_is_not_said(pit):
    pit.ok("FB1", "save_client", name="Desk", account="firm", **TERMS)
    (order,) = draft(pit.day(), "FB1", "b 10 xyz mar 25 c 2.30 for desk gu clr2").commands
    assert (order.client, order.account, order.give_up.upper(), order.cmta) == ("Desk", "firm", "CLR2", "551")
    (order,) = draft(pit.day(), "FB2", "b 10 xyz mar 25 c 2.30 for desk").commands
    assert (order.account, order.give_up, order.cmta) == ("customer", "", "")


def test_a_new_rate_or_a_removal_rewrites_no_earlier_day(pit):
    buy_at_two_prices(pit)
    first = pit.day().date
    pit.ok("TO1", "next_day", at="13:02:00")
    pit.ok("FB1", "save_client", name="FUND", rate="9")
    pit.ok("FB1", "remove_client", name="fund")
    pit.ok("FB1", "allocate_fill", order="B1", date=str(first), shares=[{"account": "=A1", "qty": 101}])
    assert not client_rows(pit.day(), "FB1")
    statement = client_table(pit.day(), "commissions", "FB1", "Fund", first)
    assert statement.totals() == {"Rows": "1", "Contracts": "101", "Commission": "66.16"}
    recap = client_table(pit.day(), "recap", "FB1", "Fund", first)
    assert recap.totals()["Net"] == "-23601.16"
    assert ",'=A1,buy," in csv_text(recap.rows())


def test_shares_always_add_up():
    dice = random.Random(1)
    for _ in range(500):
        total, weights = dice.randrange(10**7), [dice.randrange(1, 500) for _ in range(dice.randrange(1, 9))]
        shares = apportion(total, weights)
        assert sum(shares) == total
        assert all(
            abs(share * sum(weights) - total * weight) < sum(weights)
            for share, weight in zip(shares, weights, strict=True)
        )
    assert commission(1, parse_price("0.125"), 0) == parse_price("0.13")


def test_an_order_file_keeps_the_carrying_firm_apart_and_takes_a_known_clients_terms(pit, tmp_path):
    pit.ok("FB1", "save_client", name="Desk", account="firm", give_up="CLR3")
    rows = ["Side,Qty,Series,Price,Client,Give-up,CMTA,Account type"]
    rows += [f"Buy,5,{X},2.30,{whose}" for whose in ("fund,,,", "fund,CLR2,005,", "desk,,,", "desk,,7,customer")]
    (path := tmp_path / "orders.csv").write_text("\n".join(rows))
    orders = [each.order for each in batch(pit.day(), "FB1", read_orders(path, [terms(X)]), "F").ready]
    assert [(each.client, each.account, each.give_up, each.cmta) for each in orders] == [
        ("Fund", "customer", "CLR1", "551"),
        ("Fund", "customer", "CLR2", "005"),
        ("Desk", "firm", "CLR3", ""),
        ("Desk", "customer", "CLR3", "7"),
    ]
