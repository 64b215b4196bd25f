"""`floorctl backup`, `restore` and `archive`: keeping a journal."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from terminal.cli import Commands


def register(commands: Commands) -> None:
    parser = commands.add_parser("backup", help="make a whole, verified copy of a journal, even while its floor runs")
    parser.add_argument("journal", type=Path, metavar="JOURNAL")
    parser.add_argument("out", type=Path, metavar="OUT", help="a new file, a folder, or an earlier copy to replace")
    parser.set_defaults(run=backup)

    parser = commands.add_parser("restore", help="put a backup in a journal's place, and keep what was there")
    parser.add_argument("backup", type=Path, metavar="BACKUP")
    parser.add_argument("journal", type=Path, metavar="JOURNAL")
    parser.set_defaults(run=restore)

    parser = commands.add_parser("archive", help="compress a journal's closed days; they still verify and report")
    parser.add_argument("journal", type=Path, metavar="JOURNAL")
    parser.add_argument("--before", type=date.fromisoformat, metavar="YYYY-MM-DD", help="default: every closed day")
    parser.set_defaults(run=archive)


def backup(args: Namespace) -> int:
    from terminal.journal.backup import back_up

    made = back_up(args.journal, args.out)
    print(made)
    return int(bool(made.warning))


def restore(args: Namespace) -> int:
    from terminal.journal import backup

    made, set_aside = backup.restore(args.backup, args.journal)
    print(made)
    if set_aside:
        print(f"What was there is kept as {set_aside}")
    return int(bool(made.warning))


def archive(args: Namespace) -> int:
    from terminal.journal import archive

    print(archive.archive(args.journal, args.before))
    return 0
