"""Opens the simulator on the user's data folder: the day in hand, or a new one."""

from contextlib import ExitStack
from pathlib import Path

from terminal.exchange.sim.floors import WARM_UP, seats_on
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.world import TICK
from terminal.formats.rulebooks import restore_rulebook
from terminal.journal.backup import back_up
from terminal.journal.errors import explained
from terminal.journal.store import Journal, JournalError, JournalReader
from terminal.model.day.business_day import FloorOpened
from terminal.rules.rulebook import Rulebook
from terminal.session.core import Session
from terminal.session.local import LocalLink


def _numbered(data_dir: Path) -> dict[int, Path]:
    found = {path.stem.removeprefix("floor-"): path for path in (data_dir / "sim").glob("floor-*.journal")}
    return {int(number): path for number, path in found.items() if number.isdecimal()}


def latest_journal(data_dir: Path) -> Path | None:
    journals = _numbered(data_dir)
    return journals[max(journals)] if journals else None


def next_journal(data_dir: Path) -> Path:
    """A new floor never overwrites an older one."""
    return data_dir / "sim" / f"floor-{max(_numbered(data_dir), default=0) + 1:04d}.journal"


def journal_for(data_dir: Path, seed: int | None, rules: Rulebook | None) -> tuple[Path, bool]:
    """The journal to open, and whether it resumes. Another seed or rulebook than the latest's starts a new floor."""
    latest = latest_journal(data_dir)
    if latest is None:
        return next_journal(data_dir), False
    with Journal(latest) as journal:  # takes the lock, so that a second terminal is refused whatever its flags
        opened = next(journal.events(), None)
    if not isinstance(opened, FloorOpened):
        return latest, False
    same_rules = rules is None or _values(rules) == _values(restore_rulebook(opened.rulebook))
    return (latest, True) if same_rules and seed in (None, opened.seed) else (next_journal(data_dir), False)


def _values(rules: Rulebook) -> object:
    return rules.name, {code: (clause.value, clause.bands) for code, clause in rules.clauses.items()}


def open_session(path: Path, opened: FloorOpened | None = None) -> Session:
    """Resume the journal at `path`, or start `opened` in it if it is empty."""
    with ExitStack() as undo:
        journal = undo.enter_context(Journal(path))
        fresh = not journal.count
        session = Session(journal, Simulator(), opened)
        if session.floor.state.opened.mode == "live":
            raise JournalError(f"{path} is a live floor's journal, which the simulator never writes to")
        if fresh:  # so that the first screen has a tape and a chart
            with journal.synced_once():
                for _ in range(WARM_UP // TICK):
                    session.step(session.now + TICK)
        undo.pop_all()
    return session


def restore_practice(backup: Path, data_dir: Path) -> LocalLink:
    """A verified copy becomes the newest practice floor, paused. The backup and the earlier floors stay as they are."""
    with JournalReader(backup) as journal:
        opened = next(journal.events(), None)
    if not isinstance(opened, FloorOpened) or opened.mode == "live":
        raise JournalError(f"{backup} is not a practice floor's journal: restore it with `floorctl restore`")
    path = next_journal(data_dir)
    with explained(path, "written"):
        path.parent.mkdir(parents=True, exist_ok=True)
    return open_link(back_up(backup, path).path, paused=True)


def open_link(path: Path, opened: FloorOpened | None = None, *, paused: bool = False) -> LocalLink:
    session = open_session(path, opened)
    return LocalLink(session, seats_on(session.floor.state.opened), paused=paused)
