"""The site folder: who may sign in, and the keys. Every host of a floor reads the same one."""

import json
import re
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import bcrypt
import msgspec
from filelock import FileLock
from msgspec import Struct

from terminal.formats.text import read_bytes
from terminal.model.members import FIRM, ROLE_TITLES, STANDARD_ROSTER, Member
from terminal.model.references import UNDISCLOSED
from terminal.network import NetworkError, certificates
from terminal.network.badges import SUFFIX, Badge, read_badge, write_badge, write_private
from terminal.network.messages import from_user, to_user

_NAME = re.compile(r"\w([\w .'-]{0,30}\w)?")
_ROUNDS = 4  # the minimum: a secret is 256 random bits, so more rounds add nothing


class BadgeHolder(Struct, frozen=True):
    member: Member
    hashed: str


class Register(Struct):
    holders: dict[str, BadgeHolder] = {}  # by their badges' users
    removed: list[str] = []
    host: str = ""  # the hash of the hosts' secret

    def user_of(self, name: str) -> str | None:
        return next(
            (user for user, each in self.holders.items() if each.member.name.casefold() == name.casefold()), None
        )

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


def _hashed(secret: str) -> str:
    return bcrypt.hashpw(secret.encode(), bcrypt.gensalt(_ROUNDS)).decode()


class Site:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.badges = folder / "badges"
        self.server_certificate = folder / "server.pem"
        self.accounts = folder / "accounts.conf"
        self._register = folder / "members.json"
        self._authority = folder / "authority.pem"
        self._host = folder / "host.secret"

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

    def add(self, members: Sequence[Member]) -> None:
        """All of them, or none. Each one's badge is then at `badge_path`."""
        with self._changing() as register:
            badges, trusted = [], self._trusted()
            for member in members:
                register.check_new(member)
                badges.append(badge := Badge(member.name, secrets.token_hex(8), secrets.token_urlsafe(32), trusted))
                register.holders[badge.user] = BadgeHolder(member, _hashed(badge.secret))
                register.removed = [name for name in register.removed if name != member.name]
            for badge in badges:
                write_badge(self.badge_path(badge.name), badge)

    def remove(self, name: str) -> str:
        """Returns the name as it was registered."""
        with self._changing() as register:
            user = register.user_of(name)
            if user is None:
                raise NetworkError(f"{name[:40]!r} has no badge: `floorctl member list` shows who has")
            name = register.holders.pop(user).member.name
            register.removed.append(name)
        self.badge_path(name).unlink(missing_ok=True)
        return name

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
