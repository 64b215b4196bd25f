import pytest

from terminal.views.book.widths import duties_met
from tests.support import FAR, PUT, X


def legal(pit, bid, ask, by="MM1", **more):
    return not any(rule.startswith("6.37(b)(1)") for rule in pit.quote(by, bid, ask, via="outcry", **more).alerts)


def test_reliefs_do_not_stack(pit):
    pit.stock("25.10", "25.05", "25.05")
    pit.ok("TO1", "relief", kind="double_width")
    pit.ok("TO1", "fast_market", multiple=3, reason="news")
    assert (legal(pit, "1.00", "1.75"), legal(pit, "1.00", "1.80")) == (True, False)


def test_in_the_money_is_judged_by_the_midpoint(pit):
    pit.stock("24.50", "25.50", "25.40")
    assert not legal(pit, "1.00", "2.00")
    assert not legal(pit, "1.00", "2.00", series=PUT)
    pit.stock("24.45", "25.45", "25.40")
    assert (legal(pit, "1.00", "2.00"), legal(pit, "1.00", "2.00", series=PUT)) == (False, True)


def test_the_half_width_waiver_needs_a_wide_underlying(pit):
    pit.stock("25.00", "25.50", "25.25")
    assert pit.do("TO1", "relief", kind="half_underlying").rule == "6.37(b)(3)"
    pit.stock("25.00", "25.80", "25.25")
    pit.ok("TO1", "relief", kind="half_underlying")
    assert legal(pit, "0.50", "0.90", series=FAR)
    pit.stock("25.00", "25.50", "25.25")
    assert not legal(pit, "0.50", "0.90", series=FAR)


def test_another_width_takes_two_officials_and_runs_out(pit):
    relief = {"kind": "other_width", "series": X, "width": "0.75", "minutes": 10, "reason": "takeover talk"}
    for second in ("", "TO1", "FB1"):
        assert pit.do("TO1", "relief", second=second, **relief).refusal["field"] == "with"
    pit.ok("TO1", "relief", second="TO2", **relief)
    pit.restart()
    assert legal(pit, "1.00", "1.75", at="07:09:59")
    assert not legal(pit, "1.00", "1.75", series=PUT)
    assert not legal(pit, "1.00", "1.75", at="07:10:00")


@pytest.mark.parametrize(
    ("do", "fields"),
    [
        ("halt", {"reason": "news"}),
        ("fast_market", {"multiple": 2, "reason": "news"}),
        ("relief", {"kind": "double_width"}),
        ("step_up", {"qty": 5}),
    ],
)
def test_in_2005_it_takes_two_officials(new_pit, do, fields):
    pit = new_pit(rulebook="pcx-2005")
    pit.stock("25.10", "25.05", "25.05")
    assert pit.do("TO1", do, **fields).refusal["field"] == "with"
    pit.ok("TO1", do, second="TO2", **fields)


def test_continuity_allows_for_the_underlyings_move_and_can_be_waived(pit):
    pit.stock("29.00", "29.02", "29.00")
    pit.quote("MM1", "4.00", "4.20")
    pit.order("O1", "buy", 1, "4.20")
    pit.stock("29.50", "29.52", "29.50")
    assert pit.quote("MM2", "5.20", "5.70", via="outcry").alerts == []
    assert pit.quote("MM2", "5.30", "5.80", via="outcry", at="08:00:00").alerts == ["6.37(b)(2)"]
    pit.ok("TO1", "relief", kind="continuity", reason="stale print")
    assert pit.quote("MM2", "5.30", "5.80", via="outcry").alerts == []


def test_a_review_restarts_the_fast_markets_clock_and_a_restart_keeps_it(pit):
    pit.ok("TO1", "fast_market", multiple=2, reason="news")
    assert not pit.state.market(X).firm
    assert pit.ok("TO1", "review_fast_market", at="07:30:00").alerts == []
    pit.restart()
    assert pit.wait("07:59:59").alerts == []
    assert pit.wait("08:00:00").alerts == ["6.28(c)"]


def duties(made):
    return {duty["who"]: duty["qty"] for duty in made.of("market_called")[0]["duties"] if duty["qty"] > 1}


def test_who_owes_ten_up(new_pit):
    leaps = "XYZ 2008-01-19 C 25"
    for listing, owed in (({}, {"MM1": 10}), ({"top_120": False}, {})):
        pit = new_pit(series=[X, leaps], classes=[{"class": "XYZ", **listing}])
        pit.quote("MM1", "2.00", "2.20")
        pit.order("O1", "buy", 1, "2.20")
        assert duties(pit.ok("FB1", "call_market")) == owed
        assert duties(pit.ok("FB1", "call_market", series=leaps)) == {}
        assert duties(pit.ok("FB1", "call_market", account="firm")) == {}


def test_silence_on_a_ten_up_duty_raises_an_alert(pit):
    pit.quote("MM1", "2.00", "2.20")
    pit.order("O1", "buy", 1, "2.20")
    pit.ok("FB1", "call_market")
    assert pit.wait("07:00:59").alerts == []
    assert [(alert["rule"], alert["who"]) for alert in pit.wait("07:01:00").of("alert")] == [("6.53", "MM1")]


def test_a_halt_still_takes_cancels(pit):
    pit.quote("MM1", "2.00", "2.20")
    pit.order("O1", "buy", 1, "2.05")
    pit.ok("TO1", "halt", reason="news")
    assert pit.quote("MM1", "2.05", "2.25").rule.startswith("6.65")
    assert pit.quote("MM1", "0", "0", 0).refusal is None
    pit.ok("OF1", "cancel", id="O1")
    assert str(pit.state.books[X].ours()) == "no bid – no offer"


@pytest.mark.parametrize(
    ("bid", "ask", "field"),
    [("2.20", "2.20", "ask"), ("2.30", "2.20", "ask"), ("-1", "2.20", "bid"), ("1", "0", "ask")],
)
def test_a_quote_that_is_no_market_is_refused(pit, bid, ask, field):
    assert pit.quote("MM1", bid, ask).refusal["field"] == field


@pytest.mark.parametrize("multiple", [0, 4])
def test_a_fast_markets_multiple_is_one_to_three(pit, multiple):
    assert pit.do("TO1", "fast_market", multiple=multiple, reason="news").rule == "6.37(b)(4)"


@pytest.mark.parametrize(
    ("cut_short", "record"), [(("FB2", "call_market", {}), (0, 1)), (("TO1", "halt", {"reason": "News"}), (0, 0))]
)
def test_a_call_that_was_cut_short_is_not_held_against_a_maker(pit, cut_short, record):
    by, do, fields = cut_short
    pit.ok("FB1", "call_market")
    pit.ok(by, do, **fields)
    pit.wait("07:05:00")
    assert duties_met(pit.state, "MM1", pit.state.date) == record


def test_another_width_takes_the_tables_place(pit):
    def limit():
        return pit.quote("MM1", "1.00", "1.05", via="outcry").of("quote_spoken")[0]["limit"]

    pit.ok("TO1", "relief", kind="other_width", width="0.15", series=X, reason="tight series", second="TO2")
    pit.ok("TO1", "relief", kind="other_width", width="0.60", reason="wide class", second="TO2")
    assert limit() == "0.15"
    assert pit.quote("MM1", "1.00", "4.00").refusal is None
    pit.ok("TO1", "fast_market", multiple=2, reason="news")
    assert limit() == "0.30"


def test_triple_width_needs_a_finding_of_exceptional_circumstances(pit):
    def declared(**more):
        return pit.ok("TO1", "fast_market", reason="news", **more).of("fast_market_declared")[0]

    assert pit.do("TO1", "fast_market", multiple=3, reason="news", finding=" ").refusal["field"] == "finding"
    assert not declared(multiple=2, finding="").get("finding")
    assert declared(multiple=3)["finding"] == "news"
    event = declared(multiple=3, finding="A takeover bid", factors=["influx", "stale_feed"])
    assert (event["finding"], event["factors"]) == ("A takeover bid", ["influx", "stale_feed"])
