"""Our book in the selected series, by account type."""

from terminal.model.market import SIDES
from terminal.model.series import terms
from terminal.views.book.market import DepthRow, depth, nbbo
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("market", 20), "maker": ("market", 20)}


class DepthPanel(Panel):
    name, title, homes = "depth", "Depth", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.headline, self.detail = Label(scale="heading"), Label(tone="dim")
        self.grid: Grid[DepthRow] = Grid(
            "Depth",
            [
                Column("Side", lambda row: "Bid" if row.side == "buy" else "Ask", tone=lambda row: row.side),
                columns.price("Price", lambda row: row.price, tone=lambda row: row.side),
                columns.count("Cust", lambda row: row.customers or None),
                columns.count("LMM", lambda row: row.lmm or None),
                columns.count("MMs", lambda row: row.makers or None),
                columns.count("B/D", lambda row: row.dealers or None),
                columns.count("Total", lambda row: row.total),
            ],
            lambda row: (row.side, row.price),
            empty="Nothing is booked in this series.",
        )
        self.grid.picked.connect(self.refresh)
        for widget in (self.headline, self.grid, self.detail):
            self.body.addWidget(widget)

    def refresh(self) -> None:
        series = self.seat.series
        if series:
            bids, offers = (self.seat.read(depth, series, side) for side in SIDES)
            self.headline.say(terms(series).short)
            self.grid.set_rows(offers[::-1] + bids)
            row = self.grid.current
            self.detail.say(f"In line: {row.line}" if row else f"NBBO {self.seat.read(nbbo, series)}")
