"""Starts a drill, the trainee's own or the instructor's, and shows its task above the panels."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from uuid import uuid4

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer

from terminal.exchange.sim.floors import practice_floor
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import SECOND, span_text
from terminal.model.day.lessons import LessonStarted, ReportLesson
from terminal.network.shared import SharedLink, can_share
from terminal.session.link import Link
from terminal.session.practice import journal_for, open_link
from terminal.training.attempt import DrillAttempt, DrillLink, can_grade, lesson_on
from terminal.training.drill import Drill
from terminal.views.rules import summaries
from widgets.parts.basics import Button
from widgets.parts.prompt import Prompt
from widgets.theme import Tone
from widgets.window import Window


def _practice(data_dir: Path) -> Link:
    path, resumes = journal_for(data_dir, None, None)
    return open_link(path, None if resumes else practice_floor(load_rulebook(), 1))


def _attend(lesson: LessonStarted, trainee: str, data_dir: Path, floor: SharedLink) -> Link:
    attempt = DrillAttempt(Drill(lesson.text, Path(f"{lesson.name}.toml")), trainee, lesson.exam, lesson=lesson.id)
    with ExitStack() as undo:
        undo.callback((classroom := floor.move(None)).close)
        link = DrillLink(attempt, data_dir, classroom)
        undo.pop_all()
    return link


class DrillBar(Prompt):
    def __init__(self, window: Window, link: DrillLink) -> None:
        self._window, self._link = window, link
        self._shown, self._hinted = -1, False
        self.hint = Button("Hint", self.give_hint)
        self.done = Button("No more to do", self.finish_step)
        self.again = Button("Again", lambda: window.seat.show("sit_drill", replace(link.attempt, seed=None)))
        self.more = Button("Next", lambda: window.show_panel("drills", "list"), primary=True)
        self.leave = Button("Leave", self.go_back)
        super().__init__(window, self.hint, self.done, self.more, self.again, self.leave)
        window.seat.changed.connect(self.refresh)

    def give_hint(self) -> None:
        self._hinted = not self._hinted
        self.refresh()

    def finish_step(self) -> None:
        self._link.done(self._shown)

    def go_back(self) -> None:
        room = self._link.classroom
        back: Callable[[], Link] = partial(_practice, self._window.seat.data_dir)
        self._window.moving.emit(partial(room.move, None) if room and can_share(room) else back)

    def refresh(self) -> None:
        link, now = self._link, self._link.standing
        turn, playing = link.position.turn, now.result == "playing"
        for button, shown in (
            (self.hint, playing and not link.exam),
            (self.done, playing),
            (self.again, not playing and not link.classroom),
            (self.more, not playing and not link.classroom),
        ):
            button.setVisible(shown)
        self.done.setEnabled(not link.held)
        self.leave.say("Leave" if playing else "Back" if self._window.handheld else "Back to the floor")
        self._turn_to(now.done if playing else now.steps)
        title = ("Exam" if link.exam else "Practice") + f": {link.attempt.drill.title}" * (not self._window.handheld)
        if not (playing and turn):
            self.title.say(title, "accent")
            self.text.say("The instructor has ended it." if link.dismissed else "It is over. Read the debrief.")
            self.aside.say("")
            return
        step = link.deal.steps[now.done]
        left = turn.began + step.seconds * SECOND - self._window.seat.now
        clock = f"{span_text(left)} left" if left >= 0 else f"{span_text(-left)} over"
        gap = "\n" if self._window.handheld else "  ·  "
        tone: Tone = "warn" if left < 10 * SECOND else "accent"
        self.title.say(f"{title}  ·  {now.done + 1} of {now.steps}{gap}{clock}", tone)
        self.text.say(step.ask)
        if link.held:
            self.aside.say("▲ The instructor has paused the drill.", "warn")
        elif not link.exam and self._hinted != bool(link.slips()):  # a slip brings the hint up by itself
            self.aside.say(f"Hint: {step.hint or self._window.seat.read(summaries, step.rule)}", "good")
        else:
            self.aside.say("")

    def _turn_to(self, index: int) -> None:
        if index == self._shown:
            return
        link, window = self._link, self._window
        self._shown, self._hinted = index, False
        if index == len(link.deal.steps):
            window.say("")
            window.show_panel("drills", "debrief")
            return
        if index and not link.exam:
            last = link.position.decisions[-1]
            window.say("✓ Right" if last.right else f"✕ {last.better}", "good" if last.right else "bad")
        window.show_panel(link.deal.steps[index].panel)


class Attendance(QObject):
    """On a shared floor: goes to the drill that the instructor starts, once."""

    def __init__(self, window: Window, floor: SharedLink, answered: str = "") -> None:
        super().__init__(window)
        self._window, self._floor, self._answered = window, floor, answered
        window.seat.changed.connect(self._look)

    def _look(self) -> None:
        seat, me = self._window.seat, next(iter(self._floor.seats.values()))
        lesson = lesson_on(self._floor)
        if lesson is None or lesson.state == "ended" or lesson.started.by == me or lesson.started.id == self._answered:
            return
        self._answered = lesson.started.id
        standing = lesson.standings.get(me)
        if standing is None:
            self._window.moving.emit(partial(_attend, lesson.started, me, seat.data_dir, self._floor))
        elif standing.result == "playing":  # it was left, by choice or by a crash
            left = replace(standing, result="left")
            self._floor.send(ReportLesson(by=me, lesson=lesson.started.id, standing=left), uuid4().hex)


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
        seat.select(link.deal.opened.series[0])
        if not link.exam:
            window.add_action("Help", "Drill: &hint", bar.give_hint, "Ctrl+H")
        window.add_action("Help", "Drill: &no more to do in this step", bar.finish_step, "Ctrl+Return")
        window.add_action("File", "&Leave the drill", bar.go_back)
        QTimer.singleShot(0, bar, bar.refresh)  # once the docks are laid out
        if link.classroom and can_share(link.classroom):
            Attendance(window, link.classroom, link.attempt.lesson)
    elif can_share(link):
        Attendance(window, link)
