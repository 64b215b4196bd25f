"""`--replay JOURNAL`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date, time
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from terminal.session.link import Link


def _moment(text: str) -> tuple[date | None, time]:
    from terminal.model.clock import parse_time

    day, _, of_day = text.strip().replace(" ", "T").rpartition("T")
    try:
        return date.fromisoformat(day) if day else None, parse_time(of_day)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a time: write it like 09:41:07 or 2006-02-08T09:41:07") from None


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--replay", type=Path, metavar="JOURNAL", help="open a journal read-only, with a timeline")
    parser.add_argument(
        "--at", type=_moment, metavar="[DATE T]HH:MM:SS", help="where a replay opens; default date: its last"
    )
    parser.add_argument("--series", default="", help="the series that a replay opens on")


def open_link(args: Namespace) -> "Link | None":
    if not args.replay:
        return None
    from terminal.model.clock import local, moment
    from terminal.training.replay import ReplayLink

    link = ReplayLink(args.replay)
    link.opening_series = args.series
    if args.at:
        day, of_day = args.at
        link.open_at(moment(day or local(link.recording.end).date(), of_day))
    return link
