"""The alert queue, with the most urgent on top."""

from terminal.model.clock import time_text
from terminal.model.oversight.alerts import Acknowledge, NoteAlert, Urgency
from terminal.views.oversight.official import AlertRecord, Alerts, alert_queue
from widgets.parts import columns
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Check
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = {"official": ("lower_left", 10)}
_MARKS: dict[Urgency, tuple[str, Tone]] = {
    "urgent": ("■ Urgent", "bad"),
    "warning": ("▲ Warning", "warn"),
    "notice": ("• Notice", "plain"),
}


def _mark(row: AlertRecord) -> tuple[str, Tone]:
    return (f"✓ {row.acknowledged.by}", "dim") if row.acknowledged else _MARKS[row.raised.urgency]


def _story(row: AlertRecord) -> str:
    notes = [f"{time_text(note.at)} {note.by}: {note.note}" for note in row.notes]
    told, series = row.raised.audit_text(), row.raised.series
    return "\n".join([told if series in told else f"{told} {series}", *notes])


class AlertsPanel(Panel):
    name, title, homes, roles = "alerts", "Alerts", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[AlertRecord] = Grid(
            "Alerts",
            [
                Column("State", lambda row: _mark(row)[0], tone=lambda row: _mark(row)[1]),
                columns.clock("Time", lambda row: row.raised.at),
                Column("Class", lambda row: row.raised.root),
                Column("Who", lambda row: row.raised.who),
                Column("Rule", lambda row: row.raised.rule),
                Column("What", lambda row: row.raised.reason, stretch=True),
            ],
            lambda row: row.raised.id,
            empty="No alert is waiting.",
        )
        self.detail = Label()
        form = self.form = Form(seat)
        self.note = form.add("note", "", TextField("Note, for the record", 14), grows=True)
        self.acknowledge = form.action(
            "Acknowledge",
            lambda: Acknowledge(by=seat.member, alert=self._alert(), note=self.note.text()),
            self._done,
            primary=True,
        )
        self.add_note = form.action(
            "Add note", lambda: NoteAlert(by=seat.member, alert=self._alert(), note=self.note.text()), self._done
        )
        self.cite = Button("Cite…", self._cite)
        form.put(self.cite)
        self.all = form.add("all", "", Check("Show acknowledged"))
        self.all.edited.connect(self.refresh)
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(lambda: self.note.setFocus())
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return len(seat.day[Alerts].open)

    def _alert(self) -> str:
        return self.grid.required("an alert").raised.id

    def _cite(self) -> None:
        if row := self.grid.current:
            self.seat.show("enforcement", row.raised)
        else:
            self.form.fault("", "Select an alert first")

    def _picked(self, row: AlertRecord) -> None:
        self.form.clear_faults()
        self.seat.select_class(row.raised.root)
        self.seat.select(row.raised.series)
        self.refresh()

    def _done(self, _: Acknowledge | NoteAlert) -> None:
        self.note.clear()
        self.grid.setFocus()

    def refresh(self) -> None:
        self.grid.set_rows(alert_queue(self.seat.day, acknowledged=self.all.value()))
        row = self.grid.current
        self.detail.say(_story(row) if row else "Select an alert to read it in full.", "plain" if row else "dim")
