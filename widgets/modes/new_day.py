"""`--new-day`: a fresh practice floor, whatever is in the data folder. It is also the way past a damaged journal."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from terminal.session.link import Link


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--new-day", action="store_true", help="start a new practice day; earlier journals are kept")


def open_link(args: Namespace) -> "Link | None":
    if not args.new_day:
        return None
    from terminal.exchange.sim.floors import practice_floor
    from terminal.formats.rulebooks import DEFAULT, load_rulebook
    from terminal.session import practice

    floor = practice_floor(load_rulebook(args.rulebook or DEFAULT), 1 if args.seed is None else args.seed)
    return practice.open_link(practice.next_journal(args.data_dir), floor)
