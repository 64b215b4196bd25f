"""The official's console, used out of order and with interruptions."""

from PySide6.QtGui import QColor

from terminal.floor.ledgers.oversight.citations import Citations
from terminal.views.book import chain
from terminal.views.oversight import cases, official
from tests.support import X
from tests.widgets.test_console import busy, shown
from widgets.launch import parser
from widgets.modes import replay
from widgets.panels.official import replaying
from widgets.panels.official.moment import paper_chart


def test_what_was_half_typed_waits_with_its_own_case(new_screen):
    screen = busy(new_screen)
    case = screen.case("MM4")
    screen.tap(case.ask["note"])
    screen.type(case.note, "Spoke to MM4")
    screen.case("MM5")
    assert (case.note.isVisible(), case.note.text()) == (False, "")
    screen.tap(case.ask["close"])
    screen.pick(case.closing.result, "Member warned")
    screen.type(case.closing.reason, "First time")
    screen.case("MM4")
    assert (case.closing.result.value(), case.closing.reason.text()) == ("no_action", "")
    screen.tap(case.record)
    assert case.file.row.notes == ("Spoke to MM4",)
    screen.case("MM5")
    screen.tap(case.closing.confirm)
    assert (case.file.row.outcome, case.file.row.reason) == ("Member warned", "First time")


def test_a_citation_survives_another_look_at_the_evidence_and_no_button_moves(new_screen):
    screen = busy(new_screen)
    case, panel = screen.case("MM5"), shown(screen, "controls")
    screen.tap(case.cite)
    screen.type(panel.cite.facts, "About MM5")
    screen.case("MM4")
    steady = (case.ask["note"], case.replay, case.pdf)
    places = [each.pos() for each in steady]
    screen.tap(case.own)
    assert [each.pos() for each in steady] == places
    screen.tap(case.cite)
    assert panel.cite.facts.text().startswith("MM4's")
    screen.type(panel.cite.facts, "Wide twice")
    screen.tap(panel.back)
    screen.tap(case.cite)
    screen.tap(panel.cite.issue)
    assert screen.day[Citations].by_id["FC1"].event.facts == "Wide twice"
    assert [each.pos() for each in steady] == places
    assert (case.cite.isEnabled(), case.own.isEnabled()) == (False, False)


def test_impatient_taps_start_one_replay_which_knows_its_alert(new_screen, monkeypatch):
    screen, started = busy(new_screen), []
    screen.skip(60)
    monkeypatch.setattr(replaying, "start_terminal", lambda flags: started.append(flags) or True)
    case = screen.case("MM4")
    screen.tap(case.replay)
    screen.tap(case.replay)
    assert len(started) == 1
    assert cases.just_raised(screen.day, X) == ""
    link = replay.open_link(parser().parse_args(started[0]))
    screen.until(lambda: link.pump() is None or not link.seeking)
    assert cases.just_raised(link.day, X) == case.file.row.alert
    link.close()


def test_a_tile_and_the_ticker_show_one_move(new_screen):
    screen = new_screen("official")
    for last in ("27.00", "27.10", "27.25"):
        screen.ok("FEED", "underlying", bid=last, ask=last, last=last)
    assert official.post(screen.day, "XYZ").change == chain.stock(screen.day, "XYZ").change != 0


def test_a_form_for_a_class_names_no_series_and_its_case_leads_back_to_it(new_screen):
    screen = busy(new_screen)
    page = screen.post("fast")
    screen.type(page.fast.reason, "news")
    assert page.fast.form.hold.button.text() == f"Holding {screen.seat.root}: Clear (Esc)"
    screen.press("Return")
    screen.skip(31 * 60)
    case = screen.case("")
    assert case.decide.text() == "Fast market →"
    screen.tap(case.decide)
    assert page.fast.isVisible()


def test_a_value_keyed_for_one_threshold_is_not_set_on_another(new_screen):
    screen = new_screen("official")
    screen.tap(screen.panel("alerts").patterns)
    page = shown(screen, "controls").patterns
    screen.type(page.value, "5")
    screen.tap_row(page.grid, 3)
    assert page.value.text() == ""
    screen.type(page.value, "0.15")
    screen.type(page.reason, "wide")
    screen.press("Return")
    assert "threshold for A pair trading away from the market (outside by) to 0.15" in page.detail.text()


def test_the_evidence_blames_nobody_for_the_opening_and_prints_on_white(new_screen):
    screen = busy(new_screen)
    evidence = screen.case("MM4").view.evidence
    assert [row.own for row in evidence.acts if row.entry.text.startswith("The floor opened")] == [False]
    chart = paper_chart(evidence)
    assert chart.pixelColor(chart.width() - 2, chart.height() - 2) == QColor("white")
    audit = screen.panel("audit")
    screen.type(audit.since, "9.45")
    assert audit.detail.text().startswith("✕ '9.45' is not")
