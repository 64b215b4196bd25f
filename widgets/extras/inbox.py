"""Keeps the inbox in sight whatever panel is open: its count in the header, and its newest line in the status bar."""

from typing import TYPE_CHECKING

from terminal.views.inbox.news import headline, news_count
from widgets.panels.inbox import InboxPanel
from widgets.parts.basics import Button

if TYPE_CHECKING:
    from widgets.window import Window


class InboxButton(Button):
    def __init__(self, window: "Window") -> None:
        super().__init__("Inbox", lambda: window.show_panel("inbox"))
        self._window = window
        self._seat = window.seat
        self._mark_read()
        window.header.add_button(self).setVisible(not window.handheld)  # a handheld has it under the thumb
        self._seat.changed.connect(self._count)
        self._seat.heard.connect(self._announce)
        self._seat.replaced.connect(self._mark_read)

    def _mark_read(self) -> None:
        self._announced = self._seat.read(news_count)

    def _count(self) -> None:
        count = InboxPanel.waiting(self._seat)
        self.say(f"Inbox {count}", "warn" if count else "plain")

    def _announce(self) -> None:
        if latest := self._seat.read(headline, self._seat.member, self._announced):
            self._window.say(latest.text, latest.mood)
        self._mark_read()


def install(window: "Window") -> None:
    InboxButton(window)
    window.add_action("View", "&Inbox", lambda: window.show_panel("inbox"), "Ctrl+I")
