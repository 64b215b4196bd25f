"""The floor's shorthand for an order, such as "b 500 xyz mar 25 c 2.30". A line that fits two series is not read."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

from msgspec import Struct

from terminal.formats.tables.dates import MONTHS
from terminal.model.market import Side
from terminal.model.price import MAX_CONTRACTS, Price, parse_contracts, parse_price
from terminal.model.series import Right, Terms, strike_text

T = TypeVar("T")

EXAMPLE = "b 500 xyz mar 25 c 2.30"
_SIDES: dict[str, Side] = {"buy": "buy", "sell": "sell", "b": "buy", "s": "sell"}
_RIGHTS: dict[str, Right] = {"c": "C", "p": "P", "call": "C", "put": "P", "calls": "C", "puts": "P"}
_MARKET = ("mkt", "market")
# Each word, the order's field that it sets, and the value.
_OPTIONS = {
    "deck": ("deck", "yes"),
    "close": ("position", "close"),
    "open": ("position", "open"),
    "cust": ("account", "customer"),
    "firm": ("account", "firm"),
    "mm": ("account", "market_maker"),
    "away": ("account", "away_market_maker"),
    "day": ("tif", "day"),
    "gtc": ("tif", "gtc"),
    "ioc": ("tif", "ioc"),
    "fok": ("tif", "fok"),
    "opg": ("tif", "opening"),
}
_NAMED = {"for": ("client", "the client's name"), "gu": ("give_up", "the give-up"), "to": ("to", "a broker")}
_MONTH_WORDS = {number: name for name, number in MONTHS.items() if len(name) == 3}
_EXPIRY = re.compile(r"([0-9]{1,2})?([a-z]{3,9})'?([0-9]{4}|[0-9]{1,2})?")
_JOINED = re.compile(r"([0-9.]+)([a-z]+)|([a-z]+)([0-9.]+)")
_LONGEST = 300


class Reading(Struct, frozen=True):
    """`fields` are the order's, as far as they were read. The line is whole when there is no `problem`."""

    fields: dict[str, Any]
    problem: str = ""
    wrong: bool = False  # as against unfinished
    completions: tuple[tuple[str, str], ...] = ()  # a word, and the line with it


class _Stop(Exception):
    def __init__(self, text: str, at: int, offers: Iterable[str] = ()) -> None:
        self.text, self.at, self.offers = text, at, list(dict.fromkeys(offers))


def _expiry_word(expiry: date, among: Iterable[date]) -> str:
    """The shortest spelling that no other expiry answers to."""
    month, others = _MONTH_WORDS[expiry.month], set(among) - {expiry}
    spellings = (month, f"{month}{expiry.year % 100:02d}", f"{expiry.day}{month}{expiry.year % 100:02d}")
    return next((word for word in spellings if not any(_means(word, other) for other in others)), expiry.isoformat())


def _means(word: str, expiry: date) -> bool:
    """The 06 of "mar06" may be a year or a day, so it answers to both."""
    match = _EXPIRY.fullmatch(word)
    if match is None:
        return word == expiry.isoformat()
    day, after = match[1] and int(match[1]), match[3] and int(match[3])
    readings = (None, expiry.year, expiry.year % 100, *([] if match[1] else [expiry.day]))
    return MONTHS.get(match[2]) == expiry.month and day in (None, expiry.day) and after in readings


class _Reader:
    def __init__(self, typed: list[str], listed: Sequence[Terms]) -> None:
        self.typed, self.words, self.listed = typed, [word.lower() for word in typed], listed
        self.at = 0
        self.fields: dict[str, Any] = {}

    def take(self, wanted: str, offers: Iterable[str] = ()) -> str:
        if self.at == len(self.words):
            raise _Stop(f"Next: {wanted}", self.at, offers)
        self.at += 1
        return self.words[self.at - 1]

    def fault(self, wanted: str, offers: Iterable[str] = ()) -> _Stop:
        return _Stop(f"{self.typed[self.at - 1][:40]!r} is not {wanted}", self.at - 1, offers)

    def one_of(self, table: Mapping[str, T], wanted: str, offers: Sequence[str]) -> T:
        if (word := self.take(wanted, offers)) not in table:
            raise self.fault(wanted, offers)
        return table[word]

    def number(self, word: str, parse: Callable[[str], int], wanted: str, offers: Iterable[str] = ()) -> int:
        try:
            if found := parse(word):
                return found
        except ValueError:
            pass
        raise self.fault(wanted, offers)

    def read(self) -> None:
        self.fields["side"] = self.one_of(_SIDES, "buy or sell", ("buy", "sell"))
        qty = self.number(self.take("the number of contracts"), parse_contracts, "a number of contracts")
        if qty > MAX_CONTRACTS:
            raise self.fault(f"a size: the most is {MAX_CONTRACTS:,}")
        self.fields["qty"] = qty
        self.fields["series"] = self.series().name
        wanted = "a price, or mkt"
        if (word := self.take(wanted, _MARKET[:1])) in ("at", "@"):
            word = self.take(wanted, _MARKET[:1])
        word = word.removeprefix("@")
        self.fields["price"] = None if word in _MARKET else self.number(word, parse_price, wanted, _MARKET[:1])
        while self.at < len(self.words):
            self.option()

    def series(self) -> Terms:
        roots = {each.root.lower(): each.root for each in self.listed}
        root = self.one_of(roots, "a listed class", list(roots))
        in_class = [each for each in self.listed if each.root == root]
        dates = sorted({each.expiry for each in in_class})
        spelt = {expiry: _expiry_word(expiry, dates) for expiry in dates}
        word, expiry_at = self.take("the month", spelt.values()), self.at - 1
        if not (meant := [expiry for expiry in dates if _means(word, expiry)]):
            raise self.fault(f"a month in which {root} is listed", spelt.values())
        found = self.strike_and_right([each for each in in_class if each.expiry in meant])
        if len(found) > 1:
            text = f"{word!r} could be {' or '.join(str(each.expiry) for each in found[:6])}: say which"
            raise _Ambiguity(text, expiry_at, (spelt[each.expiry] for each in found))
        return found[0]

    def strike_and_right(self, among: list[Terms]) -> list[Terms]:
        """As "25 c", "c 25", "25c" or "c25"."""
        strikes = [strike_text(strike) for strike in sorted({each.strike for each in among})]
        wanted = f"a strike of {among[0].root} in that month"
        word, right = self.take("the strike", strikes), None
        if word in _RIGHTS:
            right, word = _RIGHTS[word], self.take("the strike", strikes)
        elif (joined := _JOINED.fullmatch(word)) and (joined[2] or joined[3]) in _RIGHTS:
            right, word = _RIGHTS[joined[2] or joined[3]], joined[1] or joined[4]
        strike = Price(self.number(word, parse_price, wanted, strikes))
        if not (among := [each for each in among if each.strike == strike]):
            raise self.fault(wanted, strikes)
        right = right or self.one_of(_RIGHTS, "call or put", ("call", "put"))
        if found := [each for each in among if each.right == right]:
            return sorted(found)
        raise _Stop(f"No {'call' if right == 'C' else 'put'} is listed at {strike_text(strike)}", self.at - 1)

    def option(self) -> None:
        word = self.take("")
        if word in _NAMED:
            name = _NAMED[word][0]
            self.take(_NAMED[word][1])
            value = self.typed[self.at - 1]
        elif word in _OPTIONS:
            name, value = _OPTIONS[word]
        else:
            raise self.fault("a word that an order takes", self.options_left())
        if self.fields.setdefault(name, value) != value or {"deck", "to"} <= self.fields.keys():
            raise _Stop(f"{self.typed[self.at - 1][:40]!r} goes against an earlier word", self.at - 1)

    def options_left(self) -> list[str]:
        return [word for word, (name, _) in (_OPTIONS | _NAMED).items() if name not in self.fields]


class _Ambiguity(_Stop):
    """The choice is of an earlier word, and the rest of the line stands."""


def read_series(text: str, listed: Sequence[Terms]) -> Terms:
    """A series alone, such as "xyz mar 25 c" or "XYZ 18Mar06 25C". Raises ValueError with the cause."""
    reader = _Reader(text[:_LONGEST].split(), listed)
    try:
        found = reader.series()
    except _Stop as stop:
        raise ValueError(stop.text) from None
    if reader.at < len(reader.words):
        raise ValueError(f"{reader.typed[reader.at][:40]!r} is not part of a series")
    return found


def read_line(line: str, listed: Sequence[Terms]) -> Reading:
    """Any text gives a reading."""
    if len(line) > _LONGEST:
        return Reading({}, f"An order's line is at most {_LONGEST} characters", wrong=True)
    typed = line.split()
    reader, typing = _Reader(typed, listed), bool(typed) and not line[-1].isspace()

    def put(words: Iterable[str], at: int) -> tuple[tuple[str, str], ...]:
        return tuple((word, " ".join([*typed[:at], word, *typed[at + 1 :]]) + " ") for word in words)

    try:
        reader.read()
    except _Stop as stop:
        if stop.at == len(typed) or isinstance(stop, _Ambiguity):
            return Reading(reader.fields, stop.text, stop.at < len(typed), put(stop.offers, stop.at))
        begun = [word for word in stop.offers if word.startswith(reader.words[stop.at])]
        if begun and typing and stop.at == len(typed) - 1:
            return Reading(reader.fields, f"Finish {typed[-1]!r}", False, put(begun, stop.at))
        return Reading(reader.fields, stop.text, True, put(begun or stop.offers, stop.at))
    return Reading(reader.fields, completions=put(reader.options_left(), len(typed)))
