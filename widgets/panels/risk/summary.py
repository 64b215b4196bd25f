"""Profit and risk by account and class, with the hedge that would flatten one."""

from terminal.model.broker.risk import HedgeStock
from terminal.model.price import ZERO, price_text
from terminal.views.broker.risk import ClassRisk
from widgets.panels.risk.tables import class_grid, dollars_text
from widgets.parts.basics import Label, Note
from widgets.parts.form import Form
from widgets.parts.panel import Page
from widgets.seat import Seat


def _trade_text(hedge: HedgeStock, buy: str, sell: str) -> str:
    return f"{buy if hedge.shares > 0 else sell} {abs(hedge.shares):,} {hedge.root}"


class SummaryPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._offered: HedgeStock | None = None
        self._position: object = None
        self.grid = class_grid(one_account=seat.role == "maker")
        self.total = Label(scale="heading", wrap=False)
        self.gaps = Note(tone="warn")
        self.form = Form(seat)
        self.form.put(self.total)
        self.hedge = self.form.action("Hedge", self._hedge, lambda sent: f"You {_trade_text(sent, 'bought', 'sold')}")
        for widget in (self.grid, self.form, self.gaps):
            self.body.addWidget(widget)

    def _hedge(self) -> HedgeStock:
        if self._offered is None:
            raise ValueError(self.grid.required("a class").no_hedge or "There is nothing to hedge")
        return self._offered

    def show_rows(self, rows: list[ClassRisk]) -> None:
        self.grid.set_rows(rows)
        if self.grid.current is None and rows:
            first = next((row for row in rows if row.root == self.seat.root), rows[0])
            self.grid.suggest((first.holder, first.root))
        profits = [row.profit for row in rows if row.profit is not None]
        total = sum(profits, ZERO)
        self.total.say(f"Today {dollars_text(total)}" if profits else "", "bad" if total < 0 else "good")
        gaps = [
            f"{count} {text}"
            for count, text in (
                (sum(row.unvalued for row in rows), "series with no value are left out of the Greeks"),
                (sum(row.unmarked for row in rows), "positions with no price are left out of the profit"),
            )
            if count
        ]
        self.gaps.say(f"▲ {', and '.join(gaps)}" if gaps else "")
        row = self.grid.current
        self.hedge.setVisible(row is not None and self.seat.role != "official")
        position = row and (row.holder, row.root, row.shares, row.hedge is None)
        if position == self._position and self.hedge.underMouse():  # its size must not change under the pointer
            return
        self._position = position
        self._offered = row.hedge if row else None
        if row and row.hedge and row.hedge_price:
            self.hedge.say(f"Hedge: {_trade_text(row.hedge, 'buy', 'sell')} at {price_text(row.hedge_price)}")
        else:
            self.hedge.say("Hedge")
