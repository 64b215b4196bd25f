"""`floorctl verify`: check a journal's hash chain."""

import re
import sys
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterator
from pathlib import Path

from terminal.cli import Commands


def _hash(text: str) -> bytes:
    if not re.fullmatch(r"[0-9a-fA-F]{64}", text.strip()):
        raise ArgumentTypeError(f"{text[:70]!r} is not a hash: it has 64 hexadecimal digits")
    return bytes.fromhex(text.strip())


def register(commands: Commands) -> None:
    parser = commands.add_parser("verify", help="check a journal, and name the first altered entry")
    parser.add_argument("journal", type=Path, metavar="JOURNAL")
    parser.add_argument(
        "--expect", type=_hash, action="append", default=[], metavar="HASH", help="from a pack or a backup; repeatable"
    )
    parser.add_argument("--days", action="store_true", help="also list each day's closing hash")
    parser.set_defaults(run=verify)


def verify(args: Namespace) -> int:
    from terminal.journal.days import day_ends
    from terminal.journal.digest import Row
    from terminal.journal.disk import disk_warnings
    from terminal.journal.store import Altered, JournalReader

    found = dict.fromkeys(args.expect, 0)

    def noting(rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            if row[2] in found:
                found[row[2]] = row[0]
            yield row

    with JournalReader(args.journal) as journal:
        try:
            days = list(day_ends(noting(journal.rows())))
        except Altered as altered:
            print(altered)
            return 1
    count, last_hash = journal.checked.count, journal.checked.last_hash.hex()
    missing = [expected for expected, seq in found.items() if not seq]
    if journal.may_be_short:
        print(f"{journal.shortness()}. The {count} that it has are chained, up to the hash {last_hash}")
    elif not missing:
        print(f"{args.journal}: all {count} entries hold; the last hash is {last_hash}")
    for expected, seq in found.items():
        if seq:
            day = next((f", on {each.date}" for each in days if each.entry >= seq), "")
            print(f"{expected.hex()} is the hash of entry {seq}{day}: nothing up to there has changed")
        else:
            cause = "it has been rewritten or cut short, or it is another floor's"
            print(f"{args.journal}: no entry has the hash {expected.hex()}, so {cause}")
    for each in days if args.days else ():
        print(f"{each.date}  entry {each.entry:>10}  {each.hash}")
    for warning in disk_warnings(args.journal):
        print(f"floorctl: {warning}", file=sys.stderr)
    return int(bool(missing) or journal.may_be_short)
