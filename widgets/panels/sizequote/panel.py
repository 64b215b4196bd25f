"""The SizeQuote panel shows one step at a time, above a list of the day's requests."""

from terminal.model.series import terms
from terminal.views.crowd.sizequote import SizeQuote, SizeQuotes, large_orders, standing
from terminal.views.records import OrderRecord
from widgets.panels.sizequote.receipt import ReceiptPage
from widgets.panels.sizequote.request import RequestPage
from widgets.panels.sizequote.working import WorkingPage
from widgets.parts import columns
from widgets.parts.basics import Button, across, heading
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Look

_HOMES: Homes = {"broker": ("work", 10), "maker": ("work", 30), "official": ("lower_left", 70)}


def _unanswered(seat: Seat) -> list[SizeQuote]:
    member = seat.day.members[seat.member]
    return [
        each
        for each in seat.day[SizeQuotes].open.values()
        if seat.member not in each.responses and member.at_post(terms(each.request.series).root)
    ]


class SizeQuotePanel(Panel):
    name, title, homes = "sizequote", "SizeQuote", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        mine = (each for each in seat.day[SizeQuotes].open.values() if each.request.broker == seat.member)
        self._shown = next(mine, None)  # after a restart, straight back to the request in hand
        self.request, self.working, self.receipt = RequestPage(seat), WorkingPage(seat), ReceiptPage(seat)
        self.list: Grid[SizeQuote] = Grid(
            "SizeQuotes",
            [
                columns.clock("Asked", lambda row: row.request.at),
                Column("Broker", lambda row: row.request.broker),
                columns.side(lambda row: row.request.side),
                columns.count("Qty", lambda row: row.request.qty),
                columns.series(lambda row: row.request.series),
                columns.price("Best", lambda row: row.best),
                columns.price("Done at", lambda row: row.executed and row.executed.price),
                Column("Status", lambda row: standing(seat.day, row), stretch=True),
            ],
            lambda row: row.request.id,
            empty="A broker's request for a SizeQuote appears here.",
        )
        self.back = Button("All SizeQuotes", lambda: self._open(None))
        self.new = Button("New SizeQuote", self._start_afresh)
        self._caption = heading("Today's SizeQuotes")
        self._top = across(self._caption, self.back, self.new, stretch=self._caption)
        if not Look.handheld:
            self.body.addWidget(self._top)
        for page in (self.request, self.working, self.receipt):
            self.body.addWidget(page, 1)
        self._list_caption = heading("Today's SizeQuotes: tap one to open it")
        if Look.handheld:  # the task comes first
            self.body.addWidget(self._top)
        self.body.addWidget(self._list_caption)
        self.body.addWidget(self.list, 1)
        self.request.asked.connect(lambda id: self._open(seat.day[SizeQuotes].by_id[id]))
        self.list.picked.connect(self._open)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        if seat.role == "official":
            return 0
        return len(_unanswered(seat)) + len(large_orders(seat.day, seat.member))

    def take(self, subject: object) -> None:
        if isinstance(subject, OrderRecord):
            self._open(None)
            self.request.work(subject)

    def _start_afresh(self) -> None:
        self.request.clear()
        self._open(None)
        self.request.qty.setFocus()

    def _open(self, sizequote: SizeQuote | None) -> None:
        self._shown = sizequote
        self.refresh()
        if sizequote and self.working.decision.isVisible():
            self.working.decision.cards[0].setFocus()

    def refresh(self) -> None:
        day, broker = self.seat.day, self.seat.role == "broker"
        if self._shown is None and self.seat.role == "maker":
            self._shown = next(iter(_unanswered(self.seat)), None)
        shown = self._shown
        ended = bool(shown and (shown.executed or shown.cancelled))
        executing = bool(shown and not ended and shown.request.broker == self.seat.member)  # which needs all the room
        self._caption.say("Receipt" if ended else "In the crowd" if shown else "Request" if broker else "SizeQuotes")
        for widget, visible in (
            (self.request, broker and shown is None),
            (self.working, shown is not None and not ended),
            (self.receipt, ended),
            (self.new, broker and not executing and (shown is not None or not Look.handheld)),
            (self.back, executing),
            (self._caption, not Look.handheld),
            (self.list, not executing),
            (self._list_caption, not executing),
        ):
            widget.setVisible(visible)
        if shown:
            (self.receipt if ended else self.working).show_for(shown)
        self.list.set_rows(list(reversed(day[SizeQuotes].by_id.values())))
        self.list.choose(shown.request.id if shown else None)
