import pytest
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QLabel

from widgets.extras.rule_help import RuleWindow


@pytest.fixture
def screen(new_screen):
    screen = new_screen("official")
    screen.quote("LMM", "2.00", "2.20")
    return screen


def post(screen):
    return screen.panel("posts").tiles.by_root["XYZ"].state


def test_a_fast_market_counts_down_to_its_review_across_a_restart(screen):
    fast = screen.post("fast").fast
    screen.tap(fast.multiple.buttons[2])
    screen.tap(fast.declare)
    assert list(fast.form.faults()) == ["reason"]
    screen.type(fast.reason, "earnings")
    screen.press("Return")
    screen.skip(600)
    screen.quote("LMM", "2.00", "2.25")
    screen.restart()
    assert post(screen) == "Open, FAST ×2 20:00"
    screen.skip(1200)
    assert [(row.rules, row.severity) for row in screen.panel("alerts").grid.rows] == [("6.28(c)", "urgent")]
    fast = screen.post("fast").fast
    screen.skip(60)
    screen.tap(fast.review)
    assert post(screen) == "Open, FAST ×2 30:00"
    assert screen.panel("alerts").grid.texts()[0]["State"] == "• Over"
    screen.tap(fast.end)
    assert post(screen) == "Open"


def test_a_relief_shows_who_why_and_until_when(screen):
    page = screen.post("reliefs").reliefs
    screen.tap(page.grant)
    assert "6.37(b)(1)(F)" in page.form.faults()["kind"]
    screen.stock("25.10", "25.05", "25.05")
    screen.tap(page.grant)
    screen.tap(page.kind.buttons["other_width"])
    screen.type(page.amount, "0.75")
    screen.type(page.minutes, "15")
    screen.pick(page.second, "TO2")
    screen.type(page.reason, "takeover talk")
    screen.press("Return")
    assert [(row["By"], row["Until"], row["Why"]) for row in page.grid.texts()] == [
        ("TO1", "the underlying is orderly, or the close", "the underlying's quote is inverted, 25.10 – 25.05"),
        ("TO1 and TO2", "07:16:00", "takeover talk"),
    ]
    screen.stock("25.00", "25.05", "25.05")
    screen.tap_row(page.grid)
    screen.tap(page.withdraw)
    assert page.grid.texts() == []


def test_a_case_is_noted_closed_and_found_in_the_audit_trail(screen):
    screen.quote("MM4", "2.00", "2.90", via="outcry")
    case, note = screen.case("MM4"), "<b>warned</b> & <img src=x> (6.37(b)(1), public)"
    screen.tap(case.ask["note"])
    screen.type(case.note, note)
    screen.tap(case.record)
    (drawn := QTextDocument()).setHtml(QLabel.text(case.steps))
    assert note in drawn.toPlainText()
    screen.tap(case.ask["close"])
    screen.type(case.closing.reason, "first time")
    screen.press("Return")
    queue = screen.panel("alerts")
    assert queue.grid.texts() == []
    screen.pick(queue.scope, "Closed too")
    assert queue.grid.texts()[0]["State"] == "✓ No action"
    audit = screen.panel("audit")
    screen.type(audit.query, "WARNED to1")
    assert [row["What"] for row in audit.grid.texts()] == [f"TO1 noted on case C1: {note}"]


def test_a_citation_opens_its_rule_by_tap_link_or_key(screen):
    screen.quote("MM4", "2.00", "2.90", via="outcry")
    case = screen.case("MM4")
    acts = case.view.acts
    for _ in range(3):  # a text that is cut short is first shown whole
        screen.tap_row(acts, acts.index, 1)
    browser = screen.window.findChild(RuleWindow)
    assert browser.isVisible()
    assert "0.25 below 2.00; 0.40 to 5.00" in browser.rules.detail.text()
    case.text.linkActivated.emit("6.37(b)(1)(B)")
    assert [row.code for row in browser.rules.grid.rows] == ["widths.table"]
    screen.type(browser.rules.query, "smallest sizequote")
    assert browser.rules.grid.texts()[0]["In force"] == "250"
    screen.press("Escape", browser)
    screen.window.activateWindow()
    screen.post("fast")
    screen.press("F1")
    assert "6.28(a)" in browser.rules.query.text()
