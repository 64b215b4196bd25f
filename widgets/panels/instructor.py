"""The instructor's panel: incidents on a simulated floor and, on a shared one, a drill for the whole class."""

from collections.abc import Callable
from functools import partial
from typing import Any

from terminal.formats.spreadsheet import write_csv
from terminal.model.clock import SECOND, span_text
from terminal.model.day.lessons import INCIDENT_TITLES, Incident, Inject, SetLesson, Standing, StartLesson
from terminal.network.shared import SharedLink, can_share
from terminal.training.library import check, find_drills
from terminal.views import floor
from terminal.views.day.lessons import TraineeRow, latest_lesson, register, results
from widgets.panels.drills.choose import mode_field
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note, heading
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import SeriesField
from widgets.parts.files import save_file
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_EFFECTS: dict[Incident, str] = {
    "news": "The stock jumps 5%, and the official is told of news.",
    "inverted": "The stock's quote inverts for five minutes, which is a ground for double width.",
    "fat_finger": "A maker quotes far through the market here, or in a series nearby, and is hit.",
    "dead_market": "One away market's quote in this series sticks for five minutes, and the LMM soon complains.",
}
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


def _of(get: Callable[[Standing], Any]) -> Callable[[TraineeRow], Any]:
    return lambda row: get(row.standing) if row.standing else None


class ClassPage(Page):
    def __init__(self, seat: Seat, link: SharedLink) -> None:
        super().__init__(seat)
        self._link = link
        self.starting, self.running = Form(seat), Form(seat)
        self.drill: Pick[str] = self.starting.add("name", "Drill", Pick({}))
        self.exam = self.starting.add("exam", "Mode", mode_field())
        self.start = self.starting.action("Start for everyone", self._lesson, primary=True)
        self.pause = self.running.action("Pause the drill", self._pausing)
        self.end = self.running.action("End it", lambda: SetLesson(by=seat.member, state="ended"), tone="bad")
        self.standing, self.detail = Label(), Note(tone="bad")
        self.grid: Grid[TraineeRow] = Grid(
            "Trainees",
            [
                Column("Trainee", lambda row: row.name),
                Column(
                    "Result",
                    lambda row: row.standing.result.capitalize() if row.standing else "Signed in",
                    tone=lambda row: _TONES.get(row.standing.result, "plain") if row.standing else "dim",
                ),
                Column("Done", _of(lambda now: (now.done, now.steps)), "{0[0]} of {0[1]}".format, numeric=True),
                columns.count("Score", _of(lambda now: now.score)),
                Column("Time", _of(lambda now: now.seconds * SECOND), span_text, numeric=True),
                Column("Last fault", _of(lambda now: now.faults[-1] if now.faults else ""), stretch=True),
            ],
            lambda row: row.name,
            empty="Trainees appear here as they sign in.",
        )
        self.export = Button(
            "Export results…", lambda: save_file(self, "results.csv", lambda path: write_csv(path, seat.read(results)))
        )
        for widget in (heading("The class"), self.starting, self.standing, self.running, self.grid, self.detail):
            self.body.addWidget(widget, widget is self.grid)
        self.body.addWidget(self.export)
        self.grid.picked.connect(self.refresh)
        self.drill.offer({each.name: f"{each.level}  {each.title[:40]}" for each in find_drills(seat.data_dir)[0]})

    def _lesson(self) -> StartLesson:
        """From the file as it is now, and only if it plays."""
        drills, faults = find_drills(self.seat.data_dir)
        drill = next((each for each in drills if each.name == self.drill.value()), None)
        if drill is None:
            raise ValueError(faults[0] if faults else "Its file is gone")
        check(drill, 0)
        exam = self.exam.value()
        return StartLesson(by=self.seat.member, name=drill.name, title=drill.title, text=drill.text, exam=exam)

    def _pausing(self) -> SetLesson:
        lesson = self.seat.read(latest_lesson)
        return SetLesson(by=self.seat.member, state="running" if lesson and lesson.state == "paused" else "paused")

    def refresh(self) -> None:
        last = self.seat.read(latest_lesson)
        running = last is not None and last.state != "ended"
        self.starting.setVisible(not running)
        self.running.setVisible(running)
        self.pause.say("Run the drill" if last and last.state == "paused" else "Pause the drill")
        here = {name for bulletin, where in self._link.hosts() if where == "here" for name in bulletin.signed_in}
        self.grid.set_rows(self.seat.read(register, here - {self.seat.member}))
        if last:
            self.standing.say(
                f"{last.started.title}: {last.state}. {last.passed} of {len(last.standings)} have passed."
            )
        else:
            self.standing.say("Each trainee plays on a floor of their own, with their own numbers.")
        self.seat.redraw_soon()  # people sign in while the floor stands still
        row = self.grid.current
        self.detail.say("\n".join(row.standing.faults) if row and row.standing else "")


class InstructorPanel(Panel):
    name, title, roles = "instructor", "Instructor", ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.incidents = IncidentsPage(seat)
        self.body.addWidget(self.incidents)
        if can_share(seat.link):
            self.trainees = ClassPage(seat, seat.link)
            self.body.addWidget(self.trainees, 1)
        else:
            text = (
                "To start a drill for a class, join its shared floor as an official. Drills exports the results here."
            )
            self.body.addWidget(Label(text, "dim"))
            self.body.addStretch()

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return super().offered(seat) and seat.link.can.instruct
