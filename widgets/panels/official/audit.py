"""The audit trail: everything but market data, filtered by reference."""

from datetime import date, time

from PySide6.QtCore import QTimer

from terminal.model.clock import parse_time, stamp_text
from terminal.views import floor
from terminal.views.oversight import audit
from terminal.views.oversight.audit import TrailFilter, TrailRow
from terminal.views.oversight.members import member_names
from terminal.views.oversight.subjects import Subject
from widgets.parts import columns
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import Field, FieldError, SeriesField, TextField
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Look

_HOMES: Homes = {"official": ("lower_left", 30)}


def _time(field: TextField) -> time | None:
    return field.parsed(lambda text: parse_time(f"0{text}" if text.find(":") == 1 else text))


class AuditPanel(Panel):
    name, title, homes, roles = "audit", "Audit trail", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.day: Pick[date | None] = Pick({None: "All days"})
        self.member: Pick[str] = Pick({"": "All members"})
        self.root: Pick[str] = Pick({"": "All classes"})
        self.kind: Pick[str] = Pick({"": "All kinds"})
        self.series = SeriesField(seat, follows=False)
        self.order = TextField("Order", 6)
        self.trade = TextField("Trade", 5)
        self.since = TextField("From 9:30", 8)
        self.until = TextField("To", 6)
        self.query = TextField("Any words", 9)
        self._picks: dict[str, Field] = {"Day": self.day, "Member": self.member, "Class": self.root, "Kind": self.kind}
        self._typed = {
            "Series": self.series,
            "Order": self.order,
            "Trade": self.trade,
            "From": self.since,
            "To": self.until,
            "Any words": self.query,
        }
        self.clear = Button("Clear", self._clear)
        bar = Flow(gap=3)
        for title, field in (*self._picks.items(), *self._typed.items()):
            field.editor.setAccessibleName(title)
            field.edited.connect(self.refresh)
            bar.put(field, grows=field is self.query)
        bar.put(self.clear)
        self.series.line.setPlaceholderText("Series")
        self.grid: Grid[TrailRow] = Grid(
            "Audit trail",
            [
                columns.count("Entry", lambda row: row.number, hidden=Look.handheld),
                columns.clock("Time", lambda row: row.event.at),
                Column("Kind", lambda row: row.kind, hidden=True),
                Column("What", lambda row: row.text, stretch=True),
            ],
            lambda row: row.number,
            empty="No entry meets all of that.",
        )
        self.detail = Label(tone="dim")
        self._wanted = TrailFilter()
        self._reading = QTimer(self, singleShot=True, interval=0)  # the next slice, once the window has had its turn
        self._reading.timeout.connect(self.refresh)
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(self._open)
        if Look.handheld:
            self.grid.tapped.connect(self._open)
        for widget in (bar, self.grid, self.detail):
            self.body.addWidget(widget, widget is self.grid)
        self._offer()
        self.day.set(seat.date)
        self._today = seat.date

    def take(self, subject: object) -> None:
        if isinstance(subject, Subject) and subject.kind == "member":
            self._clear()
            self.member.set(subject.id)
            self.refresh()

    def _clear(self) -> None:
        for pick in (self.member, self.root, self.kind):
            pick.set("")
        for field in self._typed.values():
            field.clear()
        self.refresh()

    def _open(self, row: TrailRow) -> None:
        self.seat.show("controls", Subject("entry", str(row.position)))

    def _picked(self, row: TrailRow) -> None:
        if not Look.handheld:
            self._open(row)
            self.grid.setFocus()

    def _offer(self) -> None:
        seat = self.seat
        days: dict[date | None, str] = {each: each.isoformat() for each in seat.read(audit.days)}
        self.day.offer(days | {None: "All days"})
        officials = [each.name for each in seat.read(floor.members, "official")]
        self.member.offer({"": "All members"} | {each: each for each in (*seat.read(member_names), *officials)})
        self.root.offer({"": "All classes"} | {each: each for each in seat.read(floor.roots)})
        self.kind.offer({"": "All kinds"} | {each: each.capitalize() for each in seat.read(audit.kinds)})

    def _filter(self) -> TrailFilter:
        return TrailFilter(
            day=self.day.value(),
            member=self.member.value(),
            root=self.root.value(),
            series=self.series.value() if self.series.text() else "",
            order=self.order.text(),
            trade=self.trade.text().upper(),
            kind=self.kind.value(),
            since=_time(self.since),
            until=_time(self.until),
            words=self.query.text(),
        )

    def refresh(self) -> None:
        self._offer()
        if self._today != self.seat.date:
            if self.day.value() == self._today:
                self.day.set(self.seat.date)
            self._today = self.seat.date
        try:
            wanted = self._filter()
        except FieldError as error:
            self.grid.set_rows([])
            self.detail.say(f"✕ {error}", "bad")
            return
        if wanted != self._wanted:
            self._wanted = wanted
            self.grid.choose(None)
        page = self.seat.read(audit.trail_page, wanted)
        self.grid.set_rows(page.rows)
        if not page.done:
            self._reading.start()
        if row := self.grid.current:
            self.detail.say(f"{stamp_text(row.event.at)}  {row.text}", "dim")
        else:
            self.detail.say(f"{len(page.rows):,} entries" + ("" if page.done else " so far…"), "dim")
