"""One class's payoff and its grid of moves, before and after a proposed trade. The sums run off the window's thread."""

import time
from collections.abc import Sequence
from functools import partial

from terminal.model.market import Side
from terminal.model.price import DOLLAR, Price, price_text
from terminal.model.series import terms
from terminal.session.turns import turns
from terminal.values.what_if import STOCK_MOVES, VOL_MOVES, Outcomes, Portfolio, WhatIf, proposal, what_if
from terminal.views.broker import risk
from terminal.views.broker.risk import MarkedRow
from widgets.panels.risk.tables import profit_column
from widgets.parts.background import in_background
from widgets.parts.basics import Label
from widgets.parts.choices import Choice, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, SeriesField
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.parts.plot import Plot, Trace
from widgets.seat import Seat

_LEAST_REST = 2.0  # seconds between two runs that only the market has asked for
_REST_PER_WORK = 5

Row = tuple[float, Outcomes]


def _vol_column(vol: float) -> Column[Row]:
    return profit_column(f"Vol {vol * 100:+.0f}" if vol else "Same vol", lambda row: row[1].grid[row[0], vol])


def _points(line: Sequence[tuple[Price, Price]]) -> list[tuple[float, float]]:
    return [(stock / DOLLAR, profit / DOLLAR) for stock, profit in line]


class WhatIfPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.result: WhatIf | None = None
        self._asked: tuple[object, ...] = ()
        self._positions: tuple[object, ...] = ()
        self._working = False
        self._rested = 0.0
        self.side: Choice[Side] = side_field()
        self.qty = NumberField("how many", 7)
        self.kind = Choice({"option": "Contracts", "stock": "Shares"})
        self.series = SeriesField(seat)
        self.price = PriceField(hint="price")
        self.when = Choice({"after": "After", "before": "Before"})
        self.caption = Label(tone="dim")
        self.plot = Plot("Payoff", timed=False)
        self.grid: Grid[Row] = Grid(
            "Moves",
            [Column("Stock", lambda row: row[0], "{:+.0%}".format, numeric=True), *map(_vol_column, VOL_MOVES)],
            lambda row: row[0],
            empty="What each move would gain or lose appears here.",
            least_rows=len(STOCK_MOVES),
        )
        fields = {"Side": self.side, "Quantity": self.qty, "Of": self.kind, "Series": self.series, "Price": self.price}
        for name, field in fields.items():
            field.editor.setAccessibleName(name)
            field.edited.connect(seat.redraw_soon)
        self.when.edited.connect(self._display)
        self.body.addWidget(Flow(*fields.values(), self.when))
        self.body.addWidget(self.caption)
        self.body.addWidget(self.plot, 1)
        self.body.addWidget(self.grid)

    def _trade(self, root: str, stock: Price) -> Portfolio | None:
        if not (qty := (self.qty.optional() or 0) * (1 if self.side.value() == "buy" else -1)):
            return None
        price = self.price.optional()
        if self.kind.value() == "stock":
            return Portfolio(shares=qty, edge=(stock - (price or stock)) * qty)
        row = self.seat.values.of(self.series.value())
        if terms(row.series).root != root:
            raise ValueError(f"Choose a series of {root}")
        if row.value is None:
            raise ValueError(f"{terms(row.series).short} has no value. {row.reason}")
        return proposal(row, qty, price)

    def show_rows(self, rows: Sequence[MarkedRow]) -> None:
        root = self.seat.root
        rows = [row for row in rows if row.held.root == root and row.held.net]
        self.series.setEnabled(self.kind.value() == "option")
        try:
            if not self.seat.link.can.aid:
                raise ValueError("There are no values in an exam")
            if not root or (stock := self.seat.read(risk.stock_of, root)) is None:
                raise ValueError("The stock has no price to move from")
            trade = self._trade(root, stock)
        except ValueError as error:
            self.caption.say(f"✕ {error}", "bad")
            self._positions = self._asked = ()
            self._take(None)
            return
        options = tuple((row.value, row.held.net) for row in rows if row.value)
        held = Portfolio(options, sum(row.held.net for row in rows if not row.held.series))
        left_out = sum(value.value is None for value, _ in options)
        gap = f" {left_out} series with no value are left out." if left_out else ""
        self.caption.say(f"Dollars gained or lost in {root} from {price_text(stock)}.{gap}", "warn" if gap else "dim")
        typed = (self.side.value(), self.kind.value(), self.qty.text(), self.price.text(), trade and self.series.text())
        positions = (root, [row.held for row in rows], typed, left_out, trade is None)
        changed = positions != self._positions
        if self._working or (not changed and (held, trade, stock) == self._asked):
            return
        if not changed and time.monotonic() < self._rested:
            self.seat.redraw_soon()
            return
        self._working = True
        self._positions = positions
        self._asked = (held, trade, stock)
        work = partial(what_if, held, trade, stock, turns.wait_for_frame)
        in_background(self, work, partial(self._done, time.monotonic()), self._failed)

    def _done(self, began: float, result: WhatIf) -> None:
        now = time.monotonic()
        self._working = False
        self._rested = now + max(_LEAST_REST, _REST_PER_WORK * (now - began))
        self._take(result if self._positions else None)
        self.seat.redraw_soon()

    def _failed(self, text: str) -> None:
        self._working = False
        self._take(None)
        self.seat.said.emit(f"✕ {text}", "bad")

    def _take(self, result: WhatIf | None) -> None:
        self.result = result
        self._display()

    def _display(self) -> None:
        result = self.result
        self.when.setVisible(result is not None and result.after is not None)
        if result is None:
            self.grid.set_rows([])
            if self.plot.traces:
                self.plot.draw([])
            return
        shown = result.after if result.after and self.when.value() == "after" else result.before
        self.grid.set_rows([(move, shown) for move in STOCK_MOVES])
        traces = [Trace("Today", _points(result.before.today), "accent", "line")]
        if result.after:
            traces.append(Trace("With the trade", _points(result.after.today), "warn", "line"))
        if result.expiry:
            name = f"On {result.expiry:%d %b}" + ", with the trade" * (shown is result.after)
            traces.append(Trace(name, _points(shown.at_expiry), "dim", "line"))
        self.plot.draw(traces)
