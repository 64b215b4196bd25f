import csv
import io
import lzma

from terminal.cli import main
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.views.oversight.cases import case_rows
from terminal.views.reports import REPORTS
from tests.journal.shapes import SAMPLE
from tests.support import PUT, X


def wide(pit, who="MM4", **more):
    return pit.quote(who, "2.00", "2.90", via="outcry", **more)


def queue(pit, *names, **filters):
    return [tuple(getattr(row, name) for name in names) for row in case_rows(pit.day(), **filters)]


def next_day(pit):
    pit.wait("13:30:00")
    pit.ok("FEED", "next_day")


def test_one_members_alerts_on_one_matter_join_across_the_night_and_a_restart(pit):
    for who in ("MM4", "MM4", "MM5"):
        wide(pit, who)
    pit.ok("TO2", "assign_case", case="C1")
    next_day(pit)
    pit.restart()
    wide(pit, series=PUT)
    assert queue(pit, "id", "who", "count", "owner") == [("C2", "MM5", 1, ""), ("C1", "MM4", 3, "TO2")]
    assert queue(pit, "id", owner="TO2") == queue(pit, "id", member="MM4") == [("C1",)]


def test_many_close_with_one_reason_or_none_does(pit):
    for who in ("MM4", "MM4", "MM5"):
        wide(pit, who)
    for cases, reason in ((["C1", "C9"], "x"), (["C1"], " "), ([], "x")):
        assert pit.do("TO1", "close_cases", cases=cases, reason=reason).refusal
    assert pit.do("FB1", "close_cases", cases=["C1"], reason="x").refusal
    pit.ok("TO1", "close_cases", cases=["C1", "C2", "C1"], reason="spoken to", outcome="warned")
    assert (list(pit.state[Alerts].by_id), pit.state[Alerts].open) == (["A1", "A2", "A3"], {})
    assert "TO1 has already closed C1" in pit.do("TO2", "close_cases", cases=["C1"], reason="x").refusal["reason"]
    wide(pit)
    pit.ok("TO2", "reopen_case", case="C2", reason="too soon")
    wide(pit, "MM5")
    assert queue(pit, "id", "count", "outcome", closed=True) == [
        ("C3", 1, ""),
        ("C2", 2, ""),
        ("C1", 2, "Member warned"),
    ]


def test_a_case_whose_cause_has_ended_stops_being_urgent(pit):
    pit.ok("LMM", "presence", present=False)
    pit.ok("FEED", "condition", ground="news")
    assert queue(pit, "severity", "over") == [("urgent", False)] * 2
    pit.ok("LMM", "presence", present=True)
    pit.ok("FEED", "condition", ground="news", over=True)
    assert queue(pit, "severity", "over") == [("notice", True)] * 2


def test_what_follows_from_a_fast_market_folds_under_it(pit):
    pit.quote("LMM", "5.00", "5.20")
    pit.order("B", "buy", 1, "5.20")
    pit.ok("TO1", "fast_market", multiple=2, reason="news")
    for who in ("MM1", "MM2", "MM3"):
        assert pit.quote(who, "3.00", "5.40").alerts == ["6.37(b)(2)"]
    assert queue(pit, "title", "who", "count", "severity", "over") == [("Fast market", "", 3, "notice", False)]
    pit.ok("TO1", "cite", case="C1", who="MM2", violation="other")
    assert pit.state[Citations].by_id["FC1"].event.evidence.alerts == ("A2",)
    pit.ok("TO1", "end_fast_market")
    pit.quote("MM4", "3.00", "5.40")
    assert queue(pit, "who", "over") == [("MM4", False), ("", True)]


def test_a_citation_carries_its_cases_evidence_and_closes_it(pit):
    pit.quote("LMM", "2.00", "2.20", series=PUT)
    wide(pit)
    pit.skip(60)
    wide(pit, series=PUT)
    pit.quote("LMM", "2.10", "2.30", series=PUT)
    pit.ok("TO1", "cite", case="C1", violation="other")
    evidence = pit.state[Citations].by_id["FC1"].event.evidence
    assert (evidence.alerts, evidence.series, evidence.last - evidence.first) == (("A1", "A2"), (X, PUT), 60_000_000)
    assert str(evidence.market.nbbo) == "2.00 ×50 – 2.20 ×50"
    assert queue(pit, "outcome", "citations", closed=True) == [("Cited", ("FC1",))]
    assert "has FC1" in pit.do("TO1", "cite", alert="A1", violation="other").refusal["reason"]


def test_every_decision_is_reported_with_who_and_why(pit):
    pit.floor.recording = True
    wide(pit)
    pit.ok("TO1", "fast_market", multiple=2, reason="news")
    relief = pit.ok("TO1", "relief", kind="other_width", width="0.75", reason="takeover", second="TO2")
    pit.ok("TO2", "end_relief", id=relief.of("relief_granted")[0]["id"])
    pit.ok("TO2", "close_cases", cases=["C1"], reason="first time")
    assert pit.do("TO1", "resume", reason="never halted").refusal
    rows = REPORTS["decisions"].on(pit.day(), pit.state.date).items
    assert [(row.officials, row.why) for row in rows] == [
        (("TO1",), "news"),
        (("TO1", "TO2"), "takeover"),
        (("TO2",), ""),
        (("TO2",), "first time"),
    ]


def test_an_old_journal_has_cases_and_a_members_trail_has_all_its_trades(tmp_path, capsys):
    path = tmp_path / "floor.journal"
    path.write_bytes(lzma.decompress((SAMPLE.parent / "format-1.journal.xz").read_bytes()))

    def report(*words):
        assert main(["report", str(path), *words, "--date", "2006-02-08"]) == 0
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))

    alerts, cases = report("alerts"), report("cases")
    assert {row["Case"] for row in alerts} <= {row["Case"] for row in cases}
    assert {row["Severity"] for row in alerts} <= {"urgent", "warning", "notice"}
    assert 0 < len(cases) < len(alerts)
    own = {row["Trade"] for row in report("trades") if "OF1" in (row["Buy member"], row["Sell member"])}
    assert own
    assert own <= {row["Trade"] for row in report("trail", "--member", "OF1") if row["Kind"] == "trade"}
    assert all("XYZ" in row["Class"].split() for row in report("trail", "--class", "XYZ"))
    assert main(["report", str(path), "trail", "--member", "OF9"]) == 2
    assert "no member 'OF9'" in capsys.readouterr().err
