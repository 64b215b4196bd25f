"""The instructor's panel: incidents on a simulated floor and, on a shared one, a drill for the whole class."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QElapsedTimer

from terminal.formats.spreadsheet import write_csv
from terminal.model.base import Rejected
from terminal.model.clock import SECOND, span_text
from terminal.model.day.lessons import INCIDENT_TITLES, DrillFile, Incident, Inject, SetLesson, Standing, StartLesson
from terminal.network.marks import Mark, marks_table
from terminal.network.shared import SharedLink, can_share
from terminal.training.library import check, find_drills
from terminal.views import floor
from terminal.views.day.lessons import TraineeRow, latest_lesson, trainees
from widgets.panels.drills.choose import mode_field
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note, heading
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import SeriesField
from widgets.parts.files import save_file
from widgets.parts.flow import Flow
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page, Panel
from widgets.seat import Seat
from widgets.theme import Look, Tone

_EFFECTS: dict[Incident, str] = {
    "news": "The stock jumps 5%, and the official is told of news.",
    "inverted": "The stock's quote inverts for five minutes, which is a ground for double width.",
    "fat_finger": "A maker quotes far through the market here, or in a series nearby, and is hit.",
    "dead_market": "One away market's quote in this series sticks for five minutes, and the LMM soon complains.",
}
_MARKS_EVERY_MS = 2000
_TONES: dict[str, Tone] = {"passed": "good", "failed": "bad", "left": "warn"}


class IncidentsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.pause = Button("", seat.toggle_pause, repeats=True)
        form.put(self.pause)
        form.new_line()
        self.buttons = {
            incident: form.action(title, partial(self._inject, incident), self._injected)
            for incident, title in INCIDENT_TITLES.items()
        }
        self.body.addWidget(heading("Make something happen"))
        self.body.addWidget(form)

    def _inject(self, incident: Incident) -> Inject:
        if not self.seat.read(floor.today).simulated:
            raise ValueError("This floor has no simulated traders: start a new practice day")
        return Inject(by=self.seat.member, incident=incident, series=self.series.value())

    def _injected(self, command: Inject) -> str:
        return f"✓ {_EFFECTS[command.incident]}" + " It starts when the floor runs." * self.seat.link.status.paused

    def refresh(self) -> None:
        self.pause.say("Run the floor" if self.seat.link.status.paused else "Pause the floor")


def _of(get: Callable[[Standing], Any]) -> Callable[[Any], Any]:
    return lambda row: get(row.standing) if row.standing else None


def _standing_columns() -> list[Column[Any]]:
    return [
        Column(
            "Result",
            _of(lambda now: now.result.capitalize()),
            tone=lambda row: _TONES.get(row.standing.result, "plain") if row.standing else "dim",
        ),
        columns.count("Score", _of(lambda now: now.score)),
        Column("Done", _of(lambda now: (now.done, now.steps)), "{0[0]} of {0[1]}".format, numeric=True),
        Column("Time", _of(lambda now: now.seconds * SECOND), span_text, numeric=True, hidden=Look.handheld),
        Column("Last fault", _of(lambda now: now.faults[-1] if now.faults else ""), stretch=True, hidden=Look.handheld),
    ]


class ClassPage(Page):
    def __init__(self, seat: Seat, link: SharedLink) -> None:
        super().__init__(seat)
        self._link = link
        self._titles = {each.name: f"{each.level}  {each.title[:40]}" for each in find_drills(seat.data_dir)[0]}
        self._added: list[str] = []
        self.starting, self.running = Form(seat), Form(seat)
        self.drill: Pick[str] = self.starting.add("name", "Drill", Pick(self._titles))
        self.exam = self.starting.add("exam", "Mode", mode_field())
        self.add = Button("Add to the exam", self._add)
        self.clear = Button("Clear", self._clear)
        self.starting.put(self.add)
        self.starting.put(self.clear)
        self.start = self.starting.action("Start for everyone", self._lesson, self._started, primary=True)
        self.pause = self.running.action("Pause the drill", self._pausing)
        self.end = self.running.action("End it", lambda: SetLesson(by=seat.member, state="ended"), tone="bad")
        self.chosen, self.standing, self.detail = Note(), Label(), Note(tone="bad")
        self.grid: Grid[TraineeRow] = Grid(
            "Trainees",
            [
                Column("Trainee", lambda row: row.name),
                Column("Name", lambda row: row.person, hidden=Look.handheld),
                Column("Role", lambda row: row.role, hidden=Look.handheld),
                Column(
                    "Where",
                    lambda row: row.where,
                    tone=lambda row: "warn" if row.twice else "good" if row.signed_in else "dim",
                ),
                *_standing_columns(),
            ],
            lambda row: row.name,
            empty="No trainee has a badge yet: choose File > Run a class.",
        )
        self.roles = {
            role: Button(f"Make {role}", partial(self._change_role, role)) for role in ("broker", "maker", "official")
        }
        self._changing = Flow(*self.roles.values())
        for widget in (self.starting, self.chosen, self.running, self.standing, self.grid, self.detail, self._changing):
            self.body.addWidget(widget, widget is self.grid)
        self.grid.picked.connect(self.refresh)
        self.exam.edited.connect(self.refresh)

    def _add(self) -> None:
        if self._titles and self.drill.value() not in self._added:
            self._added.append(self.drill.value())
        self.refresh()

    def _clear(self) -> None:
        self._added.clear()
        self.refresh()

    def _started(self, _: StartLesson) -> None:
        self._added.clear()

    def _lesson(self) -> StartLesson:
        """From the files as they are now, and only if they play."""
        exam, (found, faults) = self.exam.value(), find_drills(self.seat.data_dir)
        names, by_name = (
            self._added if exam and self._added else [self.drill.value()],
            {each.name: each for each in found},
        )
        if not by_name.keys() >= set(names):
            raise ValueError(faults[0] if faults else "Its file is gone")
        first, *rest = drills = [by_name[name] for name in names]
        for drill in drills:
            check(drill, 0)
        return StartLesson(
            by=self.seat.member,
            name=first.name,
            title=first.title + f", and {len(rest)} more" * bool(rest),
            text=first.text,
            exam=exam,
            more=tuple(DrillFile(each.name, each.text) for each in rest),
        )

    def _pausing(self) -> SetLesson:
        lesson = self.seat.read(latest_lesson)
        return SetLesson(by=self.seat.member, state="running" if lesson and lesson.state == "paused" else "paused")

    def _change_role(self, role: str) -> None:
        if row := self.grid.current:
            self._link.act("role", {"who": row.name, "role": role}, self._changed_role)

    def _changed_role(self, refusal: Rejected | None) -> None:
        if refusal:
            self.seat.said.emit(f"✕ {refusal.reason}", "bad")

    def refresh(self) -> None:
        last, exam = self.seat.read(latest_lesson), self.exam.value()
        running = last is not None and last.state != "ended"
        self.starting.setVisible(not running)
        self.running.setVisible(running)
        self.add.setVisible(exam)
        self.clear.setVisible(exam and bool(self._added))
        titles = "; ".join(self._titles[name].partition("  ")[2] for name in self._added)
        self.chosen.say(f"The exam, in order: {titles}" if exam and titles and not running else "")
        self.pause.say("Run the drill" if last and last.state == "paused" else "Pause the drill")
        rows = self.seat.read(trainees, self._link.roll)
        self.grid.set_rows(rows)
        said = f"{sum(row.signed_in for row in rows)} of {len(rows)} signed in."
        if last:
            said += f" {last.started.title}: {last.state}. {last.passed} of {len(last.standings)} have passed."
        self.standing.say(said)
        row = self.grid.current
        self.detail.say("\n".join(row.standing.faults) if row and row.standing else "")
        self._changing.setVisible(row is not None and not running)
        for role, button in self.roles.items():
            button.setEnabled(row is not None and row.role.lower() != role)


class MarksPage(Page):
    """Of every floor that this site has hosted."""

    def __init__(self, seat: Seat, link: SharedLink) -> None:
        super().__init__(seat)
        self._link = link
        self._marks: list[Mark] | None = None
        self._asked = QElapsedTimer()
        self.grid: Grid[Mark] = Grid(
            "Marks",
            [
                Column("Date", lambda row: f"{row.recorded:%Y-%m-%d}", hidden=Look.handheld),
                Column("Trainee", lambda row: row.trainee),
                Column("Name", lambda row: row.person, hidden=Look.handheld),
                Column("Drill", lambda row: row.drill_title),
                Column("Mode", lambda row: "Exam" if row.exam else "Practice", hidden=Look.handheld),
                *_standing_columns(),
            ],
            lambda row: row.key,
            empty="Marks appear here once a drill has been started for everyone.",
        )
        self.export = Button("Export marks…", lambda: save_file(self, "marks.csv", self._write))
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.export)

    def _write(self, path: Path) -> None:
        write_csv(path, marks_table(self._marks or ()))

    def refresh(self) -> None:
        if not self._asked.isValid() or self._asked.hasExpired(_MARKS_EVERY_MS):
            self._asked.start()
            self._link.ask_for_marks()
        if (marks := self._link.marks()) is not None:
            self._marks = marks
            self.grid.set_rows(marks[::-1])
        self.export.setEnabled(self._marks is not None)
        self.seat.redraw_soon()  # the answer comes while the floor stands still


class InstructorPanel(Panel):
    name, title, roles = "instructor", "Instructor", ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.incidents = IncidentsPage(seat)
        if can_share(seat.link):
            self.trainees, self.marks = ClassPage(seat, seat.link), MarksPage(seat, seat.link)
            self.tabs = self.add_tabs({"Class": self.trainees, "Marks": self.marks, "Incidents": self.incidents})
            self.incidents.body.addStretch()
        else:
            self.body.addWidget(self.incidents)
            self.body.addWidget(Label("To teach a class on one floor, choose File > Run a class.", "dim"))
            self.body.addStretch()

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return super().offered(seat) and seat.link.can.instruct
