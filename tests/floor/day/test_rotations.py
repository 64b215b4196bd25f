import pytest

from tests.support import FAR, PUT, X

FEB = "XYZ 2006-02-18 C 25"


@pytest.fixture
def early(new_pit):
    pit = new_pit(phase="preopen", at="06:00:00", series=[X])
    pit.quote("LMM", "2.00", "2.25", 20)
    return pit


def opened(made):
    return [(each["price"], each["qty"]) for each in made.of("opened")]


def ring(pit):
    return pit.ok("TO1", "rotate", at="06:30:00")


def test_the_underlyings_first_quote_opens_the_class_once(early):
    assert not opened(early.wait("06:31:00"))
    assert opened(early.stock("27", "27.02", "27")) == [(None, 0)]
    assert not opened(early.stock("27", "27.03", "27"))


def test_nothing_opens_before_the_bell(early):
    assert not opened(early.stock("27", "27.02", "27"))
    assert early.do("TO1", "rotate", at="06:29:59").refusal
    early.restart()
    assert opened(early.wait("06:30:00")) == [(None, 0)]


def test_only_an_official_rotates(early):
    assert early.do("FB1", "rotate", at="06:30:00").rule == "6.64(a)"


@pytest.mark.parametrize(
    ("side", "price", "opens"),
    [("buy", "2.80", True), ("buy", "2.85", False), ("sell", "1.50", True), ("sell", "1.45", False)],
)
def test_the_range_is_75_to_125_percent(early, side, price, opens):
    early.order("M", side, 100)
    early.order("L", "sell" if side == "buy" else "buy", 80, price)
    made = ring(early)
    assert opened(made) == [(price, 100)] * opens
    assert [(each["side"], each["qty"], each["short"]) for each in made.of("rfq")] == [(side, 100, 80)] * (not opens)


def test_the_nearer_price_wins_across_three_dollars(new_pit):
    pit = new_pit(phase="preopen", series=[X])
    pit.quote("LMM", "2.85", "3.20")
    pit.order("S", "sell", 10, "2.95")
    pit.order("B", "buy", 10, "3.10")
    assert opened(pit.ok("TO1", "rotate")) == [("3.00", 10)]


def test_priority_at_the_price(early):
    early.order("F2", "sell", 9, "2.25", "firm")
    early.order("F3", "sell", 9, "2.25", "firm")
    early.order("C", "sell", 4, "2.25")
    early.order("F1", "sell", 3, "2.20", "firm")
    early.order("M", "sell", 2, account="firm")
    early.order("B", "buy", 40)
    filled = [(seller, qty) for _, seller, qty, _ in ring(early).trades]
    assert filled == [("M", 2), ("F1", 3), ("C", 4), ("LMM", 20), ("F2", 9), ("F3", 2)]


def test_what_is_left_of_an_opening_only_order_is_cancelled(early):
    early.order("O", "buy", 30, "2.25", tif="opening")
    made = ring(early)
    assert (opened(made), made.of("cancelled")[0]["qty"]) == ([("2.25", 20)], 10)


def test_a_market_order_with_no_other_side_goes_to_a_handheld(early):
    early.quote("LMM", "0", "0.10")
    early.order("S", "sell", 5)
    made = ring(early)
    assert (opened(made), made.of("routed")[0]["id"]) == ([(None, 0)], "S")


def test_orders_carried_over_take_part(pit):
    pit.order("G", "buy", 5, "2.25", tif="gtc")
    pit.ok("TO1", "next_day", at="13:02:00")
    pit.quote("LMM", "2.00", "2.25", at="06:00:00")
    assert pit.stock("27", "27.02", "27", at="06:30:00").trades == [("G", "LMM", 5, "2.25")]


def test_three_rfqs_one_alert_and_retries_survive_restarts(early):
    early.order("B", "buy", 100)
    assert not ring(early).of("rfq")[0]["expanded"]
    for before, due, round in (("06:30:09", "06:30:10", 2), ("06:30:19", "06:30:20", 3)):
        early.restart()
        assert not early.wait(before).of("rfq")
        assert [(each["round"], each["expanded"]) for each in early.wait(due).of("rfq")] == [(round, round == 3)]
    assert early.wait("06:30:30").alerts == ["6.64(i)(3)(e)"]
    early.restart()
    later = early.wait("06:31:05")
    assert (later.alerts, later.of("rfq")) == ([], [])
    early.quote("MM1", "2.00", "2.25", 100)
    assert not opened(early.wait("06:31:29"))
    assert opened(early.wait("06:31:30")) == [("2.25", 100)]


def test_an_official_can_try_again_without_hurrying_the_rfqs(early):
    early.order("B", "buy", 100)
    ring(early)
    assert not early.ok("TO1", "rotate").of("rfq")
    early.ok("OF1", "cancel", id="B")
    assert opened(early.ok("TO1", "rotate")) == [(None, 0)]
    assert early.state.timers.due("rotation", X) is None


@pytest.mark.parametrize("stop", ["halt", "close"])
def test_a_halt_or_the_close_ends_the_rfqs(early, stop):
    early.order("B", "buy", 100)
    early.ok("TO1", "rotate", at="13:01:55")
    if stop == "halt":
        early.ok("TO1", "halt", reason="news")
    assert not early.wait("13:10:00").of("rfq")


def test_series_without_the_lmm_share_one_alert_and_open_soon_after_it_quotes(new_pit):
    pit = new_pit(phase="preopen")
    assert pit.ok("TO1", "rotate").alerts == ["6.64(d)(1)(A)"]
    assert not opened(pit.quote("MM1", "2.00", "2.25"))
    assert not opened(pit.quote("LMM", "2.00", "2.25"))
    assert not opened(pit.skip(29.9))
    made = pit.skip(0.1)
    assert (opened(made), made.alerts) == ([(None, 0)], [])
    assert [pit.state.books[each].phase for each in (X, PUT, FAR)] == ["open", "rotation", "rotation"]


def test_a_delayed_open_waits_for_an_order(early):
    early.ok("TO1", "delay_open", reason="imbalance", officer="the floor officer")
    assert not opened(early.stock("27", "27.02", "27", at="06:30:00"))
    assert opened(early.ok("TO1", "rotate"))
    assert early.do("TO1", "delay_open", reason="too late").refusal


def test_delaying_an_index_took_two_officials_in_2005(new_pit):
    pit = new_pit(phase="preopen", rulebook="pcx-2005", classes=[{"class": "XYZ", "index": "broad"}])
    assert pit.do("TO1", "delay_open", reason="futures").rule == "5.20(b)"
    pit.ok("TO1", "delay_open", reason="futures", second="TO2")


def test_a_late_underlying_is_reported(early):
    assert not early.wait("06:44:59").alerts
    early.restart()
    assert early.wait("06:45:00").alerts == ["6.65 Commentary .01"]


def test_indications_come_before_the_opening_and_never_trade(early):
    early.ok("MM1", "indication", bid="3.00", ask="3.50")
    assert early.do("MM1", "indication", bid="3.00", ask="3.00").refusal
    assert opened(ring(early)) == [(None, 0)]
    assert early.do("MM1", "indication", bid="2.00", ask="2.20").rule == "6.64(g)"


def test_an_open_class_gathers_orders_before_it_rotates(early):
    ring(early)
    early.ok("TO1", "rotate", at="08:00:00", gather=True)
    assert not early.order("B", "buy", 5).trades
    assert not opened(early.quote("LMM", "2.00", "2.20"))
    early.restart()
    assert not opened(early.wait("08:00:29"))
    assert opened(early.wait("08:00:30")) == [("2.20", 5)]


def test_a_disengaged_system_crosses_nothing(early):
    early.order("B", "buy", 5)
    early.ok("TO1", "disengage", reason="fault", second="TO2")
    assert not opened(ring(early))
    assert opened(early.ok("TO1", "engage", reason="mended", second="TO2")) == [("2.25", 5)]


@pytest.mark.parametrize(
    ("rulebook", "before", "due"), [("pcx-2006", "13:05:59", "13:06:00"), ("pcx-2005", "13:10:59", "13:11:00")]
)
def test_a_closing_rotation_waits_out_its_notice(new_pit, rulebook, before, due):
    pit = new_pit(rulebook=rulebook, series=[X])
    pit.order("D", "sell", 8, "2.10")
    pit.ok("TO1", "closing_rotation", at="13:01:00", reason="late news")
    assert pit.do("TO1", "closing_rotation", reason="again").rule.startswith("6.64(e)")
    assert not pit.wait("13:02:00").of("cancelled")
    pit.quote("LMM", "2.10", "2.30", 5)
    late = pit.order("L", "buy", 1, "2.10")
    assert bool(late.of("cancelled")) == (rulebook == "pcx-2005")
    assert pit.do("TO1", "next_day").refusal
    pit.restart()
    assert not pit.wait(before).trades
    made = pit.wait(due)
    assert (made.trades[-1], made.of("opened")) == (("LMM", "D", 5, "2.10"), [])
    assert not pit.state.orders.live
    assert pit.order("N", "buy", 1, "2.10").refusal
    pit.ok("TO1", "next_day")


@pytest.mark.parametrize(
    ("rulebook", "date", "index", "closed"),
    [
        ("pcx-2005", "2006-02-17", None, [FEB]),
        ("pcx-2005", "2006-02-16", None, []),
        ("pcx-2005", "2006-02-17", "broad", []),
        ("pcx-2006", "2006-02-17", None, []),
    ],
)
def test_expiring_stock_options_closed_by_rotation_in_2005(new_pit, rulebook, date, index, closed):
    pit = new_pit(rulebook=rulebook, date=date, series=[FEB, X], classes=[{"class": "XYZ", "index": index}])
    assert [each["series"] for each in pit.wait("13:02:30").of("closed")] == closed


def test_expiring_series_need_no_notice(new_pit):
    pit = new_pit(date="2006-02-17", series=[FEB, X])
    pit.ok("TO1", "closing_rotation", at="13:05:00", reason="expiration", expiring=True)
    assert [each["series"] for each in pit.wait("13:05:30").of("closed")] == [FEB]


@pytest.mark.parametrize("halted", [False, True])
def test_a_closing_rotation_that_finds_no_price_or_is_halted_still_ends(early, halted):
    ring(early)
    early.ok("TO1", "closing_rotation", at="13:02:00", reason="news")
    early.order("B", "buy", 100)
    if halted:
        early.ok("TO1", "halt", reason="more news")
    assert len(early.wait("13:07:30").of("rfq")) == (0 if halted else 3)
    assert (early.state.books[X].phase, early.state.orders.live) == ("closed", {})
    early.ok("TO1", "next_day")
