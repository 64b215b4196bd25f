"""`floorctl member`: who may sign in to a shared floor."""

from argparse import Namespace
from pathlib import Path

from msgspec.structs import replace

from terminal.cli import Commands
from terminal.cli.host import add_site_flags, site_of
from terminal.model.members import ROLE_TITLES, Member
from terminal.network import NetworkError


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
    changing = actions.add_parser("role", help="give a trainee another role; the badge stays good")
    changing.add_argument("name", metavar="NAME")
    changing.add_argument("role", choices=("broker", "maker", "official"))
    changing.set_defaults(run=change_role)
    for action in (adding, importing):
        action.add_argument("--unlisted", action="store_true", help="take classes that no floor here has listed yet")
    for action in (adding, removing, listing, importing, changing):
        add_site_flags(action)


def _add(args: Namespace, members: list[Member]) -> None:
    site = site_of(args)
    for member in () if args.unlisted else members:
        try:
            site.check_classes(member.name, member.classes)
        except NetworkError as error:
            raise NetworkError(f"{error} (for a floor that is yet to be hosted, add --unlisted)") from None
    for holder in site.add(members):
        who = holder.acronym + f" ({holder.person})" * bool(holder.person)
        print(f"{who}, {ROLE_TITLES[holder.member.role]}: hand over {site.badge_path(holder.acronym)}")


def add(args: Namespace) -> int:
    classes = tuple(args.classes.upper().replace(",", " ").split())
    _add(args, [Member(name, args.role, classes=classes) for name in args.names])
    return 0


def remove(args: Namespace) -> int:
    print(f"{site_of(args).remove(args.name)} is removed, and its badge no longer works")
    return 0


def change_role(args: Namespace) -> int:
    holder = site_of(args).change_role(args.name, args.role)
    print(f"{holder.person or holder.acronym} is now {holder.member.name}, {ROLE_TITLES[holder.member.role]}")
    return 0


def show(args: Namespace) -> int:
    holders = sorted(site_of(args).register().holders.values(), key=lambda each: each.member.name)
    width = max((len(holder.member.name) for holder in holders), default=0)
    for holder in holders:
        member = holder.member
        where = (", ".join(member.classes) or "every class") + " (remote)" * member.remote
        print(f"{member.name:{width}}  {member.role:8}  {where}  {holder.person}".rstrip())
    if not holders:
        print("Nobody has a badge yet: try `floorctl member add FB1 --role broker`")
    return 0


def import_roster(args: Namespace) -> int:
    from terminal.formats.roster import read_roster

    register, roster = site_of(args).register(), read_roster(args.file)
    holders = register.holders.values()
    known = [replace(each.member, name=name) for each in holders for name in (each.member.name, each.person)]
    _add(args, new := [member for member in roster.members if member not in known])
    print(f"Added {len(new)}; {len(roster.members) - len(new)} had badges already; skipped {len(roster.skipped)}")
    for line in roster.skipped:
        print(f"  {line}")
    return 0
