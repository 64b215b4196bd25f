"""The site folder: who may sign in, and the keys. Every host of a floor reads the same one."""

import json
import re
import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import bcrypt
import msgspec
from filelock import FileLock
from msgspec import Struct
from msgspec.structs import replace

from terminal.exchange.sim.floors import practice
from terminal.formats.class_list import Person, is_personal_name
from terminal.formats.text import did_you_mean, read_bytes
from terminal.model.members import FIRM, ROLE_TITLES, STANDARD_ROSTER, Member, Role
from terminal.model.references import UNDISCLOSED
from terminal.network import NetworkError, certificates
from terminal.network.acronyms import acronym_for, first_free
from terminal.network.badges import SUFFIX, Badge, read_badge, write_badge, write_private
from terminal.network.messages import from_user, to_user

_NAME = re.compile(r"\w([\w .'-]{0,30}\w)?")
_ROUNDS = 4  # the minimum: a secret is 256 random bits, so more rounds add nothing


class BadgeHolder(Struct, frozen=True, omit_defaults=True):
    member: Member
    hashed: str
    person: str = ""  # the full name
    id: str = ""  # from the class list, to tell two people of one name apart
    trainee: bool = False  # even as an official
    # A name keeps one role on a floor's record, so someone who has changed role has a name for each.
    names: dict[Role, str] = {}

    @property
    def acronym(self) -> str:
        """The first name, which the badge and the marks go by."""
        return next(iter(self.names.values()), self.member.name)

    @property
    def is_trainee(self) -> bool:
        return self.trainee or self.member.role != "official"

    def goes_by(self) -> set[str]:
        return {self.member.name, *self.names.values()}


class Register(Struct):
    holders: dict[str, BadgeHolder] = {}  # by their badges' users
    removed: list[str] = []
    host: str = ""  # the hash of the hosts' secret

    def user_of(self, name: str) -> str | None:
        wanted = name.casefold()
        return next((user for user, each in self.holders.items() if wanted in map(str.casefold, each.goes_by())), None)

    def find(self, name: str) -> str:
        """The user of a member, or of the one person with this full name."""
        people = [user for user, each in self.holders.items() if name and each.person.casefold() == name.casefold()]
        if user := self.user_of(name) or (people[0] if len(people) == 1 else None):
            return user
        cause = "is more than one person: give the acronym" if people else "has no badge"
        raise NetworkError(f"{name[:40]!r} {cause}: `floorctl member list` shows who has")

    def taken(self) -> set[str]:
        return {*self.removed, *(name for each in self.holders.values() for name in each.goes_by())}

    def holder_for(self, person: Person) -> BadgeHolder | None:
        for each in self.holders.values():
            same = (each.person.casefold(), each.id) == (person.name.casefold(), person.id)
            if same and person.acronym in ("", each.acronym):
                return each
        return None

    def check_new(self, member: Member) -> None:
        name = member.name
        if not _NAME.fullmatch(name) or name.upper() == FIRM or name.lower().startswith(UNDISCLOSED):
            raise NetworkError(f"{name[:40]!r} cannot be a member's name: use up to 32 letters and digits, like FB3")
        if self.user_of(name):
            raise NetworkError(f"{name} has a badge already. To replace it, remove {name} and add it again")
        for known in STANDARD_ROSTER:
            if known.name.casefold() == name.casefold() and (known.name, known.role) != (name, member.role):
                raise NetworkError(f"{known.name} is on every floor as {ROLE_TITLES[known.role]}: choose another name")
        if member.remote and member.role != "maker":
            raise NetworkError(f"{name} cannot be remote: only a Market Maker can")


def needs_acronym(name: str) -> bool:
    """Whether it is a person's name that the floor cannot use as it is, such as "Ruiz, Ana"."""
    return is_personal_name(name) and not _NAME.fullmatch(name) and not name.isalnum()


def _hashed(secret: str) -> str:
    return bcrypt.hashpw(secret.encode(), bcrypt.gensalt(_ROUNDS)).decode()


class Site:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.badges = folder / "badges"
        self.server_certificate = folder / "server.pem"
        self.accounts = folder / "accounts.conf"
        self.marks = folder / "marks.jsonl"
        self.exams = folder / "exams"
        self._register = folder / "members.json"
        self._authority = folder / "authority.pem"
        self._host = folder / "host.secret"
        self._classes = folder / "classes.txt"

    def register(self) -> Register:
        if not self._register.exists():
            return Register()
        try:
            return msgspec.json.decode(read_bytes(self._register), type=Register)
        except msgspec.DecodeError as error:
            raise NetworkError(f"{self._register} is damaged: {error}") from None

    def version(self) -> tuple[int, int]:
        """Changes whenever the register does, and is cheap enough to ask before every command."""
        try:
            found = self._register.stat()
        except OSError:
            return 0, 0
        return found.st_ino, found.st_mtime_ns

    @contextmanager
    def _changing(self) -> Iterator[Register]:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = FileLock(self.folder / "members.lock")
            lock.acquire()
        except OSError as error:
            raise NetworkError(f"{self.folder} cannot be written: {error.strerror}") from None
        try:
            register = self.register()
            if not self._authority.exists():
                write_private(self._authority, certificates.new_authority())
                write_private(self.folder / "authority.crt", self._trusted().encode())
            if not (register.host and self._host.exists()):
                secret = secrets.token_urlsafe(32)
                write_badge(self._host, Badge("", "host", secret, self._trusted()))
                register.host = _hashed(secret)
            yield register
            write_private(self.accounts, _accounts(register).encode())
            write_private(self._register, msgspec.json.format(msgspec.json.encode(register)))
        finally:
            lock.release()

    def _trusted(self) -> str:
        return certificates.certificate_of(read_bytes(self._authority))

    def host_badge(self) -> Badge:
        """Sets the site up, if nothing has yet."""
        if not all(path.exists() for path in (self._host, self._register, self.accounts)):
            with self._changing():
                pass
        return read_badge(self._host)

    def badge_path(self, name: str) -> Path:
        return self.badges / f"{name}{SUFFIX}"

    def classes(self) -> set[str]:
        """Those of the practice floor, and of every floor that has been hosted from this site."""
        hosted = read_bytes(self._classes).decode(errors="replace").split() if self._classes.exists() else []
        return {*hosted, *(each.listing.root for each in practice().classes)}

    def note_classes(self, roots: Iterable[str]) -> None:
        if new := set(roots) - self.classes():
            write_private(self._classes, "\n".join(sorted(new | self.classes())).encode())

    def check_classes(self, name: str, roots: Iterable[str]) -> None:
        known = sorted(self.classes())
        if odd := next((root for root in roots if root not in known), None):
            cause = f"{name[:40]}'s class {odd[:40]} is not on this floor, which has {', '.join(known[:12])}"
            raise NetworkError(cause + did_you_mean(odd, known))

    def add(self, members: Sequence[Member]) -> list[BadgeHolder]:
        """All of them, or none. Each one's badge is then at `badge_path`."""
        with self._changing() as register:
            made = []
            for member in members:
                holder = BadgeHolder(member, "")
                if needs_acronym(member.name):
                    if register.holder_for(Person(name=member.name)):
                        raise NetworkError(f"{member.name} has a badge already")
                    acronym = acronym_for(member.name, {*register.taken(), *(each.name for each in members)})
                    holder = BadgeHolder(replace(member, name=acronym), "", member.name)
                made.append(self._issue(register, holder))
            return self._hand_out(register, made)

    def enrol(self, people: Sequence[Person]) -> list[BadgeHolder]:
        """All of them, or none. Those who have badges keep them."""
        with self._changing() as register:
            made, holders = [], []
            reserved = {*self.classes(), *(each.acronym for each in people)}
            for person in people:
                self.check_classes(person.name, person.classes)
                if not (holder := register.holder_for(person)):
                    name = person.acronym or acronym_for(person.name, reserved | register.taken())
                    member = Member(name, person.role, classes=person.classes)
                    made.append(self._issue(register, BadgeHolder(member, "", person.name, person.id, person.trainee)))
                    holder = register.holders[made[-1].user]
                holders.append(holder)
            self._hand_out(register, made)
            return holders

    def _issue(self, register: Register, holder: BadgeHolder) -> Badge:
        name = holder.member.name
        register.check_new(holder.member)
        badge = Badge(name, secrets.token_hex(8), secrets.token_urlsafe(32), self._trusted(), person=holder.person)
        register.holders[badge.user] = replace(holder, hashed=_hashed(badge.secret))
        register.removed = [each for each in register.removed if each != name]
        return badge

    def _hand_out(self, register: Register, badges: Sequence[Badge]) -> list[BadgeHolder]:
        for badge in badges:
            write_badge(self.badge_path(badge.name), badge)
        return [register.holders[badge.user] for badge in badges]

    def change_role(self, name: str, role: Role) -> BadgeHolder:
        """The badge stays good. The name of the role that is given up leaves the floor."""
        with self._changing() as register:
            holder = register.holders[user := register.find(name)]
            old = holder.member
            if old.role == role:
                raise NetworkError(f"{old.name} is a {ROLE_TITLES[role]} already")
            names = holder.names or {old.role: old.name}
            new = names.get(role) or first_free(register.taken(), holder.acronym[:28] + role[0].upper())
            member = Member(new, role, classes=old.classes)
            register.holders[user] = replace(
                holder, member=member, trainee=holder.is_trainee, names=names | {role: new}
            )
            register.removed = [*(each for each in register.removed if each != new), old.name]
            return register.holders[user]

    def remove(self, name: str) -> str:
        """Returns the name as it was registered."""
        with self._changing() as register:
            holder = register.holders.pop(register.find(name))
            register.removed.append(holder.member.name)
        self.badge_path(holder.acronym).unlink(missing_ok=True)
        return holder.member.name

    def certify(self, names: Sequence[str]) -> None:
        with self._changing():
            write_private(self.server_certificate, certificates.new_server(read_bytes(self._authority), names))


def _accounts(register: Register) -> str:
    """For nats-server. A member may speak only under its own subject, and hear only its own."""
    users: list[object] = [{"user": "host", "password": register.host}]
    for user, holder in register.holders.items():
        allowed = {"publish": {"allow": [from_user(user, "*")]}, "subscribe": {"allow": [to_user(user)]}}
        users.append({"user": user, "password": holder.hashed, "permissions": allowed})
    return f"accounts: {json.dumps({'FLOOR': {'jetstream': 'enabled', 'users': users}}, indent=2)}\n"
