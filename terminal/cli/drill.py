"""`floorctl drill`: check drills, and export the trainees' progress."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from terminal.cli import Commands
from terminal.formats.spreadsheet import csv_text, write_csv
from terminal.formats.text import FormatError, one_line

_SEEDS = 50


def register(commands: Commands) -> None:
    actions = commands.add_parser("drill", help="check a drill, or export progress").add_subparsers(
        required=True, metavar="ACTION"
    )
    checking = actions.add_parser("check", help=f"play each drill's own moves on {_SEEDS} seeds, and show one deal")
    checking.add_argument("files", type=Path, nargs="+", metavar="FILE")
    checking.set_defaults(run=check_drills)
    exporting = actions.add_parser("progress", help="print every attempt as CSV")
    exporting.add_argument("--data-dir", type=Path, metavar="DIR")
    exporting.add_argument("--trainee", metavar="NAME")
    exporting.add_argument("--out", type=Path, metavar="CSV", help="write a file for a spreadsheet instead")
    exporting.set_defaults(run=export)


def say(text: str) -> None:
    """A console that lacks a letter shows its code."""
    print(text.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))


def check_drills(args: Namespace) -> int:
    from terminal.training.drill import read_drill
    from terminal.training.library import check

    status = 0
    for path in args.files:
        try:
            drill = read_drill(path)
            deals = [check(drill, seed) for seed in range(_SEEDS)]
        except FormatError as error:
            print(f"floorctl: {error}", file=sys.stderr)
            status = 2
            continue
        different = len({tuple(deal.values.items()) for deal in deals})
        about = f"{drill.title} (level {drill.level}, as {drill.seat.name})"
        say(one_line(f"{about}: its moves pass on {_SEEDS} seeds, which gave {different} different deals"))
        for number, step in enumerate(deals[0].steps, 1):
            say(one_line(f"  {number}. {step.ask} [{step.seconds} s] {step.why}"))
    return status


def export(args: Namespace) -> int:
    from terminal.session.folders import default_data_dir
    from terminal.training.progress import attempts_of, progress_file, read_progress, table

    path = progress_file(args.data_dir or default_data_dir())
    attempts, faults = read_progress(path)
    if args.trainee:
        attempts = attempts_of(args.trainee, attempts)
    for fault in faults or ([] if attempts else [f"{path} holds no such attempt"]):
        print(one_line(f"floorctl: {fault}"), file=sys.stderr)
    print_or_save(table(attempts), args.out)
    return 0


def print_or_save(rows: Sequence[Sequence[str]], out: Path | None) -> None:
    if out is None:
        say(csv_text([list(map(one_line, row)) for row in rows]).rstrip())
        return
    try:
        write_csv(out, rows)
    except (OSError, ValueError) as error:
        raise FormatError(f"{out} cannot be written: {getattr(error, 'strerror', error)}") from None
