"""`--replay JOURNAL`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from terminal.session.link import Link
from terminal.training.replay import ReplayLink


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--replay", type=Path, metavar="JOURNAL", help="open a journal read-only, with a timeline")


def open_link(args: Namespace) -> Link | None:
    return ReplayLink(args.replay) if args.replay else None
