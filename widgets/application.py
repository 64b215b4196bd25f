"""Runs the window, and swaps it for another when the user starts a new floor."""

import logging
import signal
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path
from random import randrange
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from terminal.exchange.sim.floors import chain_floor, practice_floor
from terminal.model.chain import Chain
from terminal.model.day.business_day import FloorOpened
from terminal.model.members import Role
from terminal.session.link import Link
from terminal.session.practice import latest_journal, next_journal, open_link
from terminal.training.attempt import can_grade
from terminal.views.book.chain_audit import audit_chain
from widgets.chains import ChainWindow
from widgets.first_run import FirstRun, can_guide, first_time
from widgets.loading import OpeningBar
from widgets.parts.background import in_background
from widgets.window import Window

log = logging.getLogger(__name__)


class Terminal(QObject):
    def __init__(self, link: Link, data_dir: Path, role: Role | None = None, *, handheld: bool = False) -> None:
        super().__init__()
        self.data_dir = data_dir
        self._handheld, self._opening = handheld, False
        self._role = role
        self.window = self._window_on(link, role)

    def _window_on(self, link: Link, role: Role | None) -> Window:
        window = Window(link, self.data_dir, role, handheld=self._handheld)
        window.moving.connect(self.open)
        window.add_action("File", "&Open chain…", self.open_chain, "Ctrl+O")
        if link.can.leave:
            window.add_action("File", "&New practice day", self.new_day)
        if link.can.seek and (latest := latest_journal(self.data_dir)):
            window.add_action("File", "&Back to the practice floor", lambda: self.open(lambda: open_link(latest)))
        if can_guide(window.seat):
            window.add_action("Help", "&First steps", self.guide)
        window.menus["File"].addSeparator()
        window.add_action("File", "&Quit", window.close, "Ctrl+Q")
        return window

    def guide(self) -> None:
        (self.window.findChild(FirstRun) or FirstRun(self.window)).offer()

    def welcome(self) -> None:
        if can_guide(self.window.seat) and first_time(self.data_dir):
            self.guide()

    def open_chain(self) -> None:
        judge = partial(audit_chain, rules=self.window.seat.day.rules)
        ChainWindow(self.window, judge, self.simulate).choose_file()

    def simulate(self, chain: Chain) -> None:
        day = self.window.seat.day
        self._start(lambda: chain_floor(day.rules, day.opened.seed, chain))

    def new_day(self) -> None:
        rules = self.window.seat.day.rules
        self._start(lambda: practice_floor(rules, randrange(1_000_000)))

    def _start(self, floor: Callable[[], FloorOpened]) -> None:
        self.open(lambda: open_link(next_journal(self.data_dir), floor()))

    def open(self, connect: Callable[[], Link]) -> None:
        """Move to another floor. The one in hand keeps running until that is ready, and its journal is kept."""
        if not self.window.seat.link.can.leave:
            self.window.say(
                "✕ Orders may be working at the venue, so a live window stays live. Start a second terminal.", "bad"
            )
        elif not self._opening:
            self._opening = True
            self.window.say("Opening the floor…")
            self._bar = OpeningBar(self.window)
            in_background(self, connect, self._swap, self._failed)

    def _failed(self, cause: str) -> None:
        self._opening = False
        self._bar.deleteLater()
        self.window.say(f"✕ {cause}", "bad")

    def _swap(self, link: Link) -> None:
        self._opening = False
        old, geometry = self.window, self.window.geometry()
        old.remember()
        if not can_grade(old.seat.link):  # a drill chooses the role, but only for itself
            self._role = old.seat.role
        self.window = self._window_on(link, self._role)
        self.window.setGeometry(geometry)
        self.window.show()
        old.close()
        old.deleteLater()
        if can_grade(link):  # its clock waits until its task is on screen
            link.set_pace(1, False)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        log.error("A screen failed", exc_info=(kind, error, trace))
        sys.__excepthook__(kind, error, trace)
        self.window.say(f"✕ A screen failed: {error!r}. The journal is safe, and the log has the details.", "bad")


def _keep_log(data_dir: Path) -> None:
    handler = RotatingFileHandler(
        data_dir / "terminal.log", maxBytes=1 << 20, backupCount=3, encoding="utf-8", delay=True
    )
    logging.basicConfig(handlers=[handler], format="%(asctime)s %(levelname)s %(name)s: %(message)s")


def _save_screenshot(terminal: Terminal, path: Path) -> None:
    saved = terminal.window.grab().save(str(path), "PNG")
    if not saved:
        print(f"floor-terminal: {path} cannot be written", file=sys.stderr)
    QApplication.exit(0 if saved else 2)


def is_small(width: int, height: int) -> bool:
    """Too small for two panels side by side."""
    return width < 1000 or height < 560


def run(link: Link, args: Namespace, shown: Callable[[], object] = lambda: None) -> int:
    _keep_log(args.data_dir)
    app = QApplication.instance() or QApplication(["floor-terminal"])
    offscreen, screen = QApplication.platformName() == "offscreen", QApplication.primaryScreen().availableSize()
    # Offscreen there is no real screen to fit.
    width, height = args.size or ((1600, 900) if offscreen else (screen.width(), screen.height()))
    small = is_small(width, height)
    terminal = Terminal(link, args.data_dir, args.role, handheld=small if args.handheld is None else args.handheld)
    sys.excepthook = terminal.report
    if args.size or small or (offscreen and not args.handheld):
        terminal.window.resize(width, height)
    elif offscreen:
        terminal.window.resize(480, 800)
    terminal.window.show()
    shown()
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: app.quit())
    if args.screenshot:
        QTimer.singleShot(
            round(args.after * 1000),
            terminal,
            lambda: _save_screenshot(terminal, args.screenshot),
        )
    else:
        terminal.welcome()
    try:
        return app.exec()
    finally:
        terminal.window.close()
