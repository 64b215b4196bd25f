"""Rule 6.94(e)."""

import pytest

from terminal.model.price import price_text
from terminal.views.linkage.unreliable import UAR_HEADER, unusual_activity_reports
from tests.support import PUT, X


@pytest.fixture
def pit(pit):
    for series in (X, PUT):
        pit.quote("LMM", "2.60", "3.00", series=series)
        pit.away("CBOE", "2.70", "2.90", series=series)
    return pit


def offers(pit):
    return [price_text(pit.state.books[series].nbbo().ask) for series in (X, PUT)]


def request(pit, by="LMM", **more):
    return pit.do(by, "unreliable_request", **{"exchange": "CBOE", "reason": "Stuck", "series": None} | more)


def step(pit, name, **more):
    return pit.do("TO1", "unreliable_step", id="U1", step=name, **more)


def declare(pit, **more):
    request(pit, **more)
    for name in ("ask", "confirm", "declare"):
        assert step(pit, name).refusal is None


def test_the_steps_go_in_order_and_make_the_report(pit):
    assert request(pit, "MM1").rule == "6.94(e)(B)(i)"
    assert request(pit).alerts == ["6.94(e)(B)(i)"]
    assert request(pit).refusal
    for name, paragraph in (("ask", "ii"), ("confirm", "iii"), ("declare", "iv")):
        assert offers(pit) == ["2.90", "2.90"]
        assert step(pit, "notify").rule == f"6.94(e)(B)({paragraph})"
        step(pit, name, at="07:01:00")
    pit.restart()
    assert offers(pit) == ["3.00", "3.00"]
    step(pit, "notify")
    assert step(pit, "sign", note="R. Officer").refusal
    assert step(pit, "restore").refusal["field"] == "note"
    step(pit, "restore", at="07:11:30", note="Feed mended")
    assert offers(pit) == ["2.90", "2.90"]
    assert step(pit, "sign").rule == "6.94(e)(C)"
    step(pit, "sign", note="R. Officer")
    pit.wait("13:05:00")
    pit.ok("TO1", "next_day")
    (report,) = (dict(zip(UAR_HEADER, row, strict=True)) for row in unusual_activity_reports(pit.day()))
    wanted = {
        "Issues": "XYZ",
        "Facts": "Stuck",
        "Duration": "10:30",
        "Why put back": "Feed mended",
        "Signed by": "R. Officer",
    }
    assert wanted.items() <= report.items()


def test_one_series_may_be_excluded_and_is_then_traded_through_freely(pit):
    declare(pit, series=X)
    assert offers(pit) == ["3.00", "2.90"]
    made = pit.order("C1", "buy", 10, "3.00")
    assert (made.trades, made.alerts) == ([("C1", "LMM", 10, "3.00")], [])
    assert pit.do("FEED", "satisfaction_order", id="S1", exchange="CBOE", trade="T1", qty=5).rule == "6.94(e)"


def test_a_request_may_be_denied_only_before_the_declaration(pit):
    request(pit)
    step(pit, "deny", note="CBOE says that it is firm")
    assert step(pit, "ask").refusal
    assert unusual_activity_reports(pit.day()) == []
    assert request(pit).refusal is None


def test_a_disconnected_market_is_out_at_once_until_the_close(pit):
    assert request(pit, disconnected=True).rule == "6.94(e)(B)(vii)"
    request(pit, "TO1", disconnected=True)
    pit.wait("13:01:59")
    assert offers(pit) == ["3.00", "3.00"]
    pit.wait("13:02:00")
    assert not pit.state.books[X].excluded
    assert step(pit, "sign").of("unreliable_stepped")[0]["note"] == "TO1"


def test_ending_one_exclusion_leaves_another(pit):
    declare(pit, series=X)
    request(pit, "TO1", disconnected=True)
    pit.ok("TO1", "unreliable_step", id="U2", step="restore", note="Reconnected")
    assert offers(pit) == ["3.00", "2.90"]
