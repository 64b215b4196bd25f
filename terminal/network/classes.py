"""Takes a class list to badges and join files."""

import re
from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from terminal.formats.class_list import read_class_list
from terminal.model.members import Member, Role
from terminal.network import NetworkError
from terminal.network.addresses import Address
from terminal.network.badges import SUFFIX, read_badge, write_badge
from terminal.network.site import BadgeHolder, Site

_INSTRUCTOR = Member("TO1", "official")


class PreparedClass(Struct, frozen=True):
    files: dict[Path, BadgeHolder]  # the join file of each person on the list
    instructor: Path  # kept apart, so that it is not handed out with the others
    skipped: list[str]


def join_folder(class_list: Path) -> Path:
    return class_list.with_name(f"{class_list.stem} join files")


def listen_for(address: Address) -> Address:
    """Where a host listens, for trainees who will dial this address."""
    if address.loopback:
        return Address("127.0.0.1" if address.host == "localhost" else address.host, address.port)
    return Address("::" if ":" in address.host else "0.0.0.0", address.port)


def prepare_class(site: Site, class_list: Path, address: Address, out: Path, role: Role = "broker") -> PreparedClass:
    """Doing it again keeps every badge, adds those who are new, and writes the address afresh. Raises FormatError."""
    found = read_class_list(class_list, role)
    if out.resolve() == site.badges.resolve():
        raise NetworkError(f"{out} holds the instructor's badge too: put the join files in another folder")
    holders = site.enrol(found.people)
    if not site.register().user_of(_INSTRUCTOR.name):
        site.add([_INSTRUCTOR])
    if not address.loopback:
        site.certify([address.host])
    files = {}
    for holder in holders:
        badge = replace(read_badge(site.badge_path(holder.acronym)), address=str(address), person=holder.person)
        plain = re.sub(r'[<>:"/\\|?*]', "", holder.person)
        write_badge(path := out / f"{plain} ({holder.acronym}){SUFFIX}", badge)
        files[path] = holder
    own = site.badge_path(_INSTRUCTOR.name)
    here = address if address.loopback else Address("::1" if ":" in address.host else "127.0.0.1", address.port)
    write_badge(own, replace(read_badge(own), address=str(here)))
    return PreparedClass(files, own, found.skipped)
