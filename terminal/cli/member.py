"""`floorctl member`: who may sign in to a shared floor."""

from argparse import Namespace
from pathlib import Path

from terminal.cli import Commands
from terminal.cli.host import add_site_flags, site_of
from terminal.model.members import ROLE_TITLES, Member


def register(commands: Commands) -> None:
    parser = commands.add_parser("member", help="add, remove, list or import a shared floor's members")
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    adding = actions.add_parser("add", help="make a badge for each name")
    adding.add_argument("names", nargs="+", metavar="NAME")
    adding.add_argument("--role", required=True, choices=("broker", "maker", "official"))
    adding.add_argument("--classes", default="", metavar="XYZ,ACME", help="where it is appointed; default: everywhere")
    adding.set_defaults(run=add)
    removing = actions.add_parser("remove", help="cut a member off at once")
    removing.add_argument("name", metavar="NAME")
    removing.set_defaults(run=remove)
    listing = actions.add_parser("list", help="show who has a badge")
    listing.set_defaults(run=show)
    importing = actions.add_parser("import", help="add everyone in a CSV or .xlsx roster")
    importing.add_argument("file", type=Path, metavar="FILE")
    importing.set_defaults(run=import_roster)
    for action in (adding, removing, listing, importing):
        add_site_flags(action)


def _add(args: Namespace, members: list[Member]) -> None:
    site = site_of(args)
    site.add(members)
    for member in members:
        print(f"{member.name}, {ROLE_TITLES[member.role]}: hand over {site.badge_path(member.name)}")


def add(args: Namespace) -> int:
    classes = tuple(args.classes.upper().replace(",", " ").split())
    _add(args, [Member(name, args.role, classes=classes) for name in args.names])
    return 0


def remove(args: Namespace) -> int:
    print(f"{site_of(args).remove(args.name)} is removed, and its badge no longer works")
    return 0


def show(args: Namespace) -> int:
    members = sorted(
        (holder.member for holder in site_of(args).register().holders.values()), key=lambda each: each.name
    )
    width = max((len(member.name) for member in members), default=0)
    for member in members:
        where = (", ".join(member.classes) or "every class") + " (remote)" * member.remote
        print(f"{member.name:{width}}  {member.role:8}  {where}")
    if not members:
        print("Nobody has a badge yet: try `floorctl member add FB1 --role broker`")
    return 0


def import_roster(args: Namespace) -> int:
    from terminal.formats.roster import read_roster

    register, roster = site_of(args).register(), read_roster(args.file)
    known = [holder.member for holder in register.holders.values()]
    _add(args, new := [member for member in roster.members if member not in known])
    print(f"Added {len(new)}; {len(roster.members) - len(new)} had badges already; skipped {len(roster.skipped)}")
    for line in roster.skipped:
        print(f"  {line}")
    return 0
