"""The option chain: calls, strikes and puts, with our quote beside the NBBO and what each series is worth."""

from collections.abc import Callable
from datetime import date
from typing import Any

from terminal.model.market import SIDES, Side
from terminal.model.price import price_text
from terminal.model.series import Right, strike_text, terms
from terminal.values.rows import SeriesValue
from terminal.views import values
from terminal.views.book import market
from terminal.views.book.market import ChainCell, ChainRow
from terminal.views.book.sheet_rows import own_quote
from terminal.views.broker.ticket import NewOrder
from terminal.views.oversight.official import class_state
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.parts.value_line import ValueLine
from widgets.seat import Seat
from widgets.theme import Look, Tone

_GROUPS: dict[Right, str] = {"C": "CALLS", "P": "PUTS"}
_AGAINST: dict[str, Side] = {"NBB": "sell", "Bid": "sell", "Ask": "buy", "NBO": "buy"}
_HOMES: Homes = {"broker": ("market", 10), "maker": ("market", 10), "official": ("market", 20)}


def _half(right: Right, seat: Seat) -> list[Column[ChainRow]]:
    def column(
        make: Callable[..., Column[Any]], title: str, get: Callable[[ChainCell], Any], **more: Any
    ) -> Column[ChainRow]:
        def shade(row: ChainRow) -> Tone | None:
            return "dim" if right in row.cells and row.cells[right].in_the_money else None

        return make(
            title,
            lambda row: get(row.cells[right]) if right in row.cells else None,
            group=_GROUPS[right],
            **{"shade": shade} | more,
        )

    def ours(side: Side) -> Callable[[ChainRow], Tone]:
        """Lit while we are at the NBBO."""

        def tone(row: ChainRow) -> Tone:
            cell = row.cells[right]
            return side if cell.open and cell.ours.price(side) == cell.nbbo.price(side) else "dim"

        return tone

    def mine(cell: ChainCell) -> str | None:
        quote = seat.read(own_quote, seat.member, cell.series)
        sides = (price_text(price) if (price := quote.price(side)) else "" for side in SIDES)
        return "–".join(sides) if quote.bid_size or quote.ask_size else None

    def marked(side: Side) -> Callable[[ChainRow], Tone | None]:
        """Tinted where the user's own quote is at our best price."""

        def shade(row: ChainRow) -> Tone | None:
            if (cell := row.cells.get(right)) is None:
                return None
            price = seat.read(own_quote, seat.member, cell.series).price(side)
            return "accent" if price and price == cell.ours.price(side) else "dim" if cell.in_the_money else None

        return shade

    def valued(
        title: str, get: Callable[[SeriesValue], Any], show: Callable[[Any], str], **more: Any
    ) -> Column[ChainRow]:
        return column(Column, title, lambda cell: get(seat.values.of(cell.series)), show=show, numeric=True, **more)

    return [
        column(columns.price, "NBB", lambda cell: cell.nbbo.price("buy")),
        column(
            columns.count, "Size", lambda cell: cell.ours.bid_size or None, tone=lambda _: "dim", hidden=Look.handheld
        ),
        column(columns.price, "Bid", lambda cell: cell.ours.price("buy"), tone=ours("buy"), shade=marked("buy")),
        column(columns.price, "Ask", lambda cell: cell.ours.price("sell"), tone=ours("sell"), shade=marked("sell")),
        column(
            columns.count, "Size ", lambda cell: cell.ours.ask_size or None, tone=lambda _: "dim", hidden=Look.handheld
        ),
        column(columns.price, "NBO", lambda cell: cell.nbbo.price("sell")),
        *([column(Column, "Mine", mine, numeric=True, hidden=Look.handheld)] if seat.role == "maker" else []),
        column(columns.price, "Last", lambda cell: cell.last, hidden=True),
        column(columns.count, "Volume", lambda cell: cell.volume or None, hidden=True),
        valued("Worth", lambda row: row.value, values.worth_text, tone=lambda _: "accent", hidden=Look.handheld),
        valued("IV", lambda row: row.iv, values.vol_text, hidden=Look.handheld),
        valued("Δ", lambda row: row.delta, values.delta_text, hidden=Look.handheld),
        valued("Gamma", lambda row: row.gamma, values.greek_text, hidden=True),
        valued("Vega", lambda row: row.vega, values.greek_text, hidden=True),
        valued("Theta", lambda row: row.theta, values.greek_text, hidden=True),
    ]


class ChainPanel(Panel):
    name, title, homes = "chain", "Chain", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.root: Pick[str] = Pick({})
        self.expiry: Pick[date] = Pick({})
        self.root.editor.setAccessibleName("Class")
        self.expiry.editor.setAccessibleName("Expiry")
        self.stock, self.state = Label(scale="heading", wrap=False), Label(wrap=False)
        strike: Column[ChainRow] = Column(
            "Strike", lambda row: row.strike, strike_text, numeric=True, shade=lambda _: "accent"
        )
        self.grid = Grid(
            "Option chain",
            [*_half("C", seat), strike, *_half("P", seat)],
            lambda row: row.strike,
            empty="No series is listed.",
        )
        self.grid.by_group = True
        self.worth = ValueLine(seat)
        self.body.addWidget(Flow(self.root, self.expiry, self.stock, self.state, self.worth.how))
        self.body.addWidget(self.grid)
        self.body.addWidget(self.worth)
        self._shown: tuple[object, ...] = ()
        self._every_column = self.grid.all_columns
        self._fitted: tuple[object, ...] = ()
        self.root.edited.connect(lambda: seat.select_class(self.root.value()))
        self.expiry.edited.connect(lambda: seat.select(market.at_the_money(seat.day, seat.root, self.expiry.value())))
        self.grid.picked.connect(self._picked)
        self.grid.tapped.connect(self._start_order)
        self.grid.activated.connect(self._open)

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
        self.seat.select(row.cells.get(right, next(iter(row.cells.values()))).series)
        self.refresh()

    def _fit(self) -> None:
        """In a narrow panel the sizes give way, since the depth has them too."""
        if (room := (self.grid.width(), self.seat.root, frozenset(self.grid.flipped))) != self._fitted:
            self._fitted = room
            self.grid.set_columns(self._every_column)
        if self.grid.horizontalScrollBar().maximum() and self.grid.all_columns == self._every_column:
            self.grid.set_columns([each for each in self._every_column if each.hidden or each.title.strip() != "Size"])

    def refresh(self) -> None:
        day, series = self.seat.day, self.seat.series
        if not series:
            return
        chosen, option_class = terms(series), day.class_of(series)
        self.root.offer({root: root for root in day.classes})
        self.root.set(chosen.root)
        self.expiry.offer({each: f"{each:%d %b %Y}" for each in market.expiries(day, chosen.root)})
        self.expiry.set(chosen.expiry)
        stock = option_class.underlying
        quote = stock and f"{price_text(stock.last)}   ({price_text(stock.bid)} – {price_text(stock.ask)})"
        inverted = stock is not None and stock.bid > stock.ask > 0
        self.stock.say(f" {quote or 'No underlying quote'}{' inverted' * inverted} ", "warn" if inverted else "plain")
        state = class_state(option_class)
        self.state.say(state, "good" if state == "Open" else "bad" if option_class.halt else "warn")
        self.worth.show_series(series)
        self.grid.set_rows(market.chain(day, chosen.root, chosen.expiry))
        self._fit()
        if self.grid.columns[self.grid.column].group != _GROUPS[chosen.right]:
            groups = [column.group for column in self.grid.columns]
            self.grid.column = groups.index(_GROUPS[chosen.right]) if _GROUPS[chosen.right] in groups else 0
        shown, self._shown = self._shown, (chosen.root, chosen.expiry, self.grid.height())
        self.grid.choose(chosen.strike, centre=shown != self._shown)
