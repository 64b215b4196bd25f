"""The end of a SizeQuote: its fills, why each came to that many, and the exchange's word."""

from terminal.model.clock import stamp_text
from terminal.model.market import opposite
from terminal.model.price import price_text
from terminal.model.trades import Party
from terminal.views.book.market import trade_status
from terminal.views.crowd import sizequote as view
from terminal.views.records import TradeRecord
from widgets.panels.sizequote.working import headline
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


def _contra(trade: TradeRecord) -> Party:
    return trade.event.party(opposite(trade.event.taker or "buy"))


class ReceiptPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.headline, self.standing, self.summary = Label(scale="large"), Label(scale="heading"), Note()
        self.fills: Grid[TradeRecord] = Grid(
            "SizeQuote fills",
            [
                Column("Trade", lambda row: row.event.id),
                Column("With", lambda row: _contra(row).name),
                columns.count("Qty", lambda row: row.event.qty),
                columns.price("Price", lambda row: row.price),
                Column("Status", trade_status, str.capitalize),
                Column("Why", lambda row: _contra(row).why, stretch=True),
            ],
            lambda row: row.event.id,
            empty="Nothing traded.",
            least_rows=4,
        )
        self.why = Note(tone="dim")
        self.fills.picked.connect(seat.redraw)
        for widget in (self.headline, self.standing, self.summary, self.fills, self.why):
            self.body.addWidget(widget)

    def show_for(self, sizequote: view.SizeQuote) -> None:
        asked, done = sizequote.request, sizequote.executed
        self.fills.set_rows(view.receipt(self.seat.day, sizequote))
        row = self.fills.current
        self.why.say(f"{_contra(row).name}: {_contra(row).why}. {row.note}" if row else "")
        self.headline.say(headline(asked) + (f"  at {price_text(done.price)}" if done else ""), asked.side)
        if done is None:
            self.standing.say(f"✕ Cancelled: {sizequote.cancelled.reason if sizequote.cancelled else ''}", "warn")
            self.summary.say("")
            return
        self.standing.say(*_STANDING[view.standing(self.seat.day, sizequote)])
        self.summary.say(
            f"{asked.id} by {asked.broker}, {stamp_text(done.at)}. {view.outcome(self.seat.day, sizequote)}"
        )
