import pytest

from terminal.floor.ledgers.day.presence import Presence
from tests.mistakes import outcry
from tests.support import PUT, X

MAKER = "MM1"  # the maker's seat on a scripted floor


def enforcement(screen, tab):
    panel = screen.panel("enforcement")
    screen.tap_tab(panel.tabs, tab)
    return panel


def column(grid, name):
    return [row[name] for row in grid.texts()]


def items(screen):
    return [f"{row['To do']} {row['What']}" for row in screen.panel("inbox").grid.texts() if row["To do"]]


def test_from_a_call_to_an_upheld_citation(new_screen):
    screen = new_screen("official")
    screen.do("MM4", "presence", present=False)
    calls = enforcement(screen, "Calls").calls
    assert "reaches MM4" in calls.caller.finding.text()
    screen.tap(calls.caller.call)
    screen.skip(60)
    screen.quote("LMM", "2.00", "2.20")  # a restart resumes at the last event
    screen.restart()
    assert items(screen) == ["● 2:00 Makers must answer call MC1"]
    screen.tap_row(screen.panel("inbox").grid)
    calls = screen.window.workspace.docks["enforcement"].frame.panel.calls
    assert calls.isVisible()
    screen.skip(120)
    assert column(calls.grid, "Result") == ["Failed"]

    screen.tap(screen.case("MM4").cite)
    assert (
        "$2,000.00 (10.12(k)(i)(5), notice)"
        in screen.window.workspace.docks["controls"].frame.panel.cite.penalty.text()
    )
    screen.press("Return")
    assert screen.panel("alerts").grid.texts() == []
    panel = enforcement(screen, "Citations")
    screen.tap(panel.citations.outcomes["upheld"])
    (row,) = panel.citations.grid.texts()
    assert (row["Member"], row["Fine"], row["Status"]) == ("MM4", "$2,000.00", "Upheld")


def test_an_orderly_market_asks_for_a_reason_and_a_maker_can_be_excused(new_screen):
    screen = new_screen("official", series=[X])
    screen.quote("LMM", "2.00", "2.20")
    screen.do("MM4", "presence", present=False)
    calls = enforcement(screen, "Calls").calls
    screen.tap(calls.caller.call)
    assert "Numbers alone" in calls.caller.form.faults()["reason"]
    screen.type(calls.caller.reason, "<b>No size</b>")
    screen.press("Return")
    screen.tap_row(calls.grid)
    assert "<b>No size</b>" in calls.detail.text()
    screen.type(calls.reason, "At the doctor")
    screen.press("Return")
    assert column(calls.grid, "Result") == ["Excused"]


def test_an_official_adds_a_remote_maker_and_calls_it(new_screen):
    screen = new_screen("official")
    panel = enforcement(screen, "Presence")
    screen.pick(panel.presence.role, "Remote")
    screen.type(panel.presence.name, "R1")
    screen.press("Return")
    screen.tap_tab(panel.tabs, "Calls")
    screen.tap(panel.calls.caller.kind.buttons["continuous"])
    screen.tap(panel.calls.caller.expiry)
    screen.tap(panel.calls.caller.call)
    (row,) = panel.calls.grid.rows
    assert (row.who, len(row.call.series)) == ("R1", 3)
    screen.tap_tab(panel.tabs, "Presence")
    screen.tap_row(panel.presence.grid, column(panel.presence.grid, "Member").index("R1"))
    screen.tap(panel.presence.remove)
    screen.tap_tab(panel.tabs, "Calls")
    assert column(panel.calls.grid, "Result") == ["Excused"]


def test_a_maker_steps_away_is_called_and_makes_its_markets(new_screen):
    screen = new_screen("maker")
    panel = enforcement(screen, "Presence")
    screen.tap(panel.presence.toggle)
    assert panel.presence.toggle.text() == "Come back"
    screen.do("TO1", "call_makers", also=[PUT])
    assert "TO1 called" in screen.window.line.text()
    assert screen.window.workspace.docks["enforcement"].windowTitle() == "Enforcement (1)"
    screen.tap_tab(panel.tabs, "Calls")
    answerer = panel.calls.answerer
    screen.tap(answerer.come)
    for bid, ask, said in (("2.00", "2.60", "0.60 wide"), ("2.00", "2.20", ""), ("1.00", "1.20", "")):
        screen.type(answerer.bid, bid)
        screen.type(answerer.ask, ask)
        screen.press("Return")
        assert said in answerer.reason.text()
    assert column(panel.calls.grid, "Result") == ["Met"]
    assert answerer.demand.text() == "No call is waiting for you."


def test_the_official_records_a_backup_and_the_lmms_absence(new_screen):
    screen = new_screen("official")
    presence = enforcement(screen, "Presence").presence
    screen.tap_row(presence.grid, 0)
    screen.tap(presence.toggle)
    assert items(screen) == ["● 1 urgent case", "● 15:00 Absent with no back-up: LMM"]
    screen.pick(presence.backup, "MM3")
    screen.tap(presence.name_all)
    assert screen.day[Presence].backups == {"XYZ": "MM3"}
    assert "MM3 stands in for LMM" in screen.panel("posts").detail.text()


def test_a_summary_sanction_with_no_scheduled_fine(new_screen):
    screen = new_screen("official", rulebook="pcx-2005")
    panel = enforcement(screen, "Citations")
    screen.tap(panel.citations.new)
    cite = screen.panel("controls").cite
    screen.pick(cite.who, "FB2")
    screen.pick(cite.violation, "Ticket")
    screen.tap(cite.summary)
    screen.pick(cite.second, "TO2")
    screen.type(cite.facts, "=No stamp")
    screen.tap(cite.issue)
    assert "gives no fine" in cite.form.faults()["fine"]
    screen.type(cite.fine, "250")
    screen.press("Return")
    assert column(panel.citations.grid, "Fine") == ["$250.00"]
    assert "an amount that the official set" in panel.citations.detail.text()


@pytest.mark.parametrize(("role", "who"), [("broker", "FB1"), ("maker", MAKER)])
def test_a_member_sees_and_signs_only_its_own_citations(new_screen, role, who):
    screen = new_screen(role)
    for each in (who, "FB2"):
        screen.ok("TO1", "cite", who=each, violation="give_up", facts="Silent")
    citations = enforcement(screen, "Citations").citations
    screen.type(citations.note, "I spoke")
    screen.press("Return")
    assert column(citations.grid, "Signed") == ["✓"]
    assert "stating: I spoke" in citations.detail.text()


def test_a_broker_reports_a_maker_who_backs_away(new_screen):
    screen = new_screen("broker", series=[X])
    screen.quote("MM2", "2.00", "2.20")
    firm = enforcement(screen, "Firm").firm
    screen.type(firm.qty, "10")
    screen.press("Return")
    assert column(firm.grid, "Result") == ["Held 0:30"]
    screen.tap_row(firm.grid)
    screen.tap(firm.report)
    assert column(firm.grid, "Result") == ["Backed away"]


def test_other_panels_clocks_are_one_tap_from_the_posts(new_screen):
    screen = new_screen("official", series=[X])
    screen.away("CBOE", "2.00", "2.20")
    outcry(screen, "3.00", by="MM2", qty=5, contra="MM3", id="V1")
    screen.ok("MM2", "error_claim", id="E1", trade="T1")
    screen.ok("TO1", "error_rule", id="E1")
    screen.ok("TO1", "fast_market", multiple=2, reason="Busy")
    clocks = ["● 10:00 The parties may agree on T1", "● 30:00 Review the fast market in XYZ"]
    assert items(screen)[-2:] == clocks
    for clock, name in zip(clocks, ("errors", "controls"), strict=True):
        screen.tap_row(screen.panel("inbox").grid, items(screen).index(clock))
        assert screen.window.workspace.docks[name].frame.panel.isVisible()
