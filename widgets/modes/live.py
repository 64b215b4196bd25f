"""`--live VENUE`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from terminal.session.link import Link
from terminal.session.live import open_live


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--live", type=Path, metavar="VENUE", help="trade on the FIX venue that this TOML file describes"
    )


def open_link(args: Namespace) -> Link | None:
    return open_live(args.live, args.data_dir) if args.live else None
