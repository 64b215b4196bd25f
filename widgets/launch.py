"""`floor-terminal`: reads the flags, and opens the floor on another thread, under a progress bar if that is slow.

Nothing here imports the engine up front, so that the bar can be on screen before that is done.
"""

import argparse
import builtins
import importlib
import os
import re
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, cast

from terminal import __version__
from terminal.formats.text import FormatError
from terminal.journal.errors import InUse, JournalError
from terminal.model.discovery import modules
from terminal.session.collector import collector_paused, keep_pauses_short
from terminal.session.folders import default_data_dir
from widgets import display

if TYPE_CHECKING:
    from terminal.session.link import Link


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([1-9][0-9]{2,3})[xX×]([1-9][0-9]{2,3})", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size: write it like 1366x768")
    return int(match[1]), int(match[2])


def _seconds(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,5}(\.[0-9]*)?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return float(text)


def parser() -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(prog="floor-terminal", description="An options floor terminal.")
    flags.add_argument("--version", action="version", version=f"floor-terminal {__version__}")
    flags.add_argument("--role", choices=("broker", "maker", "official"), help="default: the last one used")
    flags.add_argument("--seed", type=int, metavar="N", help="another seed than the day in hand's starts a new day")
    flags.add_argument("--rulebook", metavar="NAME|FILE", help="pcx-2006, pcx-2005, modern or your own TOML file")
    flags.add_argument("--data-dir", type=Path, default=default_data_dir(), metavar="DIR", help="journals and layouts")
    flags.add_argument("--size", type=_size, metavar="WxH")
    flags.add_argument("--handheld", action=argparse.BooleanOptionalAction, help="default: chosen by the screen's size")
    flags.add_argument("--screenshot", type=Path, metavar="PNG", help="save the window and exit")
    flags.add_argument("--after", type=_seconds, default=2.0, metavar="SECONDS", help="how long before the screenshot")
    flags.add_argument("--from-menu", action="store_true", help="show a failure to start in a window too")
    for mode in modules("widgets.modes"):
        mode.add_flags(flags)
    return flags


def _open(args: argparse.Namespace) -> "Link":
    from terminal.exchange.sim.floors import practice_floor
    from terminal.formats.rulebooks import DEFAULT, load_rulebook
    from terminal.session.practice import journal_for, open_link

    for mode in modules("widgets.modes"):
        if link := cast("Link | None", mode.open_link(args)):
            return link
    rules = load_rulebook(args.rulebook) if args.rulebook else None
    seed = 1 if args.seed is None else args.seed
    try:
        path, resumes = journal_for(args.data_dir, args.seed, rules)
        return open_link(path, None if resumes else practice_floor(rules or load_rulebook(DEFAULT), seed))
    except InUse:
        raise
    except JournalError as error:
        raise JournalError(
            f"{error}. Put a backup in its place with `floorctl restore`, or go on with --new-day or another --data-dir"
        ) from error


def _load_qt() -> None:
    """PySide hooks `import` to read each later module's source, for a feature that we do not use."""
    plain = builtins.__import__
    importlib.import_module("PySide6.QtCore")
    builtins.__import__ = plain


def load_screens() -> Callable[["Link", argparse.Namespace, Callable[[], object]], int]:
    from widgets.application import run

    return run


def main(argv: Sequence[str] | None = None) -> int:
    began = time.monotonic()
    args = parser().parse_args(argv)
    if args.screenshot and sys.platform == "linux" and not display.platforms(os.environ):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if problem := display.problem():
        print(problem, file=sys.stderr)
        return 1
    sys.setswitchinterval(0.001)  # so that one busy thread cannot hold another up for long
    with collector_paused():
        _load_qt()
        from widgets.loading import Loading

        loading = Loading(began)
        try:
            link = loading.wait_for(lambda: _open(args))
        except KeyboardInterrupt:  # or its window was closed. Nothing has been shown, and a journal survives a kill
            return 130
        except (FormatError, JournalError) as error:
            loading.close()
            print(f"floor-terminal: {error}", file=sys.stderr)
            if args.from_menu:
                from widgets.failure import show_failure

                show_failure(str(error))
            return 2
        run = load_screens()
        keep_pauses_short()
    return run(link, args, loading.close)


if __name__ == "__main__":
    sys.exit(main())
