"""File > Back up, Archive and Restore, and a bar that warns when the journal is at risk."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSizePolicy, QToolBar

from terminal.journal.archive import archive
from terminal.journal.backup import back_up
from terminal.session.keeping import Keeping, keeping_of
from terminal.session.practice import restore_practice
from widgets.parts.background import in_background
from widgets.parts.basics import Button, Note
from widgets.parts.files import ask_where, open_file
from widgets.window import Window

_LOOK_MS = 20_000


class KeepingBar(QToolBar):
    """Shown while there is a warning, or a backup or an archive to tell of. It stays until it is put away."""

    def __init__(self, window: Window, keeping: Keeping) -> None:
        super().__init__("Journal")
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self._keeping = keeping
        self._working = False
        self._warned: set[str] = set()
        self.note = Note()
        self.note.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.dismiss = Button("OK", self.hide)
        self.addWidget(self.note)
        self.addWidget(self.dismiss)
        window.addToolBarBreak()
        window.addToolBar(self)
        self.hide()
        timer = QTimer(self)
        timer.timeout.connect(self.look)
        timer.start(_LOOK_MS)
        self.look()

    def look(self) -> None:
        in_background(self, self._keeping.warnings, self._warn, lambda cause: self._warn([cause]))

    def _warn(self, warnings: list[str]) -> None:
        """One that was put away comes back when its figure changes in the first digit or in length."""
        gist = {_gist(each) for each in warnings}
        if gist - self._warned and not self._working:
            self.note.say(" ".join(f"▲ {each}." for each in warnings), "warn")
            self.show()
            self._warned = gist
        self._warned &= gist

    def _work(self, doing: str, work: Callable[[], object]) -> None:
        def ended(text: str, good: bool) -> None:
            self._working = False
            self.note.say(f"{'✓' if good else '✕'} {text}.", "good" if good else "bad")
            self.show()

        if not self._working:
            self._working = True
            self.note.say(doing, "dim")
            in_background(self, work, lambda done: ended(str(done), True), lambda cause: ended(cause, False))
        self.show()

    def back_up(self, journal: Path) -> None:
        def chosen(out: Path) -> None:
            self._work("Copying the journal and checking the copy. Trading goes on.", lambda: back_up(journal, out))

        ask_where(self, f"{journal.stem}-{datetime.now():%Y-%m-%d-%H%M}.journal", chosen)

    def archive(self, journal: Path) -> None:
        self._work("Compressing the closed days. Nothing is deleted, and trading goes on.", lambda: archive(journal))


def _gist(warning: str) -> str:
    digits = [letter for letter in warning if letter.isdigit()]
    return f"{warning[:24]} {digits[:1]} {len(digits)}"


def install(window: Window) -> None:
    def restore(backup: Path) -> None:
        window.moving.emit(partial(restore_practice, backup, window.seat.data_dir))

    link = window.seat.link
    if (keeping := keeping_of(link)) is None:
        return
    bar = KeepingBar(window, keeping)
    if (journal := keeping.journal) and not link.can.seek:
        window.menus["File"].addSeparator()
        window.add_action("File", "Back &up the journal…", lambda: bar.back_up(journal))
        window.add_action("File", "&Archive the closed days", lambda: bar.archive(journal))
        if link.can.leave:
            patterns = "Journals (*.journal);;All files (*)"
            window.add_action("File", "R&estore a backup…", lambda: open_file(window, "Restore", patterns, restore))
        window.menus["File"].addSeparator()
