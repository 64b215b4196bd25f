import pytest

from terminal.model.clock import MINUTE
from terminal.views.day.halts import halts, reports_owed
from tests.support import X

IDX, ABC = "IDX 2006-03-18 C 100", "ABC 2006-03-18 C 10"


@pytest.fixture
def three(new_pit):
    return new_pit(series=[X, IDX, ABC], classes=[{"class": "IDX", "index": "broad"}])


def halted(made):
    return [each["class"] for each in made.of("halted")]


def test_resuming_reopens_by_rotation(new_pit):
    pit = new_pit(series=[X])
    pit.order("S", "sell", 5, "2.10")
    pit.ok("TO1", "halt", reason="news")
    assert pit.ok("TO1", "resume", reason="out").alerts == ["6.64(d)(1)(A)"]
    assert not pit.order("B", "buy", 5).trades
    pit.quote("LMM", "2.00", "2.25")
    assert pit.skip(30).of("trade")[0]["venue"] == "rotation"


def test_resuming_before_the_bell_goes_back_to_waiting(new_pit):
    pit = new_pit(phase="preopen", at="06:00:00")
    pit.ok("TO1", "halt", reason="news")
    pit.ok("TO1", "resume", reason="out")
    assert pit.state.books[X].phase == "preopen"


def test_a_halt_lasts_overnight_and_its_report_is_for_who_ordered_it(pit):
    pit.ok("TO1", "halt", at="13:01:00", reason="=news", ground="news")
    pit.ok("TO1", "next_day", at="13:02:00")
    assert not pit.stock("27", "27.02", "27", at="06:30:00").of("rotation_began")
    assert pit.do("TO1", "halt_report", id="H1").rule == "6.65 Commentary .02"
    assert pit.ok("TO2", "resume", at="07:01:00", reason="digested").of("rotation_began")
    assert pit.do("TO2", "halt_report", id="H1").refusal
    pit.ok("TO1", "halt_report", id="H1", note="none")
    assert pit.do("TO1", "halt_report", id="H1").refusal
    (row,) = halts(pit.day())
    assert (row.duration, row.citation, row.reason, row.status) == (
        18 * 60 * MINUTE,
        "6.65(c)(8), notice",
        "=news",
        "Reported",
    )


def test_fifteen_minutes_without_dissemination_end_in_a_halt(three):
    assert three.ok("FEED", "condition", root="", ground="dissemination").alerts == ["6.65(c)(1)"]
    three.restart()
    assert not halted(three.wait("07:14:59"))
    made = three.wait("07:15:00")
    assert (halted(made), made.alerts) == (["ABC", "IDX", "XYZ"], ["6.65(c)(1)"])
    assert three.do("TO1", "resume", reason="mended").refusal["field"] == "officer"
    assert three.ok("TO1", "resume", reason="orderly", officer="the floor officer").of("concurred")


@pytest.mark.parametrize(
    "answer",
    [{"do": "concur", "officer": "the floor officer"}, {"do": "condition", "ground": "dissemination", "over": True}],
)
def test_an_officer_or_a_repair_on_the_deadline_keeps_trading(pit, answer):
    pit.ok("FEED", "condition", ground="dissemination")
    assert pit.do("TO1", "concur", officer=" ").refusal
    pit.ok("TO1", at="07:15:00", **answer)
    pit.wait("09:00:00")
    assert pit.state.classes["XYZ"].halt is None


def test_a_halt_on_another_ground_does_not_dodge_the_officer(pit):
    pit.ok("FEED", "condition", ground="dissemination")
    pit.ok("TO1", "halt", reason="news")
    assert pit.do("TO1", "resume", at="07:16:00", reason="out").rule == "6.65(c)(1)"


@pytest.mark.parametrize(
    ("ground", "rule"), [("regulatory", 2), ("non_regulatory", 3), ("primary_data", 5), ("otc_data", 6), ("news", 8)]
)
def test_most_conditions_are_the_officials_choice(pit, ground, rule):
    made = pit.ok("FEED", "condition", ground=ground)
    assert (made.alerts, halted(made)) == ([f"6.65(c)({rule})"], [])
    assert pit.do("FEED", "condition", ground=ground).refusal


def test_a_floor_wide_halt_stops_the_stock_options(three):
    assert halted(three.ok("FEED", "condition", root="", ground="floor_wide")) == ["ABC", "XYZ"]


@pytest.mark.parametrize(("affected", "rule"), [("XYZ", None), ("", "6.65(c)(5)")])
def test_missing_data_in_several_classes_needs_an_officer(three, affected, rule):
    three.ok("FEED", "condition", root=affected, ground="primary_data")
    assert three.do("TO1", "halt", reason="blind", ground="primary_data").rule == rule


@pytest.mark.parametrize(("date", "said"), [("2006-03-17", True), ("2006-03-10", False)])
def test_expiration_friday_prefers_trading(new_pit, date, said):
    alert = new_pit(date=date).ok("FEED", "condition", ground="regulatory").of("alert")[0]
    assert ("6.65(c)(7)" in alert["reason"]) == said


@pytest.mark.parametrize(("kind", "limit"), [("broad", "20"), ("narrow", "10")])
def test_an_index_halts_above_its_limit(new_pit, kind, limit):
    pit = new_pit(classes=[{"class": "XYZ", "index": kind}])
    assert not halted(pit.ok("FEED", "components_halted", percent=limit))
    assert pit.ok("FEED", "components_halted", percent=f"{limit}.01").alerts == ["5.20(c)"]
    assert len(pit.ok("TO1", "resume", reason="orderly", rotation=False).of("opened")) == 3
    assert not halted(pit.ok("FEED", "components_halted", percent=f"{limit}.01"))
    assert halted(pit.ok("FEED", "components_halted", percent=50))


@pytest.mark.parametrize("percent", ["-1", "100.1", "NaN", "1e999", "1e-9"])
def test_a_weight_is_a_percentage(three, percent):
    assert three.do("FEED", "components_halted", root="IDX", percent=percent).refusal["field"] == "percent"


def test_a_stock_is_no_index(pit):
    assert pit.do("FEED", "components_halted", percent=30).rule == "5.20(c)"
    pit.ok("TO1", "halt", reason="news")
    assert pit.do("TO1", "resume", reason="out", rotation=False).rule == "5.20(d)"


def test_a_fast_market_can_end_in_a_halt(pit):
    assert pit.do("TO1", "halt", reason="swamped", ground="fast_market").rule == "6.28(d)"
    pit.ok("TO1", "fast_market", multiple=2, reason="influx")
    assert pit.ok("TO1", "halt", reason="swamped", ground="fast_market").of("fast_market_ended")
    assert not pit.wait("08:00:00").alerts


def test_disengaging_and_engaging_take_two_officials(pit):
    for do in ("disengage", "engage"):
        assert pit.do("TO1", do, reason="fault", second="TO1").rule == "6.90(g)(1)"
        pit.ok("TO1", do, reason="fault", second="TO2")
        assert bool(pit.order(do, "buy", 1, "1.00").of("routed")) == (do == "disengage")
    assert halted(pit.ok("TO1", "disengage", reason="fault", second="TO2", quotes_sound=False))


def test_a_halt_is_still_reported_after_its_official_has_left(pit):
    pit.ok("TO2", "halt", reason="News")
    pit.ok("TO2", "resume", reason="It is out")
    assert pit.do("TO1", "halt_report", id="H1").refusal
    pit.ok("TO1", "leave", who="TO2")
    assert reports_owed(pit.state, "TO1") == ["H1"]
    pit.ok("TO1", "halt_report", id="H1")
