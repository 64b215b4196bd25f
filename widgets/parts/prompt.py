"""A strip above the panels that says what to do next. It covers nothing, and disables nothing."""

from PySide6.QtWidgets import QBoxLayout, QMainWindow

from widgets.parts.basics import Button, Card, Label, Note, across, down
from widgets.theme import Look


class Prompt(Card):
    def __init__(self, window: QMainWindow, *buttons: Button) -> None:
        super().__init__()
        self.setProperty("chosen", True)
        self.title, self.text, self.aside = Label(tone="accent", scale="heading"), Label(), Note()
        if Look.handheld:
            self.body.addWidget(down(across(self.title, *buttons, stretch=self.title), self.text, self.aside))
        else:
            words = down(self.title, self.text, self.aside)
            self.body.addWidget(across(words, *buttons, stretch=words))
        column = centre.layout() if (centre := window.centralWidget()) else None
        assert isinstance(column, QBoxLayout)
        column.setStretch(column.count() - 1, 1)
        column.insertWidget(0, self)
