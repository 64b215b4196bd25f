"""Replay at a moment, in a second terminal, so that the live floor loses neither its window nor its thread."""

import sys
from pathlib import Path
from time import monotonic
from weakref import WeakKeyDictionary

from PySide6.QtCore import QProcess

import widgets
from terminal.model.clock import Time, local
from terminal.session.keeping import keeping_of
from terminal.training.replay import can_seek
from widgets.seat import Seat
from widgets.theme import Look

_OPENING = 20  # seconds that a second terminal is given to appear
_started: WeakKeyDictionary[Seat, dict[tuple[Time, str], float]] = WeakKeyDictionary()


def replay_flags(seat: Seat, journal: Path, at: Time, series: str) -> list[str]:
    flags = [f"--replay={journal.resolve()}", f"--at={local(at):%Y-%m-%dT%H:%M:%S.%f}", "--role=official"]
    flags += [f"--data-dir={seat.data_dir.resolve()}", "--handheld" if Look.handheld else "--no-handheld"]
    return [*flags, f"--series={series}"] if series else flags


def start_terminal(flags: list[str]) -> bool:
    if getattr(sys, "frozen", False):
        return bool(QProcess.startDetached(sys.executable, flags)[0])
    home = str(Path(widgets.__file__).parent.parent)
    return bool(QProcess.startDetached(sys.executable, ["-m", "widgets.launch", *flags], home)[0])


def replay_at(seat: Seat, at: Time, series: str) -> None:
    """A terminal takes a while to appear, and an impatient second tap must not start another."""
    link, keeping = seat.link, keeping_of(seat.link)
    started = _started.setdefault(seat, {})
    if can_seek(link):
        link.seek(at)
    elif keeping is None or keeping.journal is None:
        seat.said.emit("✕ The journal is not on this machine. Replay a backup of it, with --replay and --at.", "bad")
    elif (at, series) in started and monotonic() - started[at, series] < _OPENING:
        seat.said.emit("That replay has just been started, in a second window.", "plain")
    elif start_terminal(replay_flags(seat, keeping.journal, at, series)):
        started[at, series] = monotonic()
        seat.said.emit("The replay is opening in a second window. This floor runs on.", "good")
    else:
        seat.said.emit("✕ A second terminal could not be started for the replay.", "bad")
