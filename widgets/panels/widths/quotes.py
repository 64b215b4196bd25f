"""Every maker's quote against its legal width."""

from terminal.views.book.widths import WidthRow, spoken_today, widths_around
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.choices import Choice
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[str, Tone] = {"TOO WIDE": "bad", "Screen only": "warn", "Legal": "good"}
_RELIEFS = {
    "widths.other": "set",
    "widths.double": "double",
    "widths.in_the_money": "in money",
    "widths.half_underlying": "half",
    "widths.fast_multiple": "fast",
}
_HINT = (
    '"Screen only" is legal as an electronic quote, but too wide to speak in the crowd. Select a quote for its rule.'
)


class QuotesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.scope = Choice({"expiry": "This expiry", "series": "This series", "spoken": "Spoken today, every class"})
        self.grid: Grid[WidthRow] = Grid(
            "Quote widths",
            [
                columns.series(lambda row: row.series),
                Column("Maker", lambda row: row.who),
                Column("Via", lambda row: "voice" if row.spoken_at else "screen"),
                columns.clock("Spoken", lambda row: row.spoken_at, hidden=True),
                columns.price("Bid", lambda row: row.quote.price("buy")),
                columns.price("Ask", lambda row: row.quote.price("sell")),
                columns.price("Width", lambda row: row.width),
                columns.price("Limit", lambda row: row.limit.amount),
                columns.price("Crowd", lambda row: row.crowd_limit.amount),
                Column("Verdict", lambda row: row.verdict, tone=lambda row: _TONES[row.verdict]),
                Column("Relief", lambda row: _RELIEFS.get(row.crowd_limit.why.code, "")),
            ],
            lambda row: (row.series, row.who, row.spoken_at is None),
            empty="No maker is quoting here.",
        )
        self.detail = Label(tone="dim")
        self.scope.edited.connect(self.refresh)
        self.grid.picked.connect(self.refresh)
        self.grid.activated.connect(lambda row: seat.select(row.series))
        for widget in (self.scope, self.grid, self.detail):
            self.body.addWidget(widget)

    def refresh(self) -> None:
        if not self.seat.series:
            return
        if self.scope.value() == "spoken":
            rows = self.seat.read(spoken_today)
        else:
            rows = self.seat.read(widths_around, self.seat.series, whole_expiry=self.scope.value() == "expiry")
        self.grid.set_rows(rows)
        self.detail.say(self.grid.current.explained() if self.grid.current else _HINT)
