"""`floorctl class`: from a class list to a running floor, and the class's marks."""

import shlex
import sys
from argparse import Namespace
from pathlib import Path

from terminal.cli import Commands
from terminal.cli.drill import print_or_save, say
from terminal.cli.host import add_floor_flags, add_site_flags, host_config, run_host, site_of
from terminal.formats.text import one_line
from terminal.model.members import ROLE_TITLES
from terminal.network.addresses import PORT, parse_address


def register(commands: Commands) -> None:
    parser = commands.add_parser("class", help="start a class from its list, or report its marks")
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    starting = actions.add_parser("start", help="write a join file for each trainee, and host their floor")
    starting.add_argument("file", type=Path, metavar="LIST", help="a CSV or .xlsx class list")
    starting.add_argument(
        "--address",
        default=f"localhost:{PORT}",
        help="the name that trainees reach this machine by; default: %(default)s",
    )
    starting.add_argument("--listen", metavar="ADDRESS", help="default: every interface, unless --address is local")
    starting.add_argument("--out", type=Path, metavar="DIR", help="for the join files; default: beside the list")
    starting.add_argument("--role", choices=("broker", "maker"), default="broker", help="where the list gives none")
    starting.add_argument("--no-host", action="store_true", help="only write the files, as for a late arrival")
    add_floor_flags(starting)
    starting.set_defaults(run=start, nats=None, posts=[], live=None)
    marking = actions.add_parser("marks", help="print every trainee's marks as CSV, from every floor so far")
    marking.add_argument("--out", type=Path, metavar="CSV", help="write a file for a spreadsheet instead")
    marking.set_defaults(run=marks)
    for action in (starting, marking):
        add_site_flags(action)


def start(args: Namespace) -> int:
    site, address = site_of(args), parse_address(args.address)
    from terminal.network.classes import join_folder, listen_for, prepare_class

    args.listen = args.listen or str(listen_for(address))
    config, out = host_config(args), args.out or join_folder(args.file)
    prepared = prepare_class(site, args.file, address, out, args.role)
    for holder in prepared.files.values():
        title = ROLE_TITLES[holder.member.role] if holder.is_trainee else "Instructor"
        say(one_line(f"{holder.member.name:5} {holder.person}, {title}"))
    for line in prepared.skipped:
        say(f"Skipped {line}")
    say(f"Hand each of the {len(prepared.files)} their own file from {out}")
    if address.loopback:
        print("The files work on this machine only. For other machines, add --address and this machine's name")
    print(f"Sign in as the instructor with: floor-terminal {shlex.quote(str(prepared.instructor))}", flush=True)
    return 0 if args.no_host else run_host(config)


def marks(args: Namespace) -> int:
    path = site_of(args).marks
    from terminal.network.marks import marks_table, read_marks

    found, faults = read_marks(path)
    for fault in faults or ([] if found else [f"{path} holds no marks yet"]):
        print(one_line(f"floorctl: {fault}"), file=sys.stderr)
    print_or_save(marks_table(found), args.out)
    return 0
