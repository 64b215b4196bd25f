"""`floorctl run`: feed a scenario to the engine and print its events."""

import gc
import sys
from argparse import Namespace
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.cli import Commands
from terminal.formats.scenario import Scenario, read_scenario
from terminal.formats.wire import event_lines
from terminal.journal.errors import JournalError
from terminal.model.base import Accepted, Event, TimerEnded, TimerSet
from terminal.session.collector import collector_paused
from terminal.session.script import play

if TYPE_CHECKING:
    from terminal.journal.store import Journal

_AT_ONCE = 200  # events
_UNPRINTED = {Accepted, TimerSet, TimerEnded}


def register(commands: Commands) -> None:
    parser = commands.add_parser("run", help="run a scenario, and print one JSON event a line")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--journal", type=Path, metavar="PATH", help="also store the events in a new journal")
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    with collector_paused():  # the whole file and every order stay until the end, so there is nothing to collect
        scenario = read_scenario(args.file)
        with _new_journal(args.journal) if args.journal else nullcontext() as journal:
            _print_events(scenario, journal)
        gc.freeze()  # or the collector would go through all of it on the way out
    return 0


def _new_journal(path: Path) -> "Journal":
    from terminal.journal.store import Journal

    journal = Journal(path)
    if journal.count:
        journal.close()
        raise JournalError(f"{path} already holds a floor: name a new file")
    return journal


def _print_events(scenario: Scenario, journal: "Journal | None") -> None:
    waiting: list[tuple[int, Event]] = []
    try:
        for line, events in play(scenario, recording=journal is not None):
            if journal:
                journal.append(events)
            for event in events:
                if type(event) not in _UNPRINTED:
                    waiting.append((line, event))
            if journal or len(waiting) >= _AT_ONCE:
                ready, waiting = waiting, []
                sys.stdout.write(event_lines(ready))
    finally:
        if waiting:
            sys.stdout.write(event_lines(waiting))
