"""Time and sales."""

from terminal.model.series import terms
from terminal.views.book.market import Tape, explain_trade_to, trade_status
from terminal.views.records import TradeRecord
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.choices import Choice
from widgets.parts.columns import Column, NewestFirst
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("lower_left", 5), "maker": ("lower_left", 20), "official": ("lower_left", 40)}
# One letter wide, to fit a narrow panel. Selecting a trade tells it in words.
_MARKS = {"pending": "…", "confirmed": "", "adjusted": "±", "busted": "✕", "refused": "✕"}


def _mark(trade: TradeRecord) -> str:
    return _MARKS[trade_status(trade)] or ("" if trade.event.venue == "electronic" else "•")


class TapePanel(Panel):
    name, title, homes = "tape", "Time and sales", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.scope = Choice({"all": "All", "class": "This class", "series": "This series"})
        self.grid: Grid[TradeRecord] = Grid(
            "Time and sales",
            [
                Column("Trade", lambda row: int(row.event.id[1:]), "T{}".format, hidden=True),
                columns.clock("Time", lambda row: row.event.at),
                columns.series(lambda row: row.event.series),
                columns.count("Qty", lambda row: row.event.qty),
                columns.price("Price", lambda row: row.price, tone=lambda row: "plain" if row.stands else "bad"),
                Column("", _mark, tone=lambda _: "warn"),
                Column("How", lambda row: row.event.venue, hidden=True),
                Column("Status", trade_status, hidden=True),
            ],
            lambda row: row.event.id,
            empty="Trades appear here as they print.",
        )
        self.detail = Note(tone="dim")
        self.scope.edited.connect(self.refresh)
        self.grid.picked.connect(self.refresh)
        self.grid.activated.connect(lambda row: seat.select(row.event.series))
        for widget in (self.scope, self.grid, self.detail):
            self.body.addWidget(widget)

    def refresh(self) -> None:
        trades, series, root = self.seat.day[Tape].trades, self.seat.series, self.seat.root
        if self.scope.value() == "series":
            trades = [trade for trade in trades if trade.event.series == series]
        elif self.scope.value() == "class":
            trades = [trade for trade in trades if terms(trade.event.series).root == root]
        self.grid.set_rows(NewestFirst(trades))
        row = self.grid.current
        self.detail.say(explain_trade_to(self.seat.day, self.seat.member, row) if row else "")
