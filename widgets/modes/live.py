"""`--live VENUE`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from terminal.session.link import Link


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--live", type=Path, metavar="VENUE", help="trade on the FIX venue that this TOML file describes"
    )


def open_link(args: Namespace) -> "Link | None":
    if not args.live:
        return None
    from terminal.session.live import open_live

    return open_live(args.live, args.data_dir)
