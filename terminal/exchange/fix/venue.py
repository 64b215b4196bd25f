"""The venue file: all that differs from one venue to the next."""

import os
import re
from collections.abc import Iterator
from datetime import time
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar
from urllib.parse import quote
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import msgspec
from msgspec import Meta, Struct, inspect
from msgspec.structs import replace

from terminal.exchange.fix.schedule import Schedule
from terminal.exchange.fix.versions import VERSIONS, Version
from terminal.formats.rulebooks import DEFAULT, fault_at, read_toml
from terminal.formats.text import did_you_mean
from terminal.model.clock import parse_time
from terminal.model.members import FEED, FIRM, Account, Member, Role
from terminal.model.price import MAX_CONTRACTS, Price, parse_price
from terminal.model.series import Series, terms
from terminal.model.venue import VENUE, Feed, Limits, Service

KEYRING_SERVICE = "floor-terminal"
SECRET_TAGS = (96, 554, 925)
_SESSION_TAGS = (8, 9, 10, 34, 35, 43, 49, 52, 56)

Word = Annotated[str, Meta(pattern=r"\A[ -~]*\Z", max_length=200)]
Name = Annotated[str, Meta(pattern=r"\A[!-~]+\Z", max_length=64)]
Tag = Annotated[int, Meta(ge=1, le=99_999)]
Seconds = Annotated[int, Meta(ge=1, le=3600)]
MessageType = Annotated[str, Meta(pattern=r"\A[!-~]+\Z", max_length=8)]
PartyRole = Literal["member", "give_up", "cmta", "contra", "client"]
# A venue file names each message by its type in FIX 4.4, whatever the venue calls it.
Sent = Literal["D", "F", "G", "H", "AF", "S", "Z", "s", "AB", "AE", "x", "e", "V"]
_NAMED: dict[str, Sent] = {"cross": "s", "multileg": "AB", "trade_report": "AE", "mass_status": "AF"}
_SERVICES: dict[Service, Sent] = {
    "order": "D", "replace": "G", "cancel": "F", "status": "H", "quote": "S", "cross": "s", "spread": "AB",
    "ruling": "AE", "prices": "V",
}  # fmt: skip
_REFERENCE = ("x", "e", "V")  # what a market data session is asked


class Section(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Address(Section, frozen=True, kw_only=True):
    host: Name
    port: Annotated[int, Meta(ge=1, le=65535)]
    tls: bool = True
    server_name: str = ""  # the name on the certificate, where that is not `host`
    ca_file: str = ""
    cert_file: str = ""
    key_file: str = ""
    heartbeat: Seconds = 30
    reconnect: Annotated[float, Meta(ge=0.1, le=3600)] = 5
    rate: Annotated[int, Meta(ge=0, le=100_000)] = 0  # messages a second; 0 is no limit


class Identity(Section, frozen=True, kw_only=True):
    sender: Name
    target: Name
    version: Literal["4.2", "4.4"] = "4.4"
    username: Word = ""
    password_env: str = ""
    market: Word = ""  # the venue's own code in MDMkt; any other is an away exchange
    dictionary: str = ""  # not needed: any group is read as it comes
    unsupported: tuple[Sent, ...] = ()
    stocks: bool = True  # it has prices for the underlying stocks

    @property
    def dialect(self) -> Version:
        return VERSIONS[self.version]


class Crowd(Section, frozen=True, kw_only=True):
    lmm: str = ""
    makers: tuple[Name, ...] = ()
    brokers: tuple[Name, ...] = ()
    officials: tuple[Name, ...] = ()


class Guards(Section, frozen=True, kw_only=True):
    size: Annotated[int, Meta(ge=1, le=MAX_CONTRACTS)]
    premium: Price
    band_percent: Annotated[int, Meta(ge=0, le=1000)]
    band_minimum: Price = Price(1000)
    stale_seconds: Seconds = 5


class Tags(Section, frozen=True, kw_only=True):
    """Each is keyed by the standard tag, and `add` first by message type or "all"."""

    rename: dict[Tag, Tag] = {}
    values: dict[Tag, dict[Name, Name]] = {}
    drop: tuple[Tag, ...] = ()
    add: dict[Literal[Sent, "A", "all"], dict[Tag, Word]] = {}
    capacity: dict[Account, Name] = {}  # the venue's own code for each kind of account


class Second(Section, frozen=True, kw_only=True):
    """A session beside the one for orders."""

    connection: Address
    session: Identity
    reset: Literal["", "daily", "weekly", "logon", "never"] = ""
    tags: Tags = Tags()


class Venue(Section, frozen=True, kw_only=True):
    name: Annotated[str, Meta(min_length=1, max_length=60)]
    connection: Address
    session: Identity
    seats: dict[Literal["broker", "maker", "official"], Name]
    limits: Guards
    test_system: bool = False
    rulebook: str = DEFAULT
    classes: tuple[Name, ...] = ()
    series: tuple[Series, ...] = ()
    schedule: Schedule = Schedule()
    crowd: Crowd = Crowd()
    tags: Tags = Tags()
    parties: dict[PartyRole, Tag] = {}
    messages: dict[Literal["cross", "multileg", "trade_report", "mass_status"], MessageType] = {}
    market_data: Second | None = None
    drop_copy: Second | None = None
    feed: Literal[Feed, ""] = ""  # in a copy that `feeds` made

    @property
    def title(self) -> str:
        return f"{self.name} · {'TEST SYSTEM' if self.test_system else 'REAL MONEY'}"

    def feeds(self) -> dict[Feed, "Venue"]:
        """Each second session, as a venue of its own. Old prices are not worth resending, so theirs start afresh."""
        named: dict[Feed, Second | None] = {"market_data": self.market_data, "drop_copy": self.drop_copy}
        return {
            name: replace(
                self,
                connection=second.connection,
                session=second.session,
                tags=second.tags,
                schedule=replace(
                    self.schedule, reset=second.reset or ("logon" if name == "market_data" else self.schedule.reset)
                ),
                market_data=None,
                drop_copy=None,
                feed=name,
            )
            for name, second in named.items()
            if second
        }

    def wire_type(self, kind: str) -> str:
        """What this session calls a message, or nothing if it is never to be sent here."""
        if kind in self.session.unsupported or self.feed == "drop_copy":
            return ""
        if (self.feed == "market_data" and kind not in _REFERENCE) or (self.market_data and kind == "V"):
            return ""
        if kind == "x" and self.series and self.session.version == "4.2":  # few such venues answer it
            return ""
        named = (theirs for name, theirs in self.messages.items() if _NAMED[name] == kind)
        return next(named, self.session.dialect.types.get(kind, kind))

    def takes(self, kind: str) -> bool:
        """On one session or another."""
        return any(each.wire_type(kind) for each in (self, *self.feeds().values()))

    def lacks(self) -> tuple[Service, ...]:
        return tuple(name for name, kind in _SERVICES.items() if not self.takes(kind))

    def folder(self, data_dir: Path) -> Path:
        """By the session's ids, so that a new address keeps its journal and a test system never shares it."""
        ids = "@".join(quote(each, safe="") for each in (self.session.sender, self.session.target))
        return data_dir / "live" / (("test@" if self.test_system else "real@") + ids)

    def guards(self) -> Limits:
        return Limits(**msgspec.structs.asdict(self.limits), rate=self.connection.rate)

    def _named(self) -> Iterator[tuple[str, Role]]:
        crowd = self.crowd
        yield from ((name, role) for role, name in self.seats.items())
        yield from ((name, "maker") for name in (crowd.lmm, *crowd.makers) if name)
        yield from ((name, "broker") for name in crowd.brokers)
        yield from ((name, "official") for name in crowd.officials)

    def roster(self) -> tuple[Member, ...]:
        people = [Member(name, role, lead=name == self.crowd.lmm) for name, role in dict.fromkeys(self._named())]
        return (*people, Member(VENUE, "firm", present=False), Member(FEED, "feed"))


S = TypeVar("S", Venue, Second)


class _Fault(Exception):
    def __init__(self, cause: str, *keys: str) -> None:
        self.cause, self.keys = cause, keys


def load_venue(path: Path) -> Venue:
    """Raises FormatError with the line and the cause. Files that it names are taken from beside it."""
    data, text = read_toml(path)
    try:
        return _checked(_read(inspect.type_info(Venue), data, ()), path.resolve().parent)
    except _Fault as fault:
        raise fault_at(path, text, fault.keys or ("venue",), fault.cause) from None


def _read(shape: inspect.Type, value: Any, keys: tuple[str, ...]) -> Any:
    """Like `msgspec.convert`, but it forgives how a value is spelt and names the key at fault."""
    if isinstance(shape, inspect.UnionType):  # a section that may be left out
        shape = shape.types[0]
    if isinstance(shape, inspect.StructType):
        return _section(shape, value, keys)
    if isinstance(shape, inspect.DictType):
        if not isinstance(value, dict):
            raise _Fault("give a table of keys and values", *keys)
        return {
            _read(shape.key_type, key, (*keys, key)): _read(shape.value_type, item, (*keys, key))
            for key, item in value.items()
        }
    if isinstance(shape, inspect.CollectionType):
        return tuple(_read(shape.item_type, item, keys) for item in (value if isinstance(value, list) else [value]))
    try:
        if isinstance(value, dict | list):
            raise ValueError("give one value")
        return _value(shape, value, str(value).replace("\xa0", " ").strip())
    except ValueError as error:
        raise _Fault(str(error), *keys) from None


def _section(shape: inspect.StructType, value: Any, keys: tuple[str, ...]) -> Any:
    if not isinstance(value, dict):
        raise _Fault(f"give a section, such as [{'.'.join(keys)}]", *keys)
    fields, given = {field.name: field for field in shape.fields if field.name != "feed"}, {}
    for key, item in value.items():
        name = key.strip().lower().replace("-", "_")
        if name == "password":
            raise _Fault("a password never goes in this file: use the system keyring, or password_env", *keys, key)
        if name not in fields:
            hint = did_you_mean(name, fields) or f"; the keys here are {', '.join(fields)}"
            raise _Fault(f"there is no such key{hint}", *keys, key)
        if name in given:
            raise _Fault("it is given twice", *keys, key)
        given[name] = _read(fields[name].type, item, (*keys, key))
    if missing := [name for name, field in fields.items() if field.required and name not in given]:
        raise _Fault(f"give {', '.join(missing)}", *keys)
    return shape.cls(**given)


def _value(shape: inspect.Type, raw: Any, text: str) -> Any:
    if isinstance(shape, inspect.Metadata):
        return terms(text).name if shape.extra == {"unit": "series"} else _dollars(text)
    if isinstance(shape, inspect.LiteralType):
        text = re.sub(r"(?i)\Afix[. ]?(?=4\.)", "", text)
        same = [each for each in shape.values if each == text] or [
            each for each in shape.values if each == text.lower()
        ]
        if not same:
            raise ValueError(f"choose from {', '.join(filter(None, map(str, shape.values)))}, not {text[:40]!r}")
        return same[0]
    if isinstance(shape, inspect.BoolType):
        if text.lower() not in ("true", "false"):
            raise ValueError(f"give true or false, not {text[:40]!r}")
        return text.lower() == "true"
    if isinstance(shape, inspect.TimeType):
        return (raw if isinstance(raw, time) else parse_time(text)).replace(microsecond=0)
    if isinstance(shape, inspect.IntType | inspect.FloatType):
        whole = isinstance(shape, inspect.IntType)
        number = float(text) if re.fullmatch(r"[0-9]{1,9}" + (r"(\.0)?" if whole else r"(\.[0-9]+)?"), text) else None
        if number is None or not (shape.ge or 0) <= number <= (shape.le or number):
            raise ValueError(f"give a {'whole ' * whole}number from {shape.ge} to {shape.le}, not {text[:40]!r}")
        return int(number) if whole else number
    assert isinstance(shape, inspect.StrType)
    if isinstance(raw, bool | float) or re.search(r"[\x00-\x1f\x7f-\x9f]", text):
        raise ValueError("give one line of text, in quotes")
    if shape.pattern and not re.match(shape.pattern, text):
        raise ValueError(f"give plain ASCII{' with no spaces' * ('!' in shape.pattern)}, not {text[:40]!r}")
    if not (shape.min_length or 0) <= len(text) <= (shape.max_length or len(text)):
        raise ValueError(f"give 1 to {shape.max_length} characters")
    return text


def _dollars(text: str) -> Price:
    # "250,000" can only be thousands, while "0,10" is left to be refused.
    return parse_price(text.replace(",", "") if re.fullmatch(r"\$?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) else text)


def _checked(venue: Venue, near: Path) -> Venue:
    try:
        ZoneInfo(venue.schedule.zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise _Fault("name a time zone, such as America/New_York", "schedule", "zone") from None
    if not venue.schedule.days:
        raise _Fault("name at least one day", "schedule", "days")
    if not venue.seats:
        raise _Fault('name the member that you are in at least one role, such as broker = "FB1"', "seats")
    names = [member.name for member in venue.roster()] + [FIRM]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise _Fault(f"{twice} is named in two roles, or is a name that the terminal keeps for itself", "seats")
    if not venue.series and not venue.takes("x"):
        raise _Fault(
            "this venue sends no series list, so name its series at the top of the file", "session", "unsupported"
        )
    if fixed := next((tag for tag in venue.parties.values() if tag in (*_SESSION_TAGS, *SECRET_TAGS)), None):
        raise _Fault(f"tag {fixed} belongs to the session, and cannot name a party", "parties")
    if len(set(venue.parties.values())) < len(venue.parties):
        raise _Fault("two parties are given the same tag", "parties")
    if taken := next((kind for kind in venue.messages.values() if kind in tuple("012345A")), None):
        raise _Fault(f"{taken} is one of the session's own messages", "messages")
    sessions = [
        (each.session.sender, each.session.target, each.connection) for each in (venue, *venue.feeds().values())
    ]
    if len({(sender, target, at.host, at.port) for sender, target, at in sessions}) < len(sessions):
        raise _Fault("each session needs its own CompIDs or address", "drop_copy" if venue.drop_copy else "market_data")
    return replace(
        _with_files(venue, near),
        classes=tuple(root.upper() for root in venue.classes),
        market_data=venue.market_data and _with_files(venue.market_data, near, "market_data"),
        drop_copy=venue.drop_copy and _with_files(venue.drop_copy, near, "drop_copy"),
    )


def _with_files(part: S, near: Path, *keys: str) -> S:
    _check_tags(part.tags, *keys)
    address, identity = part.connection, part.session
    names = ("ca_file", "cert_file", "key_file")
    files = {key: _file(getattr(address, key), near, *keys, "connection", key) for key in names}
    return replace(
        part,
        connection=replace(address, **files),
        session=replace(identity, dictionary=_file(identity.dictionary, near, *keys, "session", "dictionary")),
    )


def _check_tags(tags: Tags, *keys: str) -> None:
    added = [tag for fields in tags.add.values() for tag in fields]
    touched = {"add": added, "drop": tags.drop, "rename": [*tags.rename, *tags.rename.values()], "values": tags.values}
    for key, numbers in touched.items():
        if secret := next((tag for tag in numbers if tag in SECRET_TAGS and key != "rename"), None):
            raise _Fault(f"tag {secret} is a secret: use the system keyring, or password_env", *keys, "tags", key)
        if fixed := next((tag for tag in numbers if tag in _SESSION_TAGS), None):
            raise _Fault(f"tag {fixed} belongs to the session, and cannot be changed", *keys, "tags", key)
    if len(set(tags.rename.values())) < len(tags.rename):
        raise _Fault("two tags are renamed to the same number", *keys, "tags", "rename")
    if any(not value for fields in tags.add.values() for value in fields.values()):
        raise _Fault("a tag's value cannot be empty", *keys, "tags", "add")


def _file(name: str, near: Path, *keys: str) -> str:
    path = near / os.path.expanduser(name)
    if name and not os.path.isfile(path):
        raise _Fault(f"there is no file {path}", *keys)
    return str(path) if name else ""


def password_for(venue: Venue) -> str:
    """It may block on the keyring. Raises LookupError, which says how to store one."""
    session = venue.session
    if session.password_env:
        secret = os.environ.get(session.password_env)
        missing = f"There is no password: set the environment variable {session.password_env}"
    elif session.username:
        import keyring.errors

        account = f"{session.username}@{session.target}"
        missing = f"There is no password: store it with `keyring set {KEYRING_SERVICE} {account}`"
        try:
            secret = keyring.get_password(KEYRING_SERVICE, account)
        except keyring.errors.KeyringError:
            raise LookupError("The system keyring is locked or missing: unlock it, or use password_env") from None
    else:
        return ""
    if not secret:
        raise LookupError(missing)
    if not (secret.isascii() and secret.isprintable()):
        raise LookupError("The password holds a character that FIX cannot carry: it must be plain ASCII")
    return secret
