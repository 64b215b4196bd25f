import pytest


def cabinet(pit, id, side, qty, position="close", **more):
    return pit.do("FB1", "cabinet_order", id=id, side=side, qty=qty, account="customer", position=position, **more)


def test_a_cancelled_order_leaves_the_line_and_a_match_names_the_official(pit):
    cabinet(pit, "K1", "buy", 5)
    cabinet(pit, "K2", "buy", 5)
    pit.ok("FB1", "cancel", id="K1")
    made = cabinet(pit, "K3", "sell", 9)
    assert (made.trades, made.of("trade")[0]["official"]) == ([("K2", "K3", 5, "0.01")], "TO1")


def test_an_opening_order_takes_closing_orders_only(pit):
    cabinet(pit, "K1", "sell", 5, "open")
    cabinet(pit, "K2", "sell", 3)
    assert cabinet(pit, "K3", "buy", 9, "open").trades == [("K3", "K2", 3, "0.01")]


def test_a_closing_sell_alerts_on_an_away_bid_and_is_routed_if_that_blocks_ours(pit):
    cabinet(pit, "K1", "buy", 5)
    pit.away("ISE", "0.05", "0.10")
    made = cabinet(pit, "K2", "sell", 5)
    assert (made.trades, made.alerts) == ([("K1", "K2", 5, "0.01")], ["6.80(b)(7)"])
    pit.away("ISE", "0.10", "0.20")
    pit.order("C1", "buy", 5, "0.05")
    made = cabinet(pit, "K3", "sell", 5)
    assert (made.trades, made.of("routed")[0]["qty"]) == ([], 5)


@pytest.mark.parametrize(
    ("edition", "price", "taken"),
    [("pcx-2006", "0.005", False), ("modern", "0.005", True), ("modern", "0", True), ("modern", "0.0101", False)],
)
def test_only_modern_trades_under_a_dollar(new_pit, edition, price, taken):
    assert (cabinet(new_pit(rulebook=edition), "K1", "buy", 5, price=price).refusal is None) == taken


def test_under_a_dollar_the_prices_must_meet(new_pit):
    pit = new_pit(rulebook="modern")
    cabinet(pit, "K1", "buy", 5, price="0.005")
    assert cabinet(pit, "K2", "sell", 5).trades == []
    assert cabinet(pit, "K3", "sell", 5, price="0.002").trades == [("K1", "K3", 5, "0.005")]


def test_no_flex(new_pit):
    assert cabinet(new_pit(classes=[{"class": "XYZ", "flex": True}]), "K1", "buy", 5).rule == "5.30(d)"
