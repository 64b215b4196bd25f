"""`--chain FILE`: a new simulated floor, from a vendor's option chain."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from terminal.exchange.sim.floors import chain_floor
from terminal.formats.chains import read_chain
from terminal.formats.rulebooks import DEFAULT, load_rulebook
from terminal.formats.text import FormatError
from terminal.session import practice
from terminal.session.link import Link

_OTHER_FLOORS = ("join", "live", "replay")


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--chain", type=Path, metavar="FILE", help="start the simulator from a vendor's option chain")


def open_link(args: Namespace) -> Link | None:
    if not args.chain:
        return None
    if other := next((flag for flag in _OTHER_FLOORS if getattr(args, flag)), None):
        raise FormatError(f"--chain starts the simulator, so it cannot go with --{other}")
    if args.join_file:
        raise FormatError("--chain starts the simulator, so it cannot go with a join file")
    rules = load_rulebook(args.rulebook or DEFAULT)
    floor = chain_floor(rules, 1 if args.seed is None else args.seed, read_chain(args.chain))
    return practice.open_link(practice.next_journal(args.data_dir), floor)
