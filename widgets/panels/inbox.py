"""The inbox: what the user owes, with its deadlines, and under it what has happened."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from terminal.views.inbox.lines import InboxLine
from terminal.views.inbox.news import history
from terminal.views.inbox.owed import owed
from terminal.views.rows import LazyRows
from widgets.parts import columns
from widgets.parts.basics import countdown
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = dict.fromkeys(("broker", "maker", "official"), ("inbox", 10))
# The header, the tab and the panel all ask in the same redraw.
_LAST: WeakKeyDictionary[Seat, tuple[tuple[int, str], list[InboxLine]]] = WeakKeyDictionary()


def to_do(seat: Seat) -> list[InboxLine]:
    moment = (seat.updates, seat.member)
    if seat not in _LAST or _LAST[seat][0] != moment:
        _LAST[seat] = moment, seat.read(owed, seat.member)
    return _LAST[seat][1]


def _joined(first: Sequence[InboxLine], rest: Sequence[InboxLine]) -> Sequence[InboxLine]:
    places = range(len(first) + len(rest))
    return LazyRows(places, lambda place: first[place] if place < len(first) else rest[place - len(first)])


class InboxPanel(Panel):
    name, title, homes = "inbox", "Inbox", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[InboxLine] = Grid(
            "Inbox",
            [
                Column("To do", self._owed_text, tone=lambda line: line.mood),
                columns.clock("Time", lambda line: line.at),
                Column("What", lambda line: line.text, tone=lambda line: line.mood, stretch=True),
            ],
            lambda line: line.key,
            empty="Your orders, fills and deadlines appear here.",
        )
        self.grid.cites = False
        self.grid.tapped.connect(self._go)
        self.grid.activated.connect(self._go)
        self.body.addWidget(self.grid)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(to_do(seat))

    def _owed_text(self, line: InboxLine) -> str | None:
        if line.due is None:
            return "●" if line.owed else None
        return f"● {countdown(line.due, self.seat.now)}" if line.due >= self.seat.now else "● Late"

    def _go(self, line: InboxLine) -> None:
        self.seat.select_class(line.market)
        self.seat.select(line.market)
        if line.panel:
            self.seat.show(line.panel, line.subject)

    def refresh(self) -> None:
        self.grid.set_rows(_joined(to_do(self.seat), self.seat.read(history, self.seat.member)))
