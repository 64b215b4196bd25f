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
    return screen.panel("posts").grid.texts()[0]


def test_a_fast_market_counts_down_to_its_review_across_a_restart(screen):
    fast = screen.panel("controls").trading.fast
    screen.tap(fast.multiple.buttons[2])
    screen.tap(fast.declare)
    assert list(fast.form.faults()) == ["reason"]
    screen.type(fast.reason, "earnings")
    screen.press("Return")
    screen.skip(600)
    screen.quote("LMM", "2.00", "2.25")
    screen.restart()
    assert (post(screen)["State"], post(screen)["Review"]) == ("Open, FAST ×2", "20:00")
    screen.skip(1200)
    assert screen.panel("alerts").grid.texts()[0]["Rule"] == "6.28(c)"
    fast = screen.panel("controls").trading.fast
    screen.skip(60)
    screen.tap(fast.review)
    assert post(screen)["Review"] == "30:00"
    screen.tap(fast.end)
    assert post(screen)["State"] == "Open"


def test_a_relief_shows_who_why_and_until_when(screen):
    controls = screen.panel("controls")
    screen.tap_tab(controls.tabs, "Width reliefs")
    page = controls.reliefs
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


def test_alerts_are_noted_acknowledged_and_found_in_the_audit_trail(screen):
    screen.quote("MM4", "2.00", "2.90", via="outcry")
    alerts, note = screen.panel("alerts"), "<b>warned</b> & <img src=x>"
    screen.tap_row(alerts.grid)
    screen.type(alerts.note, note)
    screen.tap(alerts.add_note)
    (drawn := QTextDocument()).setHtml(QLabel.text(alerts.detail))
    assert note in drawn.toPlainText()
    screen.tap(alerts.acknowledge)
    assert alerts.grid.texts() == []
    screen.tap(alerts.all)
    assert alerts.grid.texts()[0]["State"] == "✓ TO1"
    audit = screen.panel("audit")
    screen.type(audit.query, "WARNED to1")
    assert [row["What"] for row in audit.grid.texts()] == [f"TO1 noted on A1: {note}"]


def test_a_citation_opens_its_rule_by_tap_link_or_key(screen):
    screen.quote("MM4", "2.00", "2.90", via="outcry")
    alerts = screen.panel("alerts")
    for _ in range(2):
        screen.tap_row(alerts.grid, 0, [column.title for column in alerts.grid.columns].index("Rule"))
    browser = screen.window.findChild(RuleWindow)
    assert browser.isVisible()
    assert "0.25 below 2.00; 0.40 to 5.00" in browser.rules.detail.text()
    alerts.detail.linkActivated.emit("6.37(b)(1)(B)")
    assert [row.code for row in browser.rules.grid.rows] == ["widths.table"]
    screen.type(browser.rules.query, "smallest sizequote")
    assert browser.rules.grid.texts()[0]["In force"] == "250"
    screen.press("Escape", browser)
    screen.window.activateWindow()
    screen.panel("controls")
    screen.press("F1")
    assert "6.28(a)" in browser.rules.query.text()
