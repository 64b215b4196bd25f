"""`floorctl rules`: the clauses in force."""

from argparse import Namespace

from terminal.cli import Commands
from terminal.formats.rulebooks import DEFAULT, load_rulebook
from terminal.views.rules import search


def register(commands: Commands) -> None:
    parser = commands.add_parser("rules", help="print a rulebook's clauses, with their values and basis")
    parser.add_argument("words", nargs="*", metavar="WORDS", help="a rule's number, or words that a clause must hold")
    parser.add_argument("--rulebook", default=DEFAULT, metavar="NAME|FILE")
    parser.set_defaults(run=show)


def show(args: Namespace) -> int:
    rules = load_rulebook(args.rulebook)
    rows = search(rules, " ".join(args.words))
    for row in rows:
        print(f"{row.code}: {rules.summary(row.code)}")
    return 0 if rows else 1
