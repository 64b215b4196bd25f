"""`floorctl simulate`: write practice days without a window."""

import re
import sys
from argparse import ArgumentTypeError, Namespace
from pathlib import Path

from terminal.cli import Commands


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,3}", text):
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 to 9999")
    return int(text)


def register(commands: Commands) -> None:
    parser = commands.add_parser("simulate", help="trade practice days without a window, for the terminal to open")
    parser.add_argument("--days", type=_count, required=True, metavar="N", help="how many more days to close")
    parser.add_argument("--seed", type=int, metavar="N", help="another seed than the floor in hand's starts a new one")
    parser.add_argument("--rulebook", metavar="NAME|FILE", help="pcx-2006, pcx-2005, modern or your own TOML file")
    parser.add_argument("--minutes", type=_count, metavar="N", help="trade only so long each day; default: all day")
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help="default: the terminal's own")
    parser.set_defaults(run=simulate)


def simulate(args: Namespace) -> int:
    from terminal.exchange.sim.floors import practice_floor
    from terminal.formats.rulebooks import DEFAULT, load_rulebook
    from terminal.journal.disk import disk_warnings
    from terminal.model.clock import MINUTE
    from terminal.session import simulate
    from terminal.session.collector import keep_pauses_short
    from terminal.session.folders import default_data_dir
    from terminal.session.practice import journal_for

    rules = load_rulebook(args.rulebook) if args.rulebook else None
    path, resumes = journal_for(args.data_dir or default_data_dir(), args.seed, rules)
    opened = None if resumes else practice_floor(rules or load_rulebook(DEFAULT), 1 if args.seed is None else args.seed)
    keep_pauses_short()
    try:
        for day in simulate.simulate(path, opened, args.days, args.minutes and args.minutes * MINUTE):
            print(f"{day.date}: {day.trades:,} trades, {day.entries:,} entries", flush=True)
            for warning in disk_warnings(path):
                print(f"floorctl: {warning}", file=sys.stderr)
    except KeyboardInterrupt:
        print(f"floorctl: stopped. What was traded is in {path}", file=sys.stderr)
        return 130
    print(f"The journal is {path}")
    return 0
