"""`floorctl verify`: check a journal's hash chain."""

from argparse import Namespace
from pathlib import Path

from terminal.cli import Commands
from terminal.journal.store import Altered, JournalReader


def register(commands: Commands) -> None:
    parser = commands.add_parser("verify", help="check a journal, and name the first altered entry")
    parser.add_argument("journal", type=Path, metavar="JOURNAL")
    parser.set_defaults(run=verify)


def verify(args: Namespace) -> int:
    with JournalReader(args.journal) as journal:
        try:
            sum(1 for _ in journal.bodies())
        except Altered as altered:
            print(altered)
            return 1
        count, sealed = journal.head()
    print(f"{args.journal}: all {count} entries hold; the last hash is {sealed.hex()}")
    return 0
