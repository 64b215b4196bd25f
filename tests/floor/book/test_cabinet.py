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


BIDS = {
    "away": lambda pit: pit.away("ISE", "0.05", "0.10"),
    "spoken": lambda pit: pit.ok("MM1", "quote", bid="0.05", bid_size=10, ask="0.10", ask_size=10, via="outcry"),
    "booked": lambda pit: pit.order("C1", "buy", 2, "0.05"),
}


@pytest.mark.parametrize("bid", ["away", "spoken"])
def test_a_closing_sell_goes_to_a_handheld_while_a_bid_stands_outside_our_book(pit, bid):
    cabinet(pit, "K1", "buy", 5)
    BIDS[bid](pit)
    made = cabinet(pit, "K2", "sell", 5)
    assert (made.trades, made.of("routed")[0]["qty"]) == ([], 5)
    assert pit.do("FB1", "book_order", id="K2").rule == "6.72"


def test_a_closing_sell_does_not_take_our_bid_through_a_better_one_away(pit):
    pit.away("ISE", "0.10", "0.20")
    pit.order("C1", "buy", 5, "0.05")
    made = cabinet(pit, "K3", "sell", 5)
    assert (made.trades, made.of("routed")[0]["qty"]) == ([], 5)


@pytest.mark.parametrize("bid", BIDS)
def test_an_opening_sell_that_faces_any_bid_is_refused(pit, bid):
    BIDS[bid](pit)
    assert cabinet(pit, "K1", "sell", 5, "open").rule == "6.80(b)(1)"


def test_a_resting_closing_sell_takes_a_later_bid_before_it_is_matched(pit):
    cabinet(pit, "K1", "sell", 5)
    BIDS["booked"](pit)
    assert cabinet(pit, "K2", "buy", 5).trades == [("C1", "K1", 2, "0.05"), ("K2", "K1", 3, "0.01")]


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


@pytest.mark.parametrize(
    ("bid", "goes"),
    [
        ("away", lambda pit: pit.ok("FEED", "away_quote", exchange="ISE", bid="0", bid_size=0, ask="0.05", ask_size=9)),
        ("booked", lambda pit: pit.ok("OF1", "cancel", id="C1")),
        ("spoken", lambda pit: pit.skip(181)),
    ],
)
def test_orders_that_a_bid_kept_apart_match_when_it_is_gone(pit, bid, goes):
    cabinet(pit, "K1", "sell", 5, "open")
    BIDS[bid](pit)
    assert cabinet(pit, "K2", "buy", 5).trades == []
    assert goes(pit).trades == [("K2", "K1", 5, "0.01")]
