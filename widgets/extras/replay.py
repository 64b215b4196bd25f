"""File > Replay, and the timeline under a replay's panels."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QToolBar

from terminal.model.clock import local, time_text
from terminal.session.link import Link
from terminal.session.practice import next_journal, open_link
from terminal.training.replay import ReplayLink, branch, can_seek
from widgets.parts.basics import Button, Note, down
from widgets.parts.files import open_file, save_made
from widgets.parts.flow import Flow
from widgets.parts.timeline import Timeline
from widgets.window import Window


class ReplayBar(QToolBar):
    def __init__(self, window: Window, link: ReplayLink) -> None:
        super().__init__("Replay")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self._window, self._link = window, link
        self.timeline = Timeline(link.recording)
        self.carry_on = Button(
            "Carry on" if window.handheld else "Carry on from here in sim", self._carry_on, primary=True
        )
        self.marks = [Button("", partial(self._mark, end)) for end in (0, 1)]
        self.save = Button("Save…" if window.handheld else "Save as a scenario…", self._save)
        self.note = Note()
        self.addWidget(down(self.note, self.timeline, Flow(self.carry_on, *self.marks, self.save)))
        self.timeline.moved.connect(link.seek)
        window.seat.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if not self._link.seeking:
            self.timeline.at = self._window.seat.now
        self.timeline.update()
        self.note.say(note := self._link.note, "bad" if note[:1] == "✕" else "warn" if note[:1] == "▲" else "dim")
        wording = "{} {}" if self._window.handheld else "{} the stretch here (now {})"
        for button, word, at in zip(self.marks, ("Start", "End"), self.timeline.excerpt, strict=True):
            button.say(wording.format(word, time_text(at)))

    def _mark(self, end: int) -> None:
        self.timeline.excerpt[end] = self.timeline.at
        self.timeline.excerpt.sort()
        self._refresh()

    def _carry_on(self) -> None:
        recording, at, data_dir = self._link.recording, self.timeline.at, self._window.seat.data_dir

        def connect() -> Link:
            branch(recording, at, path := next_journal(data_dir))
            return open_link(path, paused=True)

        self._window.moving.emit(connect)

    def _save(self) -> None:
        start, end = self.timeline.excerpt
        save_made(self, f"{local(start):%Y-%m-%d-%H%M%S}.jsonl", partial(self._link.scenario, start, end))


def install(window: Window) -> None:
    def replay(path: Path) -> None:
        window.moving.emit(partial(ReplayLink, path))

    link, data_dir = window.seat.link, window.seat.data_dir
    if link.can.leave:  # a live floor is never left by a menu: replay in a second terminal
        window.add_action(
            "File",
            "&Replay a journal…",
            lambda: open_file(window, "Replay", "Journals (*.journal);;All files (*)", replay, data_dir / "sim"),
        )
    if can_seek(link):
        window.addToolBar(Qt.ToolBarArea.BottomToolBarArea, ReplayBar(window, link))
        if link.opening_series:
            window.seat.select(link.opening_series)
            QTimer.singleShot(0, window, lambda: window.show_panel("chain"))
