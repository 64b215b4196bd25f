"""The queue of cases, the worst on top."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from terminal.views import floor
from terminal.views.oversight.cases import SEVERITIES, CaseRow, case_rows, open_count
from terminal.views.oversight.members import member_names
from terminal.views.oversight.subjects import Subject
from widgets.panels.official.closing import ClosingForm
from widgets.panels.official.marks import classes_text, state_text, state_tone
from widgets.parts import columns
from widgets.parts.basics import Button
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Look

_HOMES: Homes = {"official": ("lower_left", 10)}
_SCOPES = {
    "open": "Open",
    "pressing": "No notices",
    "mine": "Mine",
    "free": "Nobody's",
    "over": "Over",
    "all": "Closed too",
}
_TICK = "✓"


def _matter(row: CaseRow) -> str:
    return f"{row.title} ×{row.count}" if Look.handheld and row.count > 1 else row.title


class _Queue(Grid[CaseRow]):
    toggled = Signal(object)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.current:
            self.toggled.emit(self.current)
        else:
            super().keyPressEvent(event)


class CasesPanel(Panel):
    # Saved workspaces and drills know it by the name of the alert queue that it replaced.
    name, title, homes, roles = "alerts", "Cases", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.ticked: set[str] = set()
        self.scope = Pick(_SCOPES)
        self.root: Pick[str] = Pick({"": "All classes"})
        self.member: Pick[str] = Pick({"": "All members"})
        self.words = TextField("Find", 5)
        self.tick_all = Button("Tick all", self._tick_all)
        self.patterns = Button("Patterns", lambda: seat.show("controls", Subject("patterns")))
        self.grid = _Queue(
            "Cases",
            [
                Column(_TICK, lambda row: "" if row.closed else "☑" if row.id in self.ticked else "☐"),
                Column(
                    "State",
                    lambda row: (SEVERITIES.index(row.severity), state_text(row)),
                    lambda pair: pair[1],
                    tone=state_tone,
                ),
                columns.numbered("Case", lambda row: (row.number, row.id), hidden=Look.handheld),
                Column("Who", lambda row: row.who),
                Column("Matter", _matter, stretch=True),
                columns.count("Alerts", lambda row: row.count, hidden=Look.handheld),
                Column("Class", classes_text, hidden=Look.handheld),
                columns.clock("Last", lambda row: row.last, hidden=Look.handheld),
                Column("Owner", lambda row: row.owner, hidden=Look.handheld),
                Column("Rule", lambda row: row.rules, hidden=True),
                Column("What", lambda row: row.headline, hidden=True, stretch=True),
            ],
            lambda row: row.id,
            empty="No case is waiting, or none meets the filter.",
        )
        self.closing = ClosingForm(seat, self._to_close, self.ticked.clear)
        filters = {"Which cases": self.scope, "Class": self.root, "Member": self.member, "Find": self.words}
        bar = Flow(self.scope, self.root, self.member, gap=3)
        bar.put(self.words, grows=True)
        bar.put(self.tick_all)
        bar.put(self.patterns)
        for title, field in filters.items():
            field.editor.setAccessibleName(title)
            field.edited.connect(self.refresh)
        self.grid.picked.connect(self._picked)
        self.grid.tapped.connect(self._tapped)
        self.grid.activated.connect(self._open)
        self.grid.toggled.connect(self._toggle)
        for widget in (bar, self.grid, self.closing):
            self.body.addWidget(widget, widget is self.grid)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(open_count)

    def take(self, subject: object) -> None:
        """A post's cases. On a desk the worst of them opens beside the queue, or the post's page if it has none."""
        if not isinstance(subject, Subject):
            return
        self.refresh()
        self.scope.set("open")
        self.member.set("")
        self.words.clear()
        self.root.set(subject.id if subject.kind == "post" else "")
        self.refresh()
        first = next(iter(self.grid.rows), None)
        if subject.kind == "case":
            self.grid.choose(subject.id)
            self.seat.show("controls", subject)
        elif first is None:
            self.root.set("")
            self.refresh()
            self.seat.show("controls", subject)
        else:
            self.grid.choose(first.id)
            self._picked(first)

    def _open(self, row: CaseRow) -> None:
        self.seat.show("controls", Subject("case", row.id, self.root.value()))

    def _picked(self, row: CaseRow) -> None:
        """The arrow keys go on through the queue while the evidence follows."""
        if not Look.handheld:
            self._open(row)
            self.grid.setFocus()

    def _tapped(self, row: CaseRow) -> None:
        if self.grid.columns[self.grid.column].title == _TICK:
            self._toggle(row)
        elif Look.handheld:
            self._open(row)

    def _toggle(self, row: CaseRow) -> None:
        self.ticked ^= {row.id}
        self.refresh()

    def _tick_all(self) -> None:
        self.ticked = set() if self.ticked else {row.id for row in self.grid.rows}
        self.refresh()

    def _to_close(self) -> tuple[str, ...]:
        return tuple(row.id for row in self.grid.rows if row.id in self.ticked)

    def _rows(self) -> list[CaseRow]:
        scope = self.scope.value()
        owner = {"mine": self.seat.member, "free": ""}.get(scope)
        rows = self.seat.read(
            case_rows, root=self.root.value(), member=self.member.value(), owner=owner, closed=scope == "all"
        )
        words = self.words.text().casefold().split()

        def wanted(row: CaseRow) -> bool:
            text = f"{row.id} {row.who} {row.title} {row.rules} {row.headline} {row.outcome}".casefold()
            left_out = (scope == "pressing" and row.severity == "notice") or (scope == "over" and not row.over)
            return not left_out and all(word in text for word in words)

        return list(filter(wanted, rows))

    def refresh(self) -> None:
        self.root.offer({"": "All classes"} | {each: each for each in self.seat.read(floor.roots)})
        self.member.offer({"": "All members"} | {each: each for each in self.seat.read(member_names)})
        rows = self._rows()
        self.ticked &= {row.id for row in rows if "close" in row.actions}  # nothing out of sight is closed
        self.grid.set_rows(rows)
        count = len(self.ticked)
        self.tick_all.say("Untick" if count else "Tick all")
        self.closing.confirm.say(f"Close {count} case{'s' * (count != 1)}")
        self.closing.setVisible(bool(count))
