from datetime import date

import pytest

from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.model.price import DOLLAR
from terminal.rules.oversight.citations import repeats
from tests.support import X


def cite(pit, violation, who="MM1", do="cite", **more):
    id = pit.ok("TO1", do, who=who, violation=violation, facts="Seen at the post", **more).of("cited")[0]["id"]
    return pit.state[Citations].by_id[id]


def dollars(citation):
    return citation.fine and citation.fine // DOLLAR


@pytest.mark.parametrize(
    ("violation", "fines"),
    [
        ("call", [2000, 2500, 3500, None]),
        ("give_up", [500, 1000, 2500, None]),
        ("supervision", [1000, None, None]),
        ("time_stamp", [None]),
    ],
)
def test_the_notices_schedule_and_nothing_beyond_it(pit, violation, fines):
    issued = [cite(pit, violation) for _ in fines]
    assert list(map(dollars, issued)) == fines
    assert issued[-1].penalty.proceeding == (violation == "supervision")


def test_repeats_are_by_member_and_violation_and_span_days(pit):
    cite(pit, "call")
    pit.ok("TO1", "next_day", at="13:30:00")
    pit.restart()
    later = [cite(pit, "call", "MM2"), cite(pit, "give_up"), cite(pit, "call")]
    assert [each.penalty.count for each in later] == [1, 1, 2]
    assert [cite(pit, "other", rule=rule).penalty.count for rule in ("6.2(c)", "6.69", "Rule 6.2 (c)")] == [1, 1, 2]


@pytest.mark.parametrize(
    ("earlier", "today", "count"),
    [
        (date(2004, 2, 8), date(2006, 2, 8), 1),
        (date(2004, 2, 7), date(2006, 2, 8), 0),
        (date(2006, 3, 1), date(2008, 2, 29), 1),
        (date(2006, 2, 28), date(2008, 2, 29), 0),
    ],
)
def test_the_two_years(pit, earlier, today, count):
    assert repeats(pit.state.rules, [earlier], today) == count


def test_an_old_citation_drops_out_of_the_count(new_pit):
    pit = new_pit(series=[X, "XYZ 2009-01-17 C 25"])
    cite(pit, "call")
    while pit.state.date < date(2008, 2, 8):
        pit.ok("TO1", "next_day", at="13:30:00")
    assert dollars(cite(pit, "call")) == 2500
    pit.ok("TO1", "next_day", at="13:30:00")
    assert dollars(cite(pit, "call")) == 2500


def test_a_citation_from_an_alert_takes_its_facts_and_settles_it(pit):
    pit.quote("MM1", "2.00", "3.00", via="outcry")
    (cited,) = pit.ok("TO1", "cite", alert="A1", violation="other").of("cited")
    assert (cited["who"], cited["rule"], cited["penalty"]["fine"]) == ("MM1", "6.37(b)(1)", None)
    assert "1.00 wide" in cited["facts"]
    assert not pit.state[Alerts].open
    assert "FC1" in pit.do("TO2", "cite", alert="A1", violation="other").refusal["reason"]


@pytest.mark.parametrize(
    ("by", "change", "field"),
    [
        ("FB1", {}, "by"),
        ("TO1", {"who": "TO2"}, "who"),
        ("TO1", {"who": ""}, "who"),
        ("TO1", {"who": "FB1"}, "violation"),
        ("TO1", {"facts": " "}, "facts"),
        ("TO1", {"violation": "other"}, "rule"),
        ("TO1", {"violation": "dividing"}, "violation"),
        ("TO1", {"alert": "A9"}, "alert"),
    ],
)
def test_what_cannot_be_cited(pit, by, change, field):
    assert pit.do(by, "cite", **{"who": "MM1", "violation": "call", "facts": "x"} | change).refusal["field"] == field


def test_a_dismissal_lowers_the_fines_that_follow(pit):
    first, second = cite(pit, "call"), cite(pit, "call")
    assert pit.do("TO1", "close_citation", id="FC1", outcome="dismissed").refusal["field"] == "note"
    pit.ok("TO1", "close_citation", id="FC1", outcome="dismissed", note="Was excused")
    pit.ok("TO1", "close_citation", id="FC2", outcome="upheld")
    assert [dollars(each) for each in (first, second, cite(pit, "call"))] == [None, 2000, 2500]
    assert pit.do("TO1", "close_citation", id="FC1", outcome="upheld").refusal


def test_only_the_cited_member_signs_and_once(pit):
    citation = cite(pit, "give_up", "FB1")
    assert pit.do("FB2", "sign_citation", id="FC1").refusal
    pit.ok("FB1", "sign_citation", id="FC1", statement="I did give up")
    assert citation.signed.statement == "I did give up"
    assert pit.do("FB1", "sign_citation", id="FC1").refusal


def test_a_summary_sanction_counts_as_a_repeat_and_skips_the_committee(pit):
    assert dollars(cite(pit, "give_up", do="summary_sanction")) == 500
    assert dollars(cite(pit, "give_up")) == 1000
    assert pit.do("TO1", "close_citation", id="FC1", outcome="upheld").refusal
    pit.ok("TO1", "close_citation", id="FC1", outcome="withdrawn", note="Wrong member")


def test_the_limits_of_a_summary_sanction(pit):
    def sanction(violation, **more):
        return pit.do("TO1", "summary_sanction", who="FB1", violation=violation, facts="x", **more)

    assert sanction("give_up", referred=True).rule == "10.13(c)"
    assert sanction("time_stamp", referred=True).refusal["field"] == "fine"
    assert sanction("time_stamp", fine="0").refusal["field"] == "fine"
    assert sanction("time_stamp", referred=True, fine="250").of("cited")[0]["imposed"] == "250.00"
    assert [sanction("supervision").rule for _ in range(2)] == [None, "10.12(k)(i)(45)"]


def test_2005_takes_two_officials_and_still_fines_dividing(new_pit):
    pit = new_pit(rulebook="pcx-2005")
    assert pit.do("TO1", "summary_sanction", who="OF1", violation="dividing", facts="x").refusal["field"] == "with"
    issued = [cite(pit, "dividing", "OF1", "summary_sanction", second="TO2") for _ in range(3)]
    assert list(map(dollars, issued)) == [2500, 3750, 5000]
