"""Where a class is quoted wide, by strike and expiry."""

from datetime import date

from terminal.model.clock import SECOND
from terminal.model.price import Price
from terminal.model.series import strike_text
from terminal.views.book.market import expiries
from terminal.views.book.widths import Heat, events_so_far, heat_map
from widgets.parts.basics import Label, across
from widgets.parts.choices import MemberPick
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

Row = tuple[Price, dict[date, Heat]]


def _expiry_column(expiry: date) -> Column[Row]:
    def percent(row: Row) -> int | None:
        return row[1][expiry].percent if expiry in row[1] else None

    def shade(row: Row) -> Tone | None:
        used = percent(row)
        return None if used is None else "bad" if used > 100 else "warn" if used > 75 else "good"

    return Column(
        f"{expiry:%d%b%y}", percent, lambda used: f"{'▲ ' if used > 100 else ''}{used}%", numeric=True, shade=shade
    )


class HeatPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.maker = MemberPick(seat, "maker", nobody="Every maker")
        self.maker.editor.setAccessibleName("Maker")
        self.caption = Label(tone="dim")
        self.grid: Grid[Row] = Grid("Width heat map", [], lambda row: row[0], empty="No series is listed.")
        self.grid.by_group = True
        self._drawn: object = None
        self.maker.edited.connect(self.refresh)
        self.grid.picked.connect(self._picked)
        self.body.addWidget(across(self.maker, self.caption, stretch=self.caption))
        self.body.addWidget(self.grid)

    def _picked(self, row: Row) -> None:
        title = self.grid.columns[self.grid.column].title
        if heat := next((heat for expiry, heat in row[1].items() if f"{expiry:%d%b%y}" == title), None):
            self.seat.select(heat.series)

    def refresh(self) -> None:
        seat, root, status = self.seat, self.seat.root, self.seat.link.status
        # A whole class is slow to measure, so a running market is redrawn about once a second.
        moment = (
            root,
            self.maker.value(),
            seat.read(events_so_far) if status.paused else seat.now // (SECOND * status.speed),
        )
        if not root or moment == self._drawn:
            return
        self._drawn = moment
        self.caption.say(
            f"{root}: the widest screen quote, call or put, as a share of the limit in the crowd. ▲ is over it."
        )
        strike: Column[Row] = Column("Strike", lambda row: row[0], strike_text, numeric=True)
        self.grid.set_columns([strike, *map(_expiry_column, seat.read(expiries, root))])
        self.grid.set_rows(list(seat.read(heat_map, root, self.maker.value()).items()))
