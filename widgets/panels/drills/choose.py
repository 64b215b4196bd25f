"""Each role's course: its drills by level, how far the trainee has come, and the chosen drill's briefing."""

from PySide6.QtGui import QShowEvent

from terminal.formats.spreadsheet import write_csv
from terminal.formats.text import FormatError
from terminal.model.members import ROLE_TITLES, Role
from terminal.training import progress
from terminal.training.attempt import DrillAttempt, can_grade
from terminal.training.drill import Drill
from terminal.training.library import find_drills
from widgets.panels.drills.briefing import Briefing
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note
from widgets.parts.choices import Choice
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.files import save_file
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look

_COURSES: tuple[Role, ...] = ("broker", "maker", "official")
_MODES = {
    False: "Practice has hints, and the panels' previews.",
    True: "An exam has no hints, previews or pause. Each step ends on time, and every mistake counts.",
}


def mode_field() -> Choice[bool]:
    return Choice({False: "Practice", True: "Exam"})


class ChoosePage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._attempts: list[progress.Attempt] = []
        self._own: list[progress.Attempt] = []
        self._drills: list[Drill] = []
        self.course: Choice[Role] = Choice({role: ROLE_TITLES[role].split()[-1] for role in _COURSES})
        self.course.set(seat.role)
        self.briefing = Briefing()
        self.grid: Grid[Drill] = Grid(
            "Drills",
            [
                columns.count("Level", lambda row: row.level),
                Column("Drill", lambda row: row.title, stretch=True),
                Column("Topic", lambda row: row.topic, hidden=Look.handheld),
                Column("Best", self._best, tone=lambda row: "good" if self._passed(row) else "warn"),
            ],
            lambda row: row.name,
            empty="No drill was found.",
            least_rows=3,
        )
        form = self.form = Form(seat)
        self.trainee = form.add("trainee", "Trainee", TextField("Your name", 12))
        self.trainee.line.setMaxLength(60)
        self.exam = form.add("exam", "Mode", mode_field())
        self.start = Button("Start", self._start, primary=True)
        self.export = Button("Export progress…", self._export)
        form.put(self.start)
        form.put(self.export)
        self.summary, self.faults = Label(tone="dim"), Note(tone="warn")
        for widget in (self.course, self.grid, self.briefing, form, self.summary, self.faults):
            self.body.addWidget(widget, widget is self.grid)
        self.trainee.edited.connect(self._show_progress)
        self.exam.edited.connect(self._show_progress)
        self.trainee.entered.connect(self._start)
        self.course.edited.connect(self._show_course)
        self.grid.picked.connect(self.briefing.show_drill)
        self.grid.activated.connect(self._start)

    def showEvent(self, event: QShowEvent) -> None:
        """The files are read again, so that an instructor sees a drill just saved."""
        self._drills, faults = find_drills(self.seat.data_dir)
        try:
            self._attempts, skipped = progress.read_progress(progress.progress_file(self.seat.data_dir))
        except FormatError as error:
            skipped = [str(error)]
        self.faults.say("\n".join(f"▲ {each}" for each in (*faults[:3], *skipped[:1])))
        if not self.trainee.text():
            if can_grade(link := self.seat.link):
                self.exam.set(link.exam)
                self.trainee.line.setText(link.trainee)
            else:
                self.trainee.line.setText(self._attempts[-1].trainee if self._attempts else "Trainee")
        self._show_course()

    def _show_course(self) -> None:
        self.grid.set_rows(drills := [each for each in self._drills if each.seat.role == self.course.value()])
        self._show_progress()
        if drills and (self.grid.current is None or self._passed(self.grid.current)):
            self.grid.choose(next((each for each in drills if not self._passed(each)), drills[0]).name)
        self.briefing.show_drill(self.grid.current)

    def _passed(self, drill: Drill) -> bool:
        best = progress.best_attempt(drill.name, self._own)
        return best is not None and best.standing.result == "passed"

    def _best(self, drill: Drill) -> str:
        best = progress.best_attempt(drill.name, self._own)
        return f"{'✓' if self._passed(drill) else '✕'} {best.standing.score}{' exam' * best.exam}" if best else ""

    def _show_progress(self) -> None:
        self._own, drills = progress.attempts_of(self.trainee.text(), self._attempts), self.grid.rows
        self.grid.set_rows(drills)
        self.summary.say(f"{sum(map(self._passed, drills))} of {len(drills)} passed. {_MODES[self.exam.value()]}")

    def _start(self) -> None:
        self.form.clear_faults()
        if not self.trainee.text():
            self.form.fault("trainee", "Give a name, to keep the result under")
        elif drill := self.grid.current:
            self.seat.show("sit_drill", DrillAttempt(drill, self.trainee.text(), self.exam.value()))

    def _export(self) -> None:
        save_file(self, "progress.csv", lambda path: write_csv(path, progress.table(self._attempts)))
