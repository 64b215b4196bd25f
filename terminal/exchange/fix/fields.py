"""FIX fields as text. No value passes through a float or the locale, and none can hold a separator."""

import re
import unicodedata
from calendar import timegm
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from functools import lru_cache

from terminal.exchange.fix.venue import Tags
from terminal.formats.text import one_line
from terminal.model.clock import SECOND, Time
from terminal.model.price import MAX_CONTRACTS, Price, parse_price

SOH = "\x01"
Fields = list[tuple[int, str]]

# Each length tag, and the tag of the raw data that it measures.
DATA_TAGS = {
    90: 91, 93: 89, 95: 96, 212: 213, 348: 349, 350: 351, 352: 353, 354: 355, 356: 357, 358: 359, 360: 361, 362: 363,
    364: 365, 445: 446, 618: 619, 621: 622,
}  # fmt: skip
# Those that a venue file may add or map. The session writes the rest of the header.
HEADER_TAGS = (50, 57, 97, 115, 116, 128, 129, 142, 143, 144, 145, 347, 369)
_STAMP = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})-([0-9]{2}):([0-9]{2}):([0-9]{2})(?:\.([0-9]+))?")
_FIELD = re.compile(rb"([0-9]{1,9})=([^\x01]*)\x01?")
_PLAIN_FIELD = re.compile(r"([0-9]{1,9})=([ -~]*)\x01")
_PLAIN = re.compile(rb"(?:(?!(?:%b)=)[1-9][0-9]{0,8}=[ -~]*\x01)*" % b"|".join(b"%d" % tag for tag in DATA_TAGS))
_MONTHS = 12
_SIZE = re.compile(r"([0-9]{1,12})(\.0*)?")
_REMEMBERED = 1 << 16  # market data names the same series and prices again and again


def plain(text: str) -> str:
    """Printable ASCII: accents are dropped, control characters become spaces and the rest question marks."""
    letters = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    return one_line("".join(letters)).encode("ascii", "replace").decode().strip()


def joined(fields: Iterable[tuple[int, str]]) -> str:
    """An empty value leaves its field out."""
    return "".join(f"{tag}={value}{SOH}" for tag, text in fields if (value := plain(text)))


def is_plain(raw: bytes) -> bool:
    """Whole fields of printable ASCII, and no data field: nearly every message."""
    return _PLAIN.fullmatch(raw) is not None


def split(raw: bytes) -> Fields:
    """A data field may hold the separator, so it is read by its stated length."""
    if is_plain(raw):
        return [(int(tag), value) for tag, value in _PLAIN_FIELD.findall(raw.decode())]
    fields: Fields = []
    at = 0
    while found := _FIELD.search(raw, at):
        tag, value, at = int(found[1]), found[2], found.end()
        if fields and DATA_TAGS.get(fields[-1][0]) == tag and re.fullmatch(r"[0-9]{1,9}", fields[-1][1]):
            at = found.start(2) + int(fields[-1][1]) + 1
            value = raw[found.start(2) : at - 1]
        fields.append((tag, one_line(value.decode("utf-8", "replace"))))
    return fields


def to_venue(kind: str, fields: Fields, tags: Tags) -> Fields:
    added = tags.add.get("all", {}) | next((each for key, each in tags.add.items() if key == kind), {})
    kept = [
        (tags.rename.get(tag, tag), added.get(tag) or tags.values.get(tag, {}).get(value, value))
        for tag, value in fields
        if tag not in tags.drop
    ]
    # Before the rest, where nothing can be taken for part of a group.
    whole = [(tag, value) for tag, value in added.items() if all(tag != own for own, _ in fields)] + kept
    header = dict(reversed([each for each in whole if each[0] in HEADER_TAGS and each[1]]))
    return [*header.items(), *(each for each in whole if each[0] not in HEADER_TAGS)]


def from_venue(fields: Fields, tags: Tags) -> Fields:
    if not (tags.rename or tags.values):
        return fields
    standard = {theirs: ours for ours, theirs in tags.rename.items()}
    values = {(tag, theirs): ours for tag, table in tags.values.items() for ours, theirs in table.items()}
    return [(tag := standard.get(theirs, theirs), values.get((tag, value), value)) for theirs, value in fields]


def stamp(at: Time) -> str:
    return f"{datetime.fromtimestamp(at // SECOND, UTC):%Y%m%d-%H:%M:%S}.{at % SECOND // 1000:03d}"


_price = lru_cache(_REMEMBERED)(parse_price)


class Message(defaultdict[int, str]):
    """A message or one entry of a group, as the first value of each tag. A tag that is absent reads as empty.

    A value that cannot be read raises ValueError, which names its tag.
    """

    def __init__(self, fields: Fields) -> None:
        super().__init__(str, reversed(fields))
        self.fields = fields

    def entries(self, count: int) -> Iterator["Message"]:
        """A group's entries. The last also holds whatever follows the group."""
        rest = self.fields[self.fields.index((count, self[count])) + 1 :] if self[count].strip("0") else []
        starts = [at for at, (tag, _) in enumerate(rest) if tag == rest[0][0]]
        return (Message(rest[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=False))

    def has_any(self, tags: Iterable[int]) -> bool:
        return any(map(self.get, tags))

    def without(self, count: int) -> "Message":
        """What comes before a group, so that none of its entries' fields is taken for the message's own."""
        return Message(self.fields[: self.fields.index((count, self[count]))]) if self[count] else self

    def size(self, tag: int) -> int | None:
        if not (text := self[tag]):
            return None
        whole = _SIZE.fullmatch(text)
        if whole is None or int(whole[1]) > MAX_CONTRACTS:
            raise ValueError(f"tag {tag} is {self[tag][:40]!r}, which is not a number of contracts")
        return int(whole[1])

    def price(self, tag: int, *, rounded: bool = False) -> Price | None:
        """Only an average may be `rounded` to our four places."""
        text, more = self[tag], ""
        if rounded and (long := re.fullmatch(r"(-?[0-9]*\.[0-9]{4})([0-9]+)", text)):
            text, more = long[1], long[2]
        try:
            price = _price(text, signed=True) if text else None
        except ValueError:
            raise ValueError(f"tag {tag} is {self[tag][:40]!r}, which is not a price in ten-thousandths") from None
        return price if price is None or more < "5" else price + (-1 if text.startswith("-") else 1)

    def time(self, tag: int) -> Time | None:
        found = _STAMP.fullmatch(self[tag])
        if not found or not (int(found[1]) and 1 <= int(found[2]) <= _MONTHS):
            return None
        year, month, day, hour, minute, second = map(int, found.groups()[:6])
        return Time(timegm((year, month, day, hour, minute, second)) * SECOND + int((found[7] or "")[:6].ljust(6, "0")))
