"""`--replay JOURNAL`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from terminal.session.link import Link


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--replay", type=Path, metavar="JOURNAL", help="open a journal read-only, with a timeline")


def open_link(args: Namespace) -> "Link | None":
    if not args.replay:
        return None
    from terminal.training.replay import ReplayLink

    return ReplayLink(args.replay)
