"""`floorctl run`: feed a scenario to the engine and print its events."""

import json
from argparse import Namespace
from contextlib import nullcontext
from pathlib import Path

from terminal.cli import Commands
from terminal.formats.scenario import read_scenario
from terminal.formats.wire import event_as_written
from terminal.journal.store import Journal, JournalError
from terminal.model.base import Accepted, TimerEnded, TimerSet
from terminal.session.script import play


def register(commands: Commands) -> None:
    parser = commands.add_parser("run", help="run a scenario, and print one JSON event a line")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--journal", type=Path, metavar="PATH", help="also store the events in a new journal")
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    scenario = read_scenario(args.file)
    with Journal(args.journal) if args.journal else nullcontext() as journal:
        if journal and journal.count:
            raise JournalError(f"{args.journal} already holds a floor: name a new file")
        for line, events in play(scenario, recording=journal is not None):
            if journal:
                journal.append(events)
            for event in events:
                if not isinstance(event, Accepted | TimerSet | TimerEnded):
                    print(json.dumps(event_as_written(event) | {"line": line}))
    return 0
