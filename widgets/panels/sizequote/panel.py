"""The day's SizeQuotes, and the chosen one: to answer, to watch, or its receipt."""

from terminal.views.broker.ticket import NewOrder
from terminal.views.crowd import sizequote_rows
from terminal.views.crowd.sizequote_rows import SizeQuoteRow
from widgets.panels.sizequote.receipt import ReceiptPage
from widgets.panels.sizequote.working import WorkingPage
from widgets.parts import columns
from widgets.parts.basics import Button, across, heading
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"maker": ("work", 30)}


class SizeQuotePanel(Panel):
    name, title, homes = "sizequote", "SizeQuote", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        mine = (row.id for row in seat.read(sizequote_rows.today) if row.open and row.broker == seat.member)
        self._shown = next(mine, "")
        self.working, self.receipt = WorkingPage(seat), ReceiptPage(seat)
        self.list: Grid[SizeQuoteRow] = Grid(
            "SizeQuotes",
            [
                columns.clock("Asked", lambda row: row.at),
                Column("Broker", lambda row: row.broker),
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.qty),
                columns.series(lambda row: row.series),
                columns.price("Best", lambda row: row.best),
                columns.price("Done at", lambda row: row.done_at),
                Column("Status", lambda row: row.standing, stretch=True),
            ],
            lambda row: row.id,
            empty="A broker's request for a SizeQuote appears here.",
        )
        self.new = Button("New SizeQuote", lambda: seat.show("order", NewOrder(way="sizequote")))
        caption = heading("Today's SizeQuotes: tap one to open it")
        self.body.addWidget(self.working, 2)
        self.body.addWidget(self.receipt, 2)
        self.body.addWidget(across(caption, self.new, stretch=caption))
        self.body.addWidget(self.list, 1)
        self.new.setVisible(seat.role == "broker")
        self.list.picked.connect(lambda row: self.take(row.id))

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return 0 if seat.role == "official" else len(seat.read(sizequote_rows.unanswered, seat.member))

    def take(self, subject: object) -> None:
        """A SizeQuote's id."""
        self._shown = str(subject)
        self.refresh()

    def refresh(self) -> None:
        seat = self.seat
        shown = seat.read(sizequote_rows.one, self._shown)
        if shown is None and seat.role == "maker" and (waiting := seat.read(sizequote_rows.unanswered, seat.member)):
            self._shown = waiting[0]
            shown = seat.read(sizequote_rows.one, self._shown)
        self.working.setVisible(bool(shown and shown.open))
        self.receipt.setVisible(bool(shown and not shown.open))
        if shown:
            (self.working if shown.open else self.receipt).show_for(shown)
        self.list.set_rows(seat.read(sizequote_rows.today))
        self.list.choose(shown.id if shown else None)
