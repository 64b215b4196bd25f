"""Starts a drill, the trainee's own or the instructor's, and shows its task above the panels."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer

from terminal.exchange.sim.floors import practice_floor
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import SECOND, span_text
from terminal.model.day.lessons import LessonStarted
from terminal.network.shared import SharedLink, can_share
from terminal.session.link import Link
from terminal.session.practice import journal_for, open_link
from terminal.training.attempt import DrillAttempt, DrillLink, GradedLink, can_grade, lesson_on
from terminal.training.drill import Drill
from terminal.training.exam import ExamLink
from terminal.views.day.lessons import drill_series
from terminal.views.rules import summaries
from widgets.parts.basics import Button
from widgets.parts.prompt import Prompt
from widgets.theme import Tone
from widgets.window import Window


def _practice(data_dir: Path) -> Link:
    path, resumes = journal_for(data_dir, None, None)
    return open_link(path, None if resumes else practice_floor(load_rulebook(), 1))


def _attend(lesson: LessonStarted, data_dir: Path, floor: SharedLink) -> Link:
    with ExitStack() as undo:
        undo.callback((classroom := floor.move(None, drill=True)).close)
        link: GradedLink
        if lesson.paper:
            link = ExamLink(classroom, lesson.id, data_dir)
        else:
            drill, trainee = Drill(lesson.text, Path(f"{lesson.name}.toml")), next(iter(classroom.seats.values()))
            link = DrillLink(DrillAttempt(drill, trainee, lesson.exam, lesson=lesson.id), data_dir, classroom)
        undo.pop_all()
    return link


class DrillBar(Prompt):
    def __init__(self, window: Window, link: GradedLink) -> None:
        self._window, self._link = window, link
        self._shown, self._hinted = -1, False
        self._leaving = False
        self.hint = Button("Hint", self.give_hint)
        self.done = Button("No more to do", self.finish_step)
        self.again = Button("Again", self._again)
        self.more = Button("Next", lambda: window.show_panel("drills", "list"), primary=True)
        self.onward = Button("Next drill", self.next_drill, primary=True)
        self.leave = Button("Leave", self.go_back)
        super().__init__(window, self.hint, self.done, self.more, self.onward, self.again, self.leave)
        window.seat.changed.connect(self.refresh)

    def _again(self) -> None:
        if attempt := self._link.attempt:
            self._window.seat.show("sit_drill", replace(attempt, seed=None))

    @property
    def _between_drills(self) -> bool:
        link = self._link
        return link.standing.result != "playing" and link.total.result == "playing" and not link.dismissed

    def next_drill(self) -> None:
        room = self._link.classroom
        if self._between_drills and room and (lesson := lesson_on(room)):
            self._window.moving.emit(partial(_attend, lesson.started, self._window.seat.data_dir, room))

    def give_hint(self) -> None:
        self._hinted = not self._hinted
        self.refresh()

    def finish_step(self) -> None:
        if self._between_drills:
            self.next_drill()
        else:
            self._link.done(self._shown)

    def go_back(self) -> None:
        self._leaving = True
        self._link.give_up()
        self.refresh()

    def refresh(self) -> None:
        link, now, task = self._link, self._link.standing, self._link.task
        playing = now.result == "playing" and not link.dismissed
        if self._leaving and link.may_go:
            self._leaving = False
            back: Callable[[], Link] = partial(_practice, self._window.seat.data_dir)
            self._window.moving.emit(partial(link.classroom.move, None) if link.classroom else back)
        for button, shown in (
            (self.hint, playing and not link.exam),
            (self.done, playing),
            (self.onward, self._between_drills),
            (self.again, not playing and not link.classroom),
            (self.more, not playing and not link.classroom),
        ):
            button.setVisible(shown)
        self.done.setEnabled(not link.held)
        unfinished = playing or self._between_drills
        self.leave.say("Leave" if unfinished else "Back" if self._window.handheld else "Back to the floor")
        self._turn_to(now.done if playing else now.steps)
        title = ("Exam" if link.exam else "Practice") + f": {link.title}" * (not self._window.handheld)
        if not (playing and task):
            self.title.say(title, "accent")
            self.text.say(self._ending())
            self.aside.say("")
            return
        left = task.due - self._window.seat.now
        clock = f"{span_text(left)} left" if left >= 0 else f"{span_text(-left)} over"
        gap = "\n" if self._window.handheld else "  ·  "
        tone: Tone = "warn" if left < 10 * SECOND else "accent"
        self.title.say(f"{title}  ·  {now.done + 1} of {now.steps}{gap}{clock}", tone)
        self.text.say(task.ask)
        if not link.status.up:
            self.aside.say(f"✕ {link.status.text}. The exam takes no commands until the host answers.", "bad")
        elif link.held:
            self.aside.say("▲ The instructor has paused the drill.", "warn")
        elif not link.exam and self._hinted != bool(link.slips()):  # a slip brings the hint up by itself
            self.aside.say(f"Hint: {task.hint or self._window.seat.read(summaries, task.rule)}", "good")
        elif link.classroom and len(link.classroom.seating.terminals) > 1:
            self.aside.say("▲ Your badge is signed in at another terminal too. The drill stays here.", "warn")
        else:
            self.aside.say("")

    def _ending(self) -> str:
        if self._link.dismissed:
            return "The instructor has ended it."
        if self._between_drills:
            return "This drill is over. The next one's clock starts when you press Next drill."
        return "It is over. Read the debrief." if self._link.attempt else "It is over, and your mark is on the record."

    def _turn_to(self, index: int) -> None:
        if index == self._shown:
            return
        link, window = self._link, self._window
        self._shown, self._hinted = index, False
        if index == link.standing.steps:
            window.say("")
            window.show_panel("drills", "debrief")
            return
        if index and not link.exam:
            last = link.decisions[-1]
            window.say("✓ Right" if last.right else f"✕ {last.better}", "good" if last.right else "bad")
        if link.task:
            window.show_panel(link.task.panel)


class Attendance(QObject):
    """On a shared floor: a trainee's first terminal goes to the drill that the instructor starts, once."""

    def __init__(self, window: Window, floor: SharedLink, answered: str = "") -> None:
        super().__init__(window)
        self._window, self._floor, self._answered = window, floor, answered
        window.seat.changed.connect(self._look)

    def _look(self) -> None:
        seat, me = self._window.seat, next(iter(self._floor.seats.values()))
        lesson = lesson_on(self._floor)
        if lesson is None or lesson.state == "ended" or lesson.started.id == self._answered:
            return
        if not (self._floor.seating.trainee and self._floor.first and self._floor.status.up):
            return
        standing = lesson.standings.get(me)
        # An exam is at the host, so it can be taken up again after a crash.
        if standing is None or (lesson.started.paper and standing.result == "playing"):
            self._answered = lesson.started.id
            self._window.moving.emit(partial(_attend, lesson.started, seat.data_dir, self._floor))


def install(window: Window) -> None:
    seat, link = window.seat, window.seat.link
    if not link.can.leave:
        return

    def asked(name: str, attempt: object) -> None:
        if name == "sit_drill" and isinstance(attempt, DrillAttempt):
            window.moving.emit(partial(DrillLink, attempt, seat.data_dir))

    seat.requested.connect(asked)
    window.add_action("Help", "&Drills", lambda: window.show_panel("drills", "list"))
    if can_grade(link):
        bar = DrillBar(window, link)
        seat.select(seat.read(drill_series))
        if not link.exam:
            window.add_action("Help", "Drill: &hint", bar.give_hint, "Ctrl+H")
        window.add_action("Help", "Drill: &no more to do in this step", bar.finish_step, "Ctrl+Return")
        window.add_action("File", "&Leave the drill", bar.go_back)
        QTimer.singleShot(0, bar, bar.refresh)  # once the docks are laid out
        if link.classroom:
            Attendance(window, link.classroom, link.lesson)
    elif can_share(link):
        Attendance(window, link)
