"""The stocks, in the header. Each keeps its place, and a tap selects its class."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from terminal.views.book import chain
from widgets.parts.flash import Flashes
from widgets.parts.sheet import SHADE
from widgets.seat import Seat
from widgets.theme import Look, Tone, colour

_PAD = 4
_Words = tuple[tuple[str, Tone], ...]


def _words(stock: chain.StockRow) -> _Words:
    """A warning takes the change's place, so that nothing moves."""
    tail: tuple[str, Tone] = (stock.change_text, "dim" if not stock.change else "buy" if stock.change > 0 else "sell")
    if stock.halted or stock.inverted:
        tail = ("halted", "bad") if stock.halted else ("inverted", "warn")
    return (f"{stock.root} ", "dim"), (f"{stock.last_text} ", "plain"), tail


class Ticker(QWidget):
    """It takes the header's spare width. Where not all fit, the selected class is among those that do."""

    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self._seat = seat
        self._flashes = Flashes(seat)
        self._slot = 1
        self.places: dict[str, tuple[QRect, _Words, Tone | None]] = {}
        self.setAccessibleName("Stocks")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        seat.changed.connect(self.refresh)

    def _widen(self, stocks: list[chain.StockRow]) -> None:
        """With room for a warning, and it never shrinks."""
        advance = self.fontMetrics().horizontalAdvance
        for stock in stocks:
            needed = advance(f"{stock.root} {stock.last_text} ") + max(advance("inverted"), advance(stock.change_text))
            self._slot = max(self._slot, needed + 2 * _PAD)

    def refresh(self) -> None:
        self._flashes.next_frame()
        stocks = self._seat.read(chain.stocks)
        self._widen(stocks)
        across = self.width() // self._slot
        lines = 2 if across < len(stocks) and not Look.handheld else 1  # a finger needs the whole height
        height = self.height() // lines
        fitting = sorted(stocks, key=lambda each: each.root != self._seat.root)[: across * lines]
        places = {}
        for place, stock in enumerate(each for each in stocks if each in fitting):
            flash = self._flashes.tone(stock.root, stock.quote.last if stock.quote else None)
            rect = QRect(place // lines * self._slot, place % lines * height, self._slot, height)
            places[stock.root] = (rect, _words(stock), flash)
        if places != self.places:
            self.places = places
            self.setAccessibleDescription(", ".join("".join(text for text, _ in each[1]) for each in places.values()))
            self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if root := next((root for root, each in self.places.items() if each[0].contains(point)), ""):
            self._seat.select_class(root)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for rect, words, flash in self.places.values():
                if flash:
                    painter.fillRect(rect.adjusted(2, 0, -2, 0), colour(flash, SHADE))
                left = _PAD
                for text, tone in words:
                    painter.setPen(colour(tone))
                    painter.drawText(rect.adjusted(left, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
                    left += self.fontMetrics().horizontalAdvance(text)
