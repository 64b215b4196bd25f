"""`floorctl report`: a day's records from a journal."""

import sys
from argparse import Namespace
from datetime import date
from pathlib import Path

from terminal.cli import Commands
from terminal.formats.text import FormatError
from terminal.formats.writing import write_whole


def register(commands: Commands) -> None:
    parser = commands.add_parser("report", help="write one of the day's records as CSV or PDF, or all as a pack")
    parser.add_argument("journal", type=Path, metavar="JOURNAL")
    parser.add_argument("name", metavar="REPORT", nargs="?", help="such as trades, or pack; with none, they are listed")
    parser.add_argument("--date", type=date.fromisoformat, metavar="YYYY-MM-DD", help="default: the journal's last day")
    parser.add_argument("--out", type=Path, metavar="FILE", help="a PDF if it ends in .pdf; default: standard output")
    parser.add_argument("--member", default="", metavar="NAME", help="whose trail, recap or commissions")
    parser.add_argument("--client", default="", metavar="NAME", help="for a recap or commissions: only this client")
    parser.add_argument("--class", default="", dest="root", metavar="ROOT", help="for the trail: only this class")
    parser.set_defaults(run=report)


def report(args: Namespace) -> int:
    from terminal.session.collector import collector_paused
    from terminal.session.statement import DamagedCache

    with collector_paused():
        try:
            return _report(args)
        except DamagedCache:
            return _report(args)


def _report(args: Namespace) -> int:
    # Here, so that the other commands start without the views.
    from terminal.cli.pdf import pdf_of
    from terminal.formats.spreadsheet import csv_bytes, csv_text
    from terminal.journal.days import DayEnd
    from terminal.journal.store import JournalReader
    from terminal.session.snapshot import reopen
    from terminal.views.day.calendar import BusinessDays
    from terminal.views.replica import FloorReplica
    from terminal.views.reports import REPORTS, clients
    from terminal.views.reports.pack import every_table, pack_bytes
    from terminal.views.reports.trail import check_names, trail_report

    reports = REPORTS | {"trail": trail_report(args.member, args.root)}
    reports |= {name: clients.client_report(name, args.member, args.client) for name in clients.NAMES}
    if args.name not in (None, "pack", *reports):
        raise FormatError(f"There is no report {args.name!r}: choose {', '.join(reports)} or pack")
    if (args.root or (args.member and args.name not in clients.NAMES)) and args.name != "trail":
        raise FormatError("--member and --class are for the trail report; a recap or commissions takes --member")
    if args.client and args.name not in clients.NAMES:
        raise FormatError("--client is for the recap and commissions reports")
    if args.name == "pack" and args.out is None:
        raise FormatError("A pack is a ZIP file: name it with --out")
    if args.out and args.out.exists() and args.journal.exists() and args.out.samefile(args.journal):
        raise FormatError("--out names the journal itself")
    with JournalReader(args.journal) as journal:
        day = reopen(FloorReplica, journal)
        when = args.date or day.date
        entry = day[BusinessDays].last_entry(when)
        end = DayEnd(when, entry, journal.hash_of(entry).hex())
    if warning := journal.shortness():
        print(f"floorctl: {warning}", file=sys.stderr)
    dates = day[BusinessDays].dates
    if when not in dates:
        raise FormatError(f"{args.journal} has no business day {when}: it runs from {dates[0]} to {dates[-1]}")
    check_names(day, args.member, args.root)
    if args.name in clients.NAMES:
        clients.check_client(day, args.name, args.member, args.client, when)
    if args.name is None:
        for table in (*every_table(day, when), reports["trail"].on(day, when)):
            print(f"{table.report.name:11}{len(table.items):7,}  {table.title}")
    elif args.out is None:
        sys.stdout.write(csv_text(reports[args.name].on(day, when).rows()).replace("\r\n", "\n"))
    else:
        if args.name == "pack":
            data = pack_bytes(every_table(day, when), end)
        else:
            table = reports[args.name].on(day, when)
            data = pdf_of(table) if args.out.suffix.lower() == ".pdf" else csv_bytes(table.rows())
        try:
            write_whole(args.out, data)
        except OSError as error:
            raise FormatError(f"{args.out} cannot be written: {error.strerror}") from None
    return 0
