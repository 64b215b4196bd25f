"""The end of a SizeQuote: its fills, why each came to that many, and the exchange's word."""

from terminal.views.crowd import sizequote_rows
from terminal.views.crowd.sizequote_rows import FillRow, SizeQuoteRow
from widgets.parts import columns
from widgets.parts.basics import Label, Note
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_STANDING: dict[str, tuple[str, Tone]] = {
    "Pending": ("… Pending: the exchange has not confirmed it yet", "warn"),
    "Confirmed": ("✓ Confirmed by the exchange", "good"),
    "Corrected": ("▲ Not all of it stands as made: see each fill", "bad"),
}


class ReceiptPage(Page):
    def __init__(self, seat: Seat, *, titled: bool = True) -> None:
        super().__init__(seat)
        self.headline, self.standing, self.summary = Label(scale="large"), Label(scale="heading"), Note()
        self.fills: Grid[FillRow] = Grid(
            "SizeQuote fills",
            [
                Column("Trade", lambda row: row.trade),
                Column("With", lambda row: row.contra),
                columns.count("Qty", lambda row: row.qty),
                columns.price("Price", lambda row: row.price),
                Column("Status", lambda row: row.status, str.capitalize),
                Column("Why", lambda row: row.why, stretch=True),
            ],
            lambda row: row.trade,
            empty="Nothing traded.",
            least_rows=2,
        )
        self.why = Note(tone="dim")
        self.fills.picked.connect(seat.redraw)
        for widget in (self.headline, self.standing, self.summary, self.fills, self.why):
            self.body.addWidget(widget)
        self.headline.setVisible(titled)

    def show_for(self, asked: SizeQuoteRow) -> None:
        receipt = self.seat.read(sizequote_rows.receipt, asked.id)
        self.fills.set_rows(receipt.fills)
        row = self.fills.current
        self.why.say(f"{row.contra}: {row.why}. {row.note}" if row else "")
        self.headline.say(asked.headline, asked.side)
        self.standing.say(*_STANDING.get(asked.standing, (f"✕ Cancelled: {receipt.summary}", "warn")))
        self.summary.say(receipt.summary if asked.done_at else "")
