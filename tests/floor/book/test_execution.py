import pytest

from tests.support import X, command


def test_ioc_cancels_its_balance_and_fok_is_all_or_nothing(pit):
    pit.quote("MM1", "2.00", "2.20", 10)
    killed = pit.order("F1", "buy", 11, "2.20", tif="fok")
    assert (killed.trades, killed.of("cancelled")[0]["qty"]) == ([], 11)
    assert pit.order("F2", "buy", 4, "2.20", tif="fok").trades == [("F2", "MM1", 4, "2.20")]
    made = pit.order("I1", "buy", 10, "2.20", tif="ioc")
    assert (made.trades, made.of("cancelled")[0]["qty"]) == ([("I1", "MM1", 6, "2.20")], 4)


def test_an_immediate_order_is_never_routed(pit):
    pit.away("ISE", "2.00", "2.10")
    made = pit.order("I1", "buy", 10, "2.20", tif="ioc")
    assert (made.of("routed"), made.of("cancelled")[0]["qty"]) == ([], 10)


def test_a_market_orders_balance_goes_to_a_handheld(pit):
    pit.quote("MM1", "2.00", "2.20", 10)
    routed = pit.order("O1", "buy", 25).of("routed")[0]
    assert (routed["qty"], routed["broker"]) == (15, "FB1")
    assert pit.order("O2", "buy", 5, by="FB2").of("routed")[0]["broker"] == "FB2"


def test_we_trade_at_an_away_price_and_route_only_what_would_lock_it(pit):
    pit.away("ISE", "2.00", "2.20")
    pit.quote("MM1", "2.00", "2.20", 10)
    made = pit.order("O1", "buy", 15, "2.20")
    assert (made.trades, made.of("routed")[0]["qty"]) == ([("O1", "MM1", 10, "2.20")], 5)
    assert pit.order("O2", "buy", 5, "2.15").of("booked")


@pytest.mark.parametrize("unprotected", [{"firm": False}, {"rotation": True}])
def test_only_firm_away_quotes_are_in_the_nbbo(pit, unprotected):
    pit.quote("MM1", "2.00", "2.30", 10)
    pit.away("ISE", "2.10", "2.20", **unprotected)
    pit.away("CBOE", "2.00", "2.40", 5)
    assert str(pit.state.books[X].nbbo()) == "2.00 ×15 – 2.30 ×10"


def test_a_booked_order_is_not_traded_through_an_away_market(pit):
    pit.order("C1", "sell", 10, "2.20")
    pit.away("ISE", "2.30", "2.50")
    made = pit.order("O1", "buy", 10, "2.20")
    assert (made.trades, made.of("routed")[0]["qty"]) == ([], 10)


@pytest.mark.parametrize(("qty", "fills"), [(20, [("O1", "LMM", 20, "2.10")]), (21, [])])
def test_step_up_fills_a_balance_within_its_size(pit, qty, fills):
    pit.away("ISE", "2.00", "2.10")
    pit.quote("LMM", "2.00", "2.20")
    pit.ok("TO1", "step_up", qty=20)
    made = pit.order("O1", "buy", qty, "2.20")
    assert (made.trades, bool(made.of("routed"))) == (fills, not fills)


@pytest.mark.parametrize(
    ("edition", "qty", "routed"), [("pcx-2005", 100, False), ("pcx-2005", 101, True), ("pcx-2006", 101, False)]
)
def test_maximum_order_size_only_where_the_edition_has_it(new_pit, edition, qty, routed):
    pit = new_pit(rulebook=edition, classes=[{"class": "XYZ", "maximum_order_size": 100}])
    pit.quote("MM1", "2.00", "2.20", 500)
    assert bool(pit.order("O1", "buy", qty, "2.20").of("routed")) == routed
    assert pit.order("O2", "buy", 5000, "2.05").of("booked")


@pytest.mark.parametrize(("joined", "first"), [("07:00:02.999", 5), ("07:00:03", 20)])
def test_first_improved_quote_must_stand_alone_three_seconds(pit, joined, first):
    pit.quote("MM3", "2.00", "2.30")
    pit.quote("MM1", "2.00", "2.20", 50)
    pit.quote("MM2", "2.00", "2.20", 450, at=joined)
    assert pit.order("O1", "buy", 50, "2.20", at="07:00:10").trades[0] == ("O1", "MM1", first, "2.20")


@pytest.mark.parametrize(("before", "share"), [(19, 40), (20, 11)])
def test_first_improved_status_ends_at_twenty_contracts(pit, before, share):
    pit.quote("MM2", "2.00", "2.25", 800)
    pit.quote("MM1", "2.00", "2.20", 120)
    pit.order("O1", "buy", before, "2.20", at="07:00:05")
    pit.quote("MM2", "2.00", "2.20", 800)
    assert pit.order("O2", "buy", 100, "2.20").trades[0] == ("O2", "MM1", share, "2.20")


def test_the_first_quote_in_an_empty_book_improves_nothing(pit):
    pit.quote("MM1", "2.00", "2.20", 100)
    pit.quote("MM2", "2.00", "2.20", 900, at="07:00:05")
    assert pit.order("O1", "buy", 100, "2.20").trades[0] == ("O1", "MM1", 10, "2.20")


def test_first_improved_goes_before_the_lmm_whose_class_may_set_less(new_pit):
    pit = new_pit(classes=[{"class": "XYZ", "lmm_percent": 30}])
    pit.quote("MM2", "2.00", "2.25", 800)
    pit.quote("MM1", "2.00", "2.20", 100)
    pit.quote("LMM", "2.00", "2.20", 100, at="07:00:05")
    pit.quote("MM2", "2.00", "2.20", 800)
    made = pit.order("O1", "buy", 100, "2.20")
    assert [(seller, qty) for _, seller, qty, _ in made.trades] == [("MM1", 40), ("LMM", 18), ("MM2", 42)]
    assert "30% of 60" in made.of("trade")[1]["selling"]["why"]["text"]


@pytest.mark.parametrize(("change", "first"), [({"qty": 5}, "C1"), ({"qty": 15}, "C2"), ({"price": "2.25"}, "C2")])
def test_only_a_smaller_size_keeps_its_place(pit, change, first):
    pit.order("C1", "sell", 10, "2.20")
    pit.order("C2", "sell", 10, "2.20")
    pit.ok("OF1", "replace", id="C1", **change)
    assert pit.order("O1", "buy", 1, "2.20").trades == [("O1", first, 1, "2.20")]


def test_a_replacement_may_trade_and_counts_what_is_done(pit):
    pit.quote("MM1", "2.00", "2.20", 4)
    pit.order("O1", "buy", 10, "2.10")
    assert pit.ok("OF1", "replace", id="O1", price="2.20").trades == [("O1", "MM1", 4, "2.20")]
    assert pit.do("OF1", "replace", id="O1", qty=4).refusal["field"] == "qty"
    pit.ok("OF1", "replace", id="O1", qty=5)
    assert pit.state.orders["O1"].leaves == 1


def test_a_marketable_quote_trades_and_never_with_the_quote_it_replaces(pit):
    pit.quote("MM1", "2.00", "2.20")
    pit.order("C1", "sell", 5, "2.25")
    assert pit.quote("MM1", "2.25", "2.45").trades == [("MM1", "C1", 5, "2.25")]
    assert str(pit.state.books[X].ours()) == "2.25 ×45 – 2.45 ×50"


def test_a_quote_that_would_trade_through_is_refused(pit):
    pit.order("C1", "sell", 5, "2.25")
    pit.away("ISE", "2.00", "2.15")
    assert pit.quote("MM1", "2.25", "2.45").rule.startswith("6.94")


def test_day_orders_expire_at_the_close_and_gtc_stay(pit):
    pit.order("D", "buy", 1, "1.00")
    pit.order("G", "buy", 1, "1.00", tif="gtc")
    assert not pit.wait("13:01:59").of("cancelled")
    assert [event["id"] for event in pit.wait("13:02:00").of("cancelled")] == ["D"]
    assert "closed" in pit.order("L", "buy", 1, "1.00").refusal["reason"]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"qty": 0}, "qty"),
        ({"qty": 10**9}, "qty"),
        ({"price": "0"}, "price"),
        ({"price": "-2.20"}, "price"),
        ({"price": "2.22"}, "price"),
        ({"series": "XYZ 2006-03-18 C 99"}, "series"),
        ({"id": "MM1"}, "id"),
        ({"id": " "}, "id"),
        ({"by": "TO1"}, "by"),
        ({"by": "NOBODY"}, "by"),
        ({"to": "MM1"}, "to"),
    ],
)
def test_a_bad_order_names_its_field_and_changes_nothing(pit, fields, field):
    made = pit.order(**{"id": "O1", "side": "buy", "qty": 1, "price": "2.20"} | fields)
    assert [(event["event"], event["field"]) for event in made] == [("rejected", field)]
    assert pit.order("O1", "buy", 1, "2.20").refusal is None


def test_only_its_owner_cancels_an_order_and_only_once(pit):
    pit.order("O1", "buy", 1, "2.20")
    assert pit.do("FB1", "cancel", id="O1").refusal
    pit.ok("OF1", "cancel", id="O1")
    assert pit.do("OF1", "cancel", id="O1").refusal["reason"] == "O1 is cancelled"


def test_a_key_acts_once_even_across_a_restart(pit):
    call = command("FB1", "call_market")
    assert pit.run(call, key="k").of("market_called")
    pit.restart()
    assert pit.run(call, key="k") == []


@pytest.mark.parametrize(("size", "share"), [(20, 8), (180, 18)])
def test_a_first_improved_quote_says_that_it_takes_the_greater_share(new_pit, size, share):
    pit = new_pit()
    pit.quote("MM2", "2.00", "2.30")
    pit.quote("MM1", "2.00", "2.20", size)
    pit.skip(3)
    pit.quote("MM2", "2.00", "2.20", 200 - size)
    first = pit.order("O1", "buy", 20, "2.20").of("trade")[0]
    assert first["qty"] == share
    assert first["selling"]["why"]["text"].endswith(f"It takes the greater share, {share}")
