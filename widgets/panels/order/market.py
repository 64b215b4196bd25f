"""The market of the order in hand, and what it is worth."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from terminal.model.crowd.spreads import Leg
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.views.broker.ticket import MarketRow, worth_line
from widgets.parts.basics import Label, across, down
from widgets.seat import Seat
from widgets.theme import Look

_FLASH_MS = 700


class _Price(Label):
    """Green for a moment when it rises, and red when it falls."""

    def __init__(self) -> None:
        super().__init__(scale="huge", wrap=False)
        self._shown: tuple[object, Price | None] = (None, None)
        self._flash = QTimer(self, singleShot=True, interval=_FLASH_MS)
        self._flash.timeout.connect(lambda: self.say(self.text(), "plain"))

    def show_price(self, of: object, price: Price | None) -> None:
        (was_of, was), self._shown = self._shown, (of, price)
        self.say("—" if price is None else price_text(price))
        if was_of == of and price is not None and was is not None and price != was:
            self.say(self.text(), "good" if price > was else "bad")
            self._flash.start()


class MarketLine(QWidget):
    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self._seat = seat
        self.bid, self.ask = _Price(), _Price()
        self.bid_size, self.ask_size = Label(tone="dim", wrap=False), Label(tone="dim", wrap=False)
        self.worth, self.ours = Label(tone="accent"), Label(tone="dim")
        self.progress = Label(tone="dim")  # of the order, for its owner to fill in
        self._beside = down(self.ours, self.progress)
        row = QHBoxLayout()
        row.setSpacing(4)
        dash = Label("–", "dim", scale="large", wrap=False)
        parts: tuple[QWidget, ...] = (self.bid, self.bid_size, dash, self.ask, self.ask_size)
        if Look.handheld:  # a price must never be cut to make room for its size
            parts = (self.bid, dash, self.ask)
        for part in parts:
            row.addWidget(part, 0, Qt.AlignmentFlag.AlignVCenter)
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(0)
        body.addLayout(row)
        if Look.handheld:
            row.addStretch()
            body.addWidget(across(self.bid_size, self.ask_size, stretch=self.ask_size))
            self.bid_size.setMinimumWidth(Look.text * 5)
            self._beside.setParent(self)
            self._beside.hide()
        else:
            row.addSpacing(12)
            row.addWidget(self._beside, 1)
        body.addWidget(self.worth)

    def text(self) -> str:
        return f"{self.bid.text()} {self.bid_size.text()} – {self.ask.text()} {self.ask_size.text()}"

    def show_market(self, market: MarketRow, series: Series, legs: tuple[Leg, ...]) -> None:
        self.bid.show_price((series, legs), market.bid)
        self.ask.show_price((series, legs), market.ask)
        self.bid_size.say(f"×{market.bid_size:,}" if market.bid_size else "")
        self.ask_size.say(f"×{market.ask_size:,}" if market.ask_size else "")
        seat = self._seat
        self.worth.say(seat.read(worth_line, seat.values.of, series, legs, brief=Look.handheld) if series else "")
        self.ours.say(market.ours or ("The net of the legs' national markets" if legs else ""))
        self.setAccessibleName(f"NBBO {self.text()}")
