"""What is traded: a series, such as "xyz mar 25 c" or "MAR25P", or a named spread, such as "mar 25/30 call spread"."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from math import gcd
from typing import NamedTuple

from terminal.formats.chains.symbols import read_symbol
from terminal.formats.shorthand.words import Ambiguity, Stop, Word, Words
from terminal.formats.tables.dates import MONTHS
from terminal.model.crowd.spreads import Leg
from terminal.model.price import Price, parse_price
from terminal.model.series import Right, Terms, strike_text
from terminal.rules.crowd.strategies import strategy_of

_RIGHTS: dict[str, Right] = {"c": "C", "p": "P", "call": "C", "put": "P", "calls": "C", "puts": "P"}
_SPELLINGS = {
    "spread": "spread spreads sprd spd vertical verticals vert cs ps callspread putspread",
    "calendar": "calendar calendars cal time ts horizontal",
    "diagonal": "diagonal diagonals diag",
    "straddle": "straddle straddles strad strd",
    "strangle": "strangle strangles strang strg",
    "fly": "fly flies flys butterfly butterflies bfly",
    "condor": "condor condors",
    "combo": "combo combos combination synthetic",
    "risk reversal": "rr risky",
    "ratio": "ratio",
    "roll": "roll rolls",
}
_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_MONTH_WORDS = {number: name for name, number in MONTHS.items() if len(name) == 3}
_EXPIRY = re.compile(r"([0-9]{1,2})?([a-z]{3,9})'?([0-9]{4}|[0-9]{1,2})?")
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NUMBER = re.compile(r"\$?(?:[0-9]{1,9}\.?[0-9]{0,24}|\.[0-9]{1,24})")
_RATIO = re.compile(r"([1-9][0-9]?)(?:x|:|by)([1-9][0-9]?)")
_JOINERS = ("/", "-")


class Contract(NamedTuple):
    """The legs are the buyer's, in the order written."""

    legs: tuple[Leg, ...]
    name: str = ""
    roll: bool = False

    @property
    def always_costs(self) -> bool:
        """Whether its buyer never gets a credit."""
        return len({leg.side for leg in self.legs}) == 1 or strategy_of(self.legs).always_costs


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


def _is_month(word: str) -> bool:
    return bool(_ISO.fullmatch(word) or ((found := _EXPIRY.fullmatch(word)) and found[2] in MONTHS))


def _parts(word: str, *, dated: bool) -> list[str] | None:
    """A word that runs several together, taken apart. With `dated`, digits after a month are its year or day."""
    parts: list[str] = []
    while word:
        month = re.match(r"([0-9]{1,2})?([a-z]{3,9})('?[0-9]{1,4}(?![0-9.]))?", word)
        if found := _ISO.match(word) or re.match(r"[/@-]", word):
            part = found[0]
        elif month and month[2] in MONTHS and not (month[1] and parts and parts[-1] not in _JOINERS):
            rest = word[month.end() :]
            with_year = month[3] and (
                month[3][0] == "'" or re.match(r"[cp][0-9]", rest) or (dated and rest[:1] in ("", "/"))
            )
            part = month[0] if with_year else word[: month.end(2)]
        elif (found := _RATIO.match(word) or _NUMBER.match(word)) or (
            (found := re.match("[a-z]+", word)) and (found[0] in _RIGHTS or found[0] in _NAMES or parts[-1:] == ["@"])
        ):
            part = found[0]
        else:
            return None
        parts.append(part)
        word = word[len(part) :]
    return parts


def _starts_with_month(word: str) -> bool:
    return _is_month((_parts(word, dated=True) or [word])[0])


def names_class(words: Words, listed: Sequence[Terms]) -> bool:
    """Whether a class and its month come next. A class may be spelt like any other word, such as AT or MAR."""
    return _starts_with_month(words.peek(1)) and any(each.root.lower() == words.peek() for each in listed)


class _Said:
    """The months, strikes, rights and names of one contract, as they were written."""

    def __init__(self, words: Words, in_class: list[Terms], *, dated: bool) -> None:
        self.words = words
        self.in_class = in_class
        self.dated = dated
        dates = sorted({each.expiry for each in in_class})
        self.spelt = {expiry: _expiry_word(expiry, dates) for expiry in dates}
        self.months: list[tuple[Word, list[date]]] = []
        self.strikes: list[Price] = []
        self.rights: list[Right] = []
        self.names: set[str] = set()
        self.ratio: tuple[int, int] | None = None

    def _part(self) -> None:
        self.words.split_next(lambda word: _parts(word, dated=self.dated))

    def _year_follows(self) -> bool:
        """As in "mar 06 25 c" or "18 mar 2006 25 c". A number that could be the strike is the strike."""
        month, year, after = map(self.words.peek, range(3))
        spelt_as_year = re.fullmatch("0[0-9]|'[0-9]{2}|[0-9]{4}", year) and _NUMBER.match(after)
        return bool(spelt_as_year) and any(_means(month + year, expiry) for expiry in self.spelt)

    def month(self) -> None:
        if self.words.peek().isdecimal() and self.words.peek(1) in MONTHS:
            self.words.join_next()
        if self._year_follows():
            self.words.join_next()
        word = self.words.take("the month", self.spelt.values())
        if not (meant := [expiry for expiry in self.spelt if _means(word, expiry)]):
            raise self.words.fault(f"a month in which {self.in_class[0].root} is listed", self.spelt.values())
        self.months.append((self.words.last, meant))

    def strike(self) -> None:
        expiries = {expiry for _, meant in self.months for expiry in meant}
        listed = sorted({each.strike for each in self.in_class if each.expiry in expiries})
        offers = [strike_text(strike) for strike in listed]
        try:
            strike = parse_price(self.words.take("the strike", offers))
        except ValueError:
            strike = None
        if strike is None or strike not in listed:
            raise self.words.fault(f"a strike of {self.in_class[0].root} in that month", offers)
        self.strikes.append(strike)

    def name(self) -> bool:
        words = self.words
        if words.skip("risk reversal", "risk reversals"):
            self.names.add("risk reversal")
            return True
        spaced = words.peek(1) in ("by", "x") and _RATIO.fullmatch("".join(map(words.peek, range(3))))
        if ratio := _RATIO.fullmatch(words.peek()) or spaced:
            for _ in range(3 if spaced else 1):
                words.take("")
            if self.ratio or gcd(int(ratio[1]), int(ratio[2])) > 1:
                raise words.fault("one ratio in its lowest terms, such as 1x2")
            self.ratio = (int(ratio[1]), int(ratio[2]))
            self.names.add("spread" if self.ratio == (1, 1) else "ratio")
        elif words.peek() in _NAMES:
            word = words.take("")
            self.names.add(_NAMES[word])
            self.rights += [_RIGHTS[word[0]]] if word in ("cs", "ps", "callspread", "putspread") else []
        else:
            return False
        return True

    def _more_strikes(self) -> bool:
        """In "25 30 call spread" the second number is a strike, and in "25 c 30" it is the price."""
        ahead = 0
        while _NUMBER.fullmatch(self.words.peek(ahead)):
            ahead += 1
        closing = self.words.peek(ahead)
        named = closing in _RIGHTS or closing in _NAMES or _RATIO.fullmatch(closing)
        return bool(ahead and named and not self.rights and not self.names)

    def read(self) -> None:
        words = self.words
        while True:
            if not (self.strikes and re.fullmatch("[0-9]+/[0-9]+", words.peek())):  # a price, such as 1/2
                self._part()
            word = words.peek()
            if self.months and word in _JOINERS and self._joined():
                continue
            if self.name():
                continue
            if not self.months or (_is_month(word) and not self.rights):
                self.month()
            elif word in _RIGHTS and len(self.rights) < max(len(self.strikes), 1):
                self.rights.append(_RIGHTS[words.take("")])
            elif len(self.strikes) < 1 or self._more_strikes():
                self.strike()
            else:
                return

    def _joined(self) -> bool:
        """After a slash comes another month, with its own strike if the first had one, or another strike."""
        words, following = self.words, self.words.peek(1)
        if _starts_with_month(following):
            words.take("")
            self._part()
            self.month()
            if self.strikes and _NUMBER.match(words.peek()):
                self._part()
                self.strike()
        elif self.strikes and (
            not following or (_NUMBER.match(following) and (not self.rights or words.peek() == "/"))
        ):
            words.take("")
            self._part()
            self.strike()
        else:
            return False
        return True

    def right(self) -> Right:
        if not self.rights:
            if (word := self.words.take("call or put", ("call", "put"))) not in _RIGHTS:
                raise self.words.fault("call or put", ("call", "put"))
            self.rights.append(_RIGHTS[word])
        if len(set(self.rights)) > 1:
            raise Ambiguity("It has calls and puts: say straddle, strangle or combo, or give each leg its side", None)
        return self.rights[0]

    def series(self, month: int, right: Right, strike: Price) -> Terms:
        word, meant = self.months[month]
        found = sorted(
            each for each in self.in_class if (each.right, each.strike) == (right, strike) and each.expiry in meant
        )
        if not found:
            text = f"No {word.typed} {'call' if right == 'C' else 'put'} is listed at {strike_text(strike)}"
            raise Stop(text, self.words.last)
        if len(found) > 1:
            text = f"{word.text!r} could be {' or '.join(str(each.expiry) for each in found[:6])}: say which"
            raise Ambiguity(text, word, (self.spelt[each.expiry] for each in found))
        return found[0]


# How many months and strikes each takes, and how it is written.
_SHAPES = {
    "": (1, 1, "mar 25 c"),
    "spread": (1, 2, "mar 25/30 call spread"),
    "ratio": (1, 2, "mar 25/30 call 1x2"),
    "calendar": (2, 1, "mar/apr 25 call calendar"),
    "diagonal": (2, 2, "mar 25/apr 30 call diagonal"),
    "straddle": (1, 1, "mar 25 straddle"),
    "strangle": (1, 2, "mar 25/30 strangle"),
    "combo": (1, 1, "mar 25 combo"),
    "risk reversal": (1, 2, "mar 25/30 risk reversal"),
    "fly": (1, 3, "mar 20/25/30 call fly"),
    "condor": (1, 4, "mar 20/25/30/35 call condor"),
}


def _name(said: _Said) -> str:
    """The word "spread" fits any shape, so the months and strikes then say which."""
    if len(said.months) == len(said.strikes) == 2 and len(set(said.strikes)) == 1:
        del said.strikes[1]
    shape = (len(said.months), len(said.strikes))
    named = sorted(said.names - {"spread", "roll"})
    if len(named) > 1:
        raise Ambiguity(f"It cannot be both a {named[0]} and a {named[1]}", None)
    by_shape = {(1, 1): "spread" if said.names else "", (2, 1): "calendar", (2, 2): "diagonal"}
    name = named[0] if named else by_shape.get(shape, "spread")
    name = {("calendar", (2, 2)): "diagonal", ("combo", (1, 2)): "risk reversal"}.get((name, shape), name)
    if shape != _SHAPES[name][:2] or (name == "ratio" and not said.ratio):
        raise Stop(f"Write a {name} like {_SHAPES[name][2]}", said.words.last)
    if len(set(said.strikes)) < len(said.strikes):
        raise Stop(f"A {name} has different strikes, like {_SHAPES[name][2]}", said.words.last)
    return name


def _calls_and_puts(said: _Said, name: str) -> list[tuple[Terms, int]]:
    strikes = said.strikes * (2 // len(said.strikes))
    rights: list[Right] = ["P", "C"] if strikes[0] < strikes[1] else ["C", "P"]
    if said.rights and sorted(said.rights) != ["C", "P"]:
        raise Ambiguity(f"A {name} has a call and a put, so leave out which", None)
    legs = zip(said.rights or rights, strikes, strict=True)
    short_put = name in ("combo", "risk reversal")
    return [(said.series(0, right, strike), -1 if short_put and right == "P" else 1) for right, strike in legs]


def _weighted(said: _Said, name: str) -> list[tuple[Terms, int]]:
    if name in ("straddle", "strangle", "combo", "risk reversal"):
        return _calls_and_puts(said, name)
    right = said.right()
    if name in ("calendar", "diagonal"):
        first, second = said.series(0, right, said.strikes[0]), said.series(1, right, said.strikes[-1])
        if first.expiry == second.expiry and name == "calendar":
            raise Stop("A calendar has two different months", said.words.last)
        if first.expiry != second.expiry:
            return [(first, 1), (second, -1)] if first.expiry > second.expiry else [(first, -1), (second, 1)]
    series = [said.series(0, right, strike) for strike in said.strikes]
    if name in ("fly", "condor"):
        return list(zip(sorted(series), (1, -2, 1) if name == "fly" else (1, -1, -1, 1), strict=True))
    if not name:
        return [(series[0], 1)]
    dearer_first = (said.strikes[0] < said.strikes[1]) == (right == "C")
    if name != "ratio" or said.ratio is None:
        return list(zip(series, (1, -1) if dearer_first else (-1, 1), strict=True))
    if not dearer_first:
        better = "/".join(map(strike_text, reversed(said.strikes)))
        raise Ambiguity(
            f"Either strike could have the {said.ratio[1]}: write {better}, with the bought one first", None
        )
    return [(series[0], said.ratio[0]), (series[1], -said.ratio[1])]


def _class(words: Words, listed: Sequence[Terms], default: str) -> str:
    roots = {each.root.lower(): each.root for each in listed}
    word = words.peek()
    default = default or (next(iter(roots.values())) if len(roots) == 1 else "")
    if names_class(words, listed) or (word in roots and not (default and _starts_with_month(word))):
        return roots[words.take("")]
    for joined in sorted(roots, key=len, reverse=True):
        if word.startswith(joined) and not _starts_with_month(word) and _starts_with_month(word[len(joined) :]):
            words.split_by(f"({re.escape(joined)})(.+)")
            return roots[words.take("")]
    if default in roots.values() and (_starts_with_month(word) or _RATIO.fullmatch(word) or word in _NAMES):
        return default
    dates = sorted({each.expiry for each in listed if each.root == default})
    offers = [*roots, *(_expiry_word(expiry, dates) for expiry in dates)]
    words.take("a listed class" + " or a month" * bool(dates), offers)
    raise words.fault("a listed class" + f", or a month of {default}" * bool(dates), offers)


def starts_contract(words: Words, listed: Sequence[Terms]) -> bool:
    return names_class(words, listed) or _starts_with_month(words.peek())


def read_contract(words: Words, listed: Sequence[Terms], default_root: str, *, dated: bool) -> Contract:
    if symbol := read_symbol(words.peek().upper()):
        series = Terms(symbol.root, symbol.expiry, symbol.right, symbol.strike)
        if series in listed:
            words.take("")
            return Contract((Leg(series.name, "buy"),))
    root = _class(words, listed, default_root)
    said = _Said(words, [each for each in listed if each.root == root], dated=dated)
    said.read()
    name = _name(said)
    legs = tuple(
        Leg(each.name, "buy" if weight > 0 else "sell", ratio=abs(weight)) for each, weight in _weighted(said, name)
    )
    if "roll" in said.names and len(legs) != 2:
        raise Stop("A roll has two legs, like mar/apr 25 call roll", words.last)
    return Contract(legs, name, "roll" in said.names)
