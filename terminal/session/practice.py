"""Opens the simulator on the user's data folder: the day in hand, or a new one."""

from contextlib import ExitStack
from pathlib import Path

import platformdirs

from terminal.exchange.sim.floors import WARM_UP, seats_on
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.world import TICK
from terminal.journal.store import Journal, JournalError
from terminal.model.day import FloorOpened
from terminal.session.core import Session
from terminal.session.local import LocalLink


def default_data_dir() -> Path:
    return platformdirs.user_data_path("floor-terminal", appauthor=False)


def _numbered(data_dir: Path) -> dict[int, Path]:
    found = {path.stem.removeprefix("floor-"): path for path in (data_dir / "sim").glob("floor-*.journal")}
    return {int(number): path for number, path in found.items() if number.isdecimal()}


def latest_journal(data_dir: Path) -> Path | None:
    journals = _numbered(data_dir)
    return journals[max(journals)] if journals else None


def next_journal(data_dir: Path) -> Path:
    """A new floor never overwrites an older one."""
    return data_dir / "sim" / f"floor-{max(_numbered(data_dir), default=0) + 1:04d}.journal"


def open_session(path: Path, opened: FloorOpened | None = None) -> Session:
    """Resume the journal at `path`, or start `opened` in it if it is empty."""
    with ExitStack() as undo:
        journal = undo.enter_context(Journal(path))
        fresh = not journal.count
        session = Session(journal, Simulator(), opened)
        if session.floor.state.opened.mode == "live":
            raise JournalError(f"{path} is a live floor's journal, which the simulator never writes to")
        if fresh:  # so that the first screen has a tape and a chart
            for _ in range(WARM_UP // TICK):
                session.step(session.now + TICK)
        undo.pop_all()
    return session


def open_link(path: Path, opened: FloorOpened | None = None, *, paused: bool = False) -> LocalLink:
    session = open_session(path, opened)
    return LocalLink(session, seats_on(session.floor.state.opened), paused=paused)
