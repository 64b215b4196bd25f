"""Opens the rule browser beside the work in hand: on a tapped citation, or on F1 for those in the focused panel."""

from PySide6.QtWidgets import QApplication, QDialog, QScrollArea, QVBoxLayout, QWidget

from terminal.views.rules import citations
from widgets.panels.rules import RulesPanel
from widgets.parts.basics import Button, Label
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel
from widgets.window import Window


class RuleWindow(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Rules")
        self.rules = RulesPanel(window.seat)
        frame = QScrollArea()
        frame.setWidgetResizable(True)
        frame.setFrameShape(QScrollArea.Shape.NoFrame)
        frame.setWidget(self.rules)
        body = QVBoxLayout(self)
        body.addWidget(frame)
        body.addWidget(Button("Close", self.close))
        self.resize(min(720, window.width()), min(560, window.height()))


def _in_sight() -> list[str]:
    panel: QWidget | None = QApplication.focusWidget()
    found = panel.citations() if isinstance(panel, Grid) else []
    while panel is not None and not isinstance(panel, Panel):
        panel = panel.parentWidget()
    for label in panel.findChildren(Label) if panel else ():
        found += citations(label.text()) if label.isVisible() else []
    return list(dict.fromkeys(found))


def install(window: Window) -> None:
    def show(cited: list[str]) -> None:
        browser = window.findChild(RuleWindow) or RuleWindow(window)
        browser.rules.take(", ".join(cited))
        browser.show()
        browser.raise_()
        browser.activateWindow()

    window.seat.cited.connect(show)
    window.add_action("Help", "&Rules in sight", lambda: show(_in_sight()), "F1")
    window.add_action("Help", "&Glossary", lambda: show(["glossary"]), "Shift+F1")
    window.add_action("Help", "&Primer: options, markets and crowds", lambda: show(["primer"]))
