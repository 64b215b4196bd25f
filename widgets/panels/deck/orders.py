"""The deck's rows: a table at a desk, and cards on a handheld."""

from collections.abc import Sequence

from PySide6.QtCore import QElapsedTimer, QRect, Qt
from PySide6.QtGui import QFont, QMouseEvent, QPainter

from terminal.model.book.orders import limit_text
from terminal.model.clock import span_text
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import price_text
from terminal.views.broker.deck import Stage
from terminal.views.broker.deck_lines import DeckLine
from widgets.parts import columns
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.sheet import Cell
from widgets.seat import Seat
from widgets.theme import Look, Tone, colour

_LONGEST = 23
_STILL_MS = 2000  # after a touch, for which the rows keep their places
_TONES: dict[Stage, Tone] = {
    "agreed": "warn",
    "owed": "bad",
    "unclaimed": "warn",
    "new": "accent",
    "passed": "dim",
    "done": "dim",
}


def _tone(line: DeckLine) -> Tone:
    return "bad" if line.late else _TONES.get(line.stage, "plain")


def _away(line: DeckLine) -> str:
    if line.marketable:
        return "● now"
    return "" if line.finished or line.away is None else price_text(line.away)


def _market(line: DeckLine) -> str | None:
    """Tight, unless a minus sign would run into the dash."""
    text = str(line.market)
    return None if line.finished else text if " -" in text else text.replace(" ", "")


def _done(line: DeckLine) -> str:
    return "" if line.average is None else f"{line.done:,}@{price_text(line.average)}"


def _shortened(what: str) -> str:
    """One long spread must not push the other columns out of sight. The order in hand names it whole."""
    return what if len(what) <= _LONGEST else f"{what[: _LONGEST - 1]}…"


def _columns(seat: Seat) -> list[Column[DeckLine]]:
    return [
        columns.side(lambda line: line.terms.side),
        columns.count("Left", lambda line: line.terms.qty),
        Column("What", lambda line: line.what, _shortened),
        Column("Limit", lambda line: (line.limit is None, line.limit), lambda at: limit_text(at[1]), numeric=True),
        Column("NBBO", _market, numeric=True),
        Column("Away", _away, numeric=True, shade=lambda line: "good" if line.marketable else None),
        Column("Done", _done, numeric=True),
        Column("Next", lambda line: line.next_step, tone=_tone, stretch=True),
        Column("Client", lambda line: line.terms.client or ACCOUNT_TITLES[line.terms.account]),
        Column("Age", lambda line: None if line.finished else seat.now - line.received, span_text, numeric=True),
        Column("Status", lambda line: line.status, tone=_tone, hidden=True),
        columns.count("Qty", lambda line: line.size, hidden=True),
        Column("Order", lambda line: line.id, hidden=True),
        Column("Account", lambda line: ACCOUNT_TITLES[line.terms.account], hidden=True),
        Column("Position", lambda line: "roll" if line.roll else line.terms.position, str.capitalize, hidden=True),
        Column("Give-up", lambda line: line.terms.give_up, hidden=True),
        Column("CMTA", lambda line: line.terms.cmta, hidden=True),
        Column("Instructions", lambda line: line.instructions, hidden=True),
        columns.clock("Received", lambda line: line.received, hidden=True),
        columns.clock("Represented", lambda line: line.represented, hidden=True),
        columns.clock("Executed", lambda line: line.executed, hidden=True),
        columns.clock("Reported", lambda line: line.reported, hidden=True),
        Column("Executed by", lambda line: line.executed_by, hidden=True),
    ]


class DeckGrid(Grid[DeckLine]):
    def __init__(self, seat: Seat) -> None:
        empty = "Orders routed to you appear here. Key one with New order."
        super().__init__("Orders in the deck", _columns(seat), lambda line: line.id, empty=empty, least_rows=3)
        self._seat = seat
        self._touched = QElapsedTimer()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._touched.start()
        super().mousePressEvent(event)

    def show_lines(self, lines: Sequence[DeckLine]) -> None:
        """Under the pointer or a finger the rows keep their places, and new ones join at the end."""
        touched = self._touched.isValid() and not self._touched.hasExpired(_STILL_MS)
        if touched or (self.viewport().underMouse() and not Look.handheld):
            places = {line.id: place for place, line in enumerate(self.rows)}
            lines = sorted(lines, key=lambda line: places.get(line.id, len(places)))
            self._seat.redraw_soon()
        bar, place = self.verticalScrollBar(), self.verticalScrollBar().value()
        self.set_rows(lines)
        if self.current and self.current.finished:  # following it to the end would hide the pressing orders
            bar.setValue(place)


class DeckCards(DeckGrid):
    @property
    def row_height(self) -> int:
        return Look.text * 5

    @property
    def header_height(self) -> int:
        return 0

    def _place(self, widths: list[int], room: int) -> None:
        self._cells = [(0, room, 0, self.row_height)] * len(widths)

    def _paint_header(self, painter: QPainter) -> None:
        """Cards have none."""

    def _paint_row(self, painter: QPainter, index: int, cells: list[Cell]) -> None:
        line = self.rows[index]
        top = index * self.row_height - self.verticalScrollBar().value()
        card = QRect(3, top + 3, self.viewport().width() - 7, self.row_height - 5)
        painter.setPen(colour("good" if line.marketable else "line"))
        painter.setBrush(colour("selection" if index == self.index else "raised"))
        painter.drawRoundedRect(card, 6, 6)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        away = "● marketable" if line.marketable else _away(line) and f"{_away(line)} away"
        age = "" if line.finished else span_text(self._seat.now - line.received)
        facts = (line.terms.client or ACCOUNT_TITLES[line.terms.account], line.instructions, _done(line), age)
        texts: list[tuple[str, Tone, str, Tone]] = [
            (line.headline, "dim" if line.finished else line.terms.side, "", "plain"),
            ("" if line.finished else str(line.market), "plain", away, "good" if line.marketable else "dim"),
            (" · ".join(filter(None, facts)), "dim", line.next_step, _tone(line)),
        ]
        height = (card.height() - 4) // len(texts)
        for place, (left, left_tone, right, right_tone) in enumerate(texts):
            font = QFont(self.font())
            font.setBold(place < 2)
            painter.setFont(font)
            rect = QRect(card.left() + 8, card.top() + 2 + place * height, card.width() - 16, height)
            room = rect.width() - painter.fontMetrics().horizontalAdvance(f"  {right}")
            painter.setPen(colour(left_tone))
            shown = painter.fontMetrics().elidedText(left, Qt.TextElideMode.ElideRight, room)
            painter.drawText(rect, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter, shown)
            painter.setPen(colour(right_tone))
            painter.drawText(rect, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, right)
