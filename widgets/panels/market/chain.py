"""The option chain: calls, strikes and puts, with our quote beside the NBBO, the user's own orders, and values."""

from collections.abc import Callable
from datetime import date
from typing import Any

from terminal.model.market import Side
from terminal.model.price import Price, price_text
from terminal.model.series import Right, Series, expiry_text, strike_text, terms
from terminal.values.rows import SeriesValue
from terminal.views import values
from terminal.views.book import chain, market
from terminal.views.book.chain import ChainCell, ChainRow
from terminal.views.broker.ticket import NewOrder
from widgets.parts import columns
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.flash import Flashes
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.parts.value_line import ValueLine
from widgets.seat import Seat
from widgets.theme import Look, Tone

_GROUPS: dict[Right, str] = {"C": "CALLS", "P": "PUTS"}
_AGAINST: dict[str, Side] = {"NBB": "sell", "Bid": "sell", "Ask": "buy", "NBO": "buy"}
# In a narrow panel these give way, in turn. The depth and the line under the chain have them for one series.
_SPARE = ("Size", "Worth", "IV", "Δ", "Vol", "Last")
_HOMES: Homes = {"broker": ("market", 10), "maker": ("market", 10), "official": ("market", 20)}


def _orders_text(sides: dict[Side, int]) -> str | None:
    return " ".join(f"{side[0].upper()}{qty:,}" for side, qty in sorted(sides.items())) or None


class ChainPanel(Panel):
    name, title, homes = "chain", "Chain", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._cells: dict[Series, ChainCell | None] = {}  # of this frame
        self._orders: dict[Series, dict[Side, int]] = {}
        self._flashes = Flashes(seat)
        self._near: tuple[str, set[tuple[date, Price]]] = ("", set())
        self._shown: tuple[object, ...] = ()
        self._picked_series = ""
        self._fitted: tuple[object, ...] = ()
        self._given_way = 0
        self.root: Pick[str] = Pick({})
        self.expiry: Pick[date] = Pick({})
        self.root.editor.setAccessibleName("Class")
        self.expiry.editor.setAccessibleName("Expiry")
        self.months = Button("All months", self._toggle_months, repeats=True)
        self.months.setCheckable(True)
        self.stock = Label(scale="heading", wrap=False)
        self.state = Label(wrap=False)
        strike: Column[ChainRow] = Column(
            "Strike", lambda row: (row.expiry, row.strike), self._strike_text, numeric=True, shade=lambda _: "accent"
        )
        self._every_column = [*self._half("C"), strike, *self._half("P")]
        self.grid = Grid(
            "Chain", self._every_column, lambda row: (row.expiry, row.strike), empty="No series is listed."
        )
        self.grid.by_group = True
        # In older settings these mean that the user asked for the column, which is now there from the start.
        self.grid.flipped -= {f"{group} Last" for group in _GROUPS.values()}
        self.worth = ValueLine(seat)
        self.body.addWidget(Flow(self.root, self.expiry, self.months, self.stock, self.state, self.worth.how))
        self.body.addWidget(self.grid)
        self.body.addWidget(self.worth)
        self.root.edited.connect(lambda: seat.select_class(self.root.value()))
        self.expiry.edited.connect(lambda: seat.select(seat.read(market.at_the_money, seat.root, self.expiry.value())))
        self.grid.picked.connect(self._picked)
        self.grid.tapped.connect(self._start_order)
        self.grid.activated.connect(self._open)

    def _strike_text(self, key: tuple[date, Price]) -> str:
        month = f"{expiry_text(key[0])} " if self.months.isChecked() else ""
        return month + strike_text(key[1])

    def _cell(self, row: ChainRow, right: Right) -> ChainCell | None:
        series = row.series.get(right)
        if series and series not in self._cells:
            self._cells[series] = self.seat.read(chain.cell, self.seat.member, series)
        return self._cells[series] if series else None

    def _half(self, right: Right) -> list[Column[ChainRow]]:
        def of(get: Callable[[ChainCell], Any]) -> Callable[[ChainRow], Any]:
            return lambda row: get(cell) if (cell := self._cell(row, right)) else None

        def in_the_money(cell: ChainCell) -> Tone | None:
            return "dim" if cell.in_the_money else None

        def column(
            make: Callable[..., Column[Any]], title: str, get: Callable[[ChainCell], Any], **more: Any
        ) -> Column[ChainRow]:
            return make(title, of(get), group=_GROUPS[right], shade=of(more.pop("shade", in_the_money)), **more)

        def price(title: str, get: Callable[[ChainCell], Price | None], **more: Any) -> Column[ChainRow]:
            resting = more.pop("shade", in_the_money)

            def shade(cell: ChainCell) -> Tone | None:
                return self._flashes.tone((cell.series, title), get(cell)) or resting(cell)

            return column(columns.price, title, get, shade=shade, **more)

        def ours(title: str, side: Side) -> Column[ChainRow]:
            """Lit while we are at the NBBO, and tinted while the user's own quote is in it."""

            def tone(cell: ChainCell) -> Tone:
                return side if cell.open and cell.ours.price(side) == cell.nbbo.price(side) else "dim"

            def shade(cell: ChainCell) -> Tone | None:
                mine = cell.my_quote.price(side)
                return "accent" if mine and mine == cell.ours.price(side) else in_the_money(cell)

            return price(title, lambda cell: cell.ours.price(side), tone=of(tone), shade=shade)

        def mine(cell: ChainCell) -> str | None:
            bid, ask = cell.my_quote.price("buy"), cell.my_quote.price("sell")
            quote = "–".join(price_text(each) if each else "" for each in (bid, ask)) if bid or ask else None
            return " ".join(filter(None, (quote, _orders_text(self._orders.get(cell.series, {}))))) or None

        def valued(
            title: str, get: Callable[[SeriesValue], Any], show: Callable[[Any], str], **more: Any
        ) -> Column[ChainRow]:
            value_of = self.seat.values.of
            return column(Column, title, lambda cell: get(value_of(cell.series)), show=show, numeric=True, **more)

        small = Look.handheld
        own = [column(Column, "Mine", mine, numeric=True, tone=lambda _: "warn")] * (self.seat.role != "official")
        return [
            price("NBB", lambda cell: cell.nbbo.price("buy")),
            column(columns.count, "Size", lambda cell: cell.ours.bid_size or None, tone=lambda _: "dim", hidden=small),
            ours("Bid", "buy"),
            ours("Ask", "sell"),
            column(columns.count, "Size ", lambda cell: cell.ours.ask_size or None, tone=lambda _: "dim", hidden=small),
            price("NBO", lambda cell: cell.nbbo.price("sell")),
            price("Last", lambda cell: cell.last),
            column(columns.count, "Vol", lambda cell: cell.volume or None, tone=lambda _: "dim"),
            *own,
            valued("Worth", lambda row: row.value, values.worth_text, tone=lambda _: "accent", hidden=small),
            valued("IV", lambda row: row.iv, values.vol_text, hidden=small),
            valued("Δ", lambda row: row.delta, values.delta_text, hidden=small),
            valued("Gamma", lambda row: row.gamma, values.greek_text, hidden=True),
            valued("Vega", lambda row: row.vega, values.greek_text, hidden=True),
            valued("Theta", lambda row: row.theta, values.greek_text, hidden=True),
        ]

    def _open(self) -> None:
        if self.seat.role == "maker":
            self.seat.show("quote", self.seat.series)
        else:
            self.seat.show("order", NewOrder())

    def _start_order(self, row: ChainRow) -> None:
        """A broker's tap on a bid starts a sale at that price, and one on an offer a purchase."""
        column = self.grid.columns[self.grid.column]
        if self.seat.role == "broker" and (side := _AGAINST.get(column.title)) and (price := column.get(row)):
            self.seat.show("order", NewOrder(series=self.seat.series, side=side, price=price))

    def _picked(self, row: ChainRow) -> None:
        group = self.grid.columns[self.grid.column].group
        right = next((right for right, title in _GROUPS.items() if title == group), terms(self.seat.series).right)
        self._picked_series = row.series.get(right, next(iter(row.series.values())))
        self.seat.select(self._picked_series)
        self.refresh()

    def _toggle_months(self) -> None:
        self._near = ("", set())
        self.refresh()

    def _rows(self, root: str, expiry: date, strike: Price) -> list[ChainRow]:
        """With all months, a strike that has been shown stays, so that the stock moves no row."""
        if not self.months.isChecked():
            return self.seat.read(chain.rows, root, expiry)
        if self._near[0] != root:
            self._near = (root, self.seat.read(chain.near_the_money, root))
        near = self._near[1]
        near.update([(expiry, strike)], ((each.expiry, each.strike) for each in map(terms, self._orders)))
        return [row for row in self.seat.read(chain.rows, root) if (row.expiry, row.strike) in near]

    def _fit(self) -> None:
        if (room := (self.grid.width(), self.seat.root, frozenset(self.grid.flipped))) != self._fitted:
            self._fitted = room
            self._given_way = 0
            self.grid.set_columns(self._every_column)
        while self.grid.horizontalScrollBar().maximum() and self._given_way < len(_SPARE):
            self._given_way += 1
            gone = _SPARE[: self._given_way]
            self.grid.set_columns(
                [each for each in self._every_column if each.hidden or each.title.strip() not in gone]
            )

    def _show_stock(self, root: str) -> None:
        stock, status = self.seat.read(chain.stock, root), self.seat.read(chain.status, root)
        text = "No underlying quote"
        if quote := stock.quote:
            sides = f"  ({price_text(quote.bid)} – {price_text(quote.ask)})"
            text = f"{stock.last_text} {stock.change_text}{sides * (stock.inverted or not Look.handheld)}"
        self.stock.say(f" {text}{' inverted' * stock.inverted} ", "warn" if stock.inverted else "plain")
        self.state.say(status, "good" if status == "Open" else "bad" if stock.halted else "warn")

    def refresh(self) -> None:
        seat, series = self.seat, self.seat.series
        if not series:
            self.grid.set_rows([])
            return
        chosen = terms(series)
        expiries = seat.read(market.expiries, chosen.root)
        self._cells = {}
        self._orders = seat.read(chain.my_orders, seat.member, chosen.root)
        self._flashes.next_frame()
        self.root.offer({each.root: each.root for each in seat.read(chain.stocks)})
        self.root.set(chosen.root)
        self.expiry.offer({each: f"{each:%d %b %Y}" for each in expiries})
        self.expiry.set(chosen.expiry)
        self._show_stock(chosen.root)
        self.worth.show_series(series)
        self.grid.set_rows(self._rows(chosen.root, chosen.expiry, chosen.strike))
        self._fit()
        if self.grid.columns[self.grid.column].group != _GROUPS[chosen.right]:
            groups = [column.group for column in self.grid.columns]
            self.grid.column = groups.index(_GROUPS[chosen.right]) if _GROUPS[chosen.right] in groups else 0
        shown = self._shown
        self._shown = (chosen.root, self.months.isChecked() or chosen.expiry, self.grid.height())
        # A row that was tapped stays under the finger when only the table's height has changed.
        moved = shown[:2] != self._shown[:2] or (shown != self._shown and series != self._picked_series)
        self.grid.choose((chosen.expiry, chosen.strike), centre=moved)
