"""A striped frame round the whole window, and a bar with what is at stake and the way out."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from terminal.model.base import Event, Rejected
from terminal.model.venue import CancelAll, DifferenceFound, FeedChanged, LinkChanged
from terminal.session.venue_link import reaches_venue
from terminal.views.venue import attention, exposure, session_rows
from widgets.parts.basics import Button, Label, across, down
from widgets.theme import Tone, colour
from widgets.window import Window

_THICK = 6
_ALARM = QColor("#e01b24")  # the same in every theme


class Frame(QWidget):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        window.setContentsMargins(_THICK, _THICK, _THICK, _THICK)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show) and isinstance(watched, QWidget):
            whole = watched.rect()
            self.setGeometry(whole)
            self.setMask(QRegion(whole) - QRegion(whole.adjusted(_THICK, _THICK, -_THICK, -_THICK)))
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), _ALARM)
        painter.fillRect(self.rect(), QBrush(colour("window"), Qt.BrushStyle.BDiagPattern))


class LiveBar(QToolBar):
    def __init__(self, window: Window) -> None:
        super().__init__("Live")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self._window, self._seat, link = window, window.seat, window.seat.link
        name = link.venue_title if reaches_venue(link) else ""
        window.setWindowTitle(f"Floor Terminal — LIVE — {name}")
        small = window.handheld
        self.title = Label(name.rpartition(" · ")[2] if small else f"LIVE · {name}", "bad", scale="heading", wrap=False)
        self.state = Label(wrap=small)
        self.state.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.review = Button("", lambda: self._seat.show("venue", "attention"), tone="warn", primary=True)
        self.cancel = Button("Cancel all" if small else "Cancel all (F12)", self.cancel_all, tone="bad", primary=True)
        self.cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # so that Enter never lands on it
        # One widget, so that the toolbar can never fold the button away, and the button never moves.
        if small:
            row = down(across(self.title, self.review, self.cancel, stretch=self.title), self.state)
        else:
            row = across(self.title, self.state, self.review, self.cancel, stretch=self.state)
        row.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(row)
        self._listed = bool(self._seat.series)
        self._seat.changed.connect(self._refresh)
        self._seat.heard.connect(self._announce)
        self._refresh()

    def cancel_all(self) -> None:
        orders, quotes = self._seat.read(exposure)

        def answered(refusal: Rejected | None) -> None:
            if refusal:
                self._window.say(f"✕ {refusal.reason}. Telephone the venue to cancel.", "bad")
            elif orders or quotes:
                self._window.say(f"Cancelling {_counted(orders, quotes)}: each works until the venue confirms.", "warn")
            else:
                self._window.say("This terminal has no order or quote at the venue.")

        self._seat.send(CancelAll(by=self._seat.member), answered)

    def _announce(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, LinkChanged | FeedChanged):
                self._window.say(event.audit_text(), "good" if event.up else "bad")
            elif isinstance(event, DifferenceFound):
                self._window.say(f"▲ {event.audit_text()}", "warn")

    def _refresh(self) -> None:
        seat, status = self._seat, self._seat.link.status
        held = f"At the venue: {_counted(*seat.read(exposure))}"
        feeds = seat.read(session_rows)[1:]
        ailing = [
            f"✕ {row.title} is DOWN" if row.health == "bad" else f"▲ {row.text}"
            for row in feeds
            if row.health != "good"
        ]
        if not status.up:
            self.state.say(f"✕ LINK DOWN, nothing is sent: {status.text}", "bad")
        else:
            tone: Tone = "bad" if any(row.health == "bad" for row in feeds) else "warn" if ailing else "dim"
            self.state.say(".  ".join([*ailing, held]), tone)
        due = seat.read(attention)
        counts = {"unknown": due.unknown, "to review": due.differences, "to report": due.by_hand}
        named = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
        self.review.say(f"▲ {due.total if self._window.handheld else named}")
        self.review.setVisible(bool(named))
        if not self._listed and self._seat.series:  # the panels were built before the venue listed anything
            self._listed = True
            self._seat.selected.emit(self._seat.series)


def _counted(orders: int, quotes: int) -> str:
    return f"{orders} order{'s' * (orders != 1)} and {quotes} quote{'s' * (quotes != 1)}"
