"""Terms explain themselves in the window."""

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QApplication, QToolTip

from widgets.extras.rule_help import RuleWindow


@pytest.fixture
def tips(monkeypatch):
    shown = []
    monkeypatch.setattr(QToolTip, "showText", lambda where, text, widget: shown.append(text))
    return shown


def hover(widget, point):
    QApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, point, widget.mapToGlobal(point)))


def test_a_heading_and_a_label_explain_themselves_on_a_hover_or_a_tap(new_screen, tips):
    screen = new_screen("broker")
    grid = screen.panel("deck").grid
    column = [each.title for each in grid.columns].index("NBBO")
    hover(grid.viewport(), grid.cell_rect(-1, column).center())
    screen.tap_row(grid, -1, column)
    screen.window.say("<i>Below parity")
    hover(screen.window.line, screen.window.line.rect().center())
    screen.tap(screen.window.line)
    assert ["national best bid and offer" in tip for tip in tips] == [True, True, False, False]
    assert all(tip.startswith("<p><b>Parity</b>") and "<i>" not in tip for tip in tips[2:])
    menu = grid.open_menu(grid.pos())
    next(each for each in menu.actions() if "columns mean" in each.text()).trigger()
    menu.close()
    page = screen.window.findChild(RuleWindow).rules.glossary
    assert page.isVisible()
    assert "NBBO" in [row.name for row in page.grid.rows]


def test_the_rule_browser_explains_a_value_and_has_the_primer(new_screen):
    screen = new_screen("broker")
    screen.choose("Help", "Primer: options, markets and crowds")
    rules = screen.window.findChild(RuleWindow).rules
    assert rules.primer.isVisible()
    screen.tap_tab(rules.tabs, "Rules")
    screen.type(rules.query, "leaps_days")
    assert "Example: A broker calls for a market in a series with more than 274 days" in rules.detail.text()
    assert "In force" not in rules.detail.text()
