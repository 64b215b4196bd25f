"""A typed line as words, and the numbers that the floor speaks: 2 1/2, .35, 1k."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

from terminal.model.price import CENT, DOLLAR, MAX_CONTRACTS, ZERO, Price, parse_contracts, parse_price

_GLYPHS = {"½": "1/2", "¼": "1/4", "¾": "3/4", "⅛": "1/8", "⅜": "3/8", "⅝": "5/8", "⅞": "7/8"}
_FRACTION = re.compile(r"([0-9]{1,2})/(2|4|8|16)(?![0-9.])")
_ENDS_WHOLE = re.compile(r"(?<![0-9.])[0-9]+$")
_HYPHENATED = re.compile(r"(?<![0-9./])([0-9]+)-([0-9]{1,2}/[0-9]{1,2})(?![0-9.])")
_THOUSANDS = re.compile(r"([0-9]{1,6}(?:\.[0-9]{1,3})?|\.[0-9]{1,3})k")
_COINS = {"penny": 1, "nickel": 5, "dime": 10, "quarter": 25, "half": 50}


class Word(NamedTuple):
    text: str  # in lower case, with any fraction as decimals
    typed: str
    start: int
    end: int


class Stop(Exception):
    """The line cannot be read past `word`, or with none it is unfinished. `offers` could stand there."""

    def __init__(self, text: str, word: Word | None, offers: Iterable[str] = ()) -> None:
        self.text = text
        self.word = word
        self.offers = list(dict.fromkeys(offers))


class Ambiguity(Stop):
    """The line could mean more than one thing."""


def _decimals(text: str) -> str | None:
    """ ".5c" for "1/2c". Only halves down to sixteenths are fractions, so that 25/30 stays two strikes."""
    found = _FRACTION.match(text)
    if found is None or int(found[1]) % 2 == 0 or int(found[1]) > int(found[2]):
        return None
    return f".{int(found[1]) * DOLLAR // int(found[2]):04d}".rstrip("0") + text[found.end() :]


def _plain(typed: str) -> str:
    text = typed.lower().replace("×", "x").replace("–", "-")
    for glyph, fraction in _GLYPHS.items():
        text = text.replace(glyph, _decimals(fraction) or "")
    text = _HYPHENATED.sub(lambda found: found[1] + part if (part := _decimals(found[2])) else found[0], text)
    return text.removesuffix(",") or text


def _split(line: str) -> list[Word]:
    words: list[Word] = []
    for found in re.finditer(r'"[^"\s]+\s[^"]*(?<!\s)"(?!\S)|and a (?:half|quarter)\b|\S+', line, re.IGNORECASE):
        typed, text = found[0], _plain(found[0])
        spoken = {"and a half": "1/2", "and a quarter": "1/4", **_GLYPHS}.get(typed.lower(), text)
        last = words[-1] if words else None
        # The first word may be a member's name, such as MM1.
        whole = last and _ENDS_WHOLE.search(last.typed) and (len(words) > 1 or last.text.isdecimal())
        if last and whole and "." not in last.text.rpartition("/")[2] and (part := _decimals(spoken)):
            words[-1] = Word(last.text + part, line[last.start : found.end()], last.start, found.end())
        else:
            words.append(Word(text, typed.strip('"') if " " in typed else typed, *found.span()))
    return words


def price_of(text: str) -> Price | None:
    """Zero is a price here, so that the caller can say why it will not do."""
    if text in _COINS:
        return _COINS[text] * CENT
    with suppress(ValueError):
        return parse_price(_decimals(text) or text)
    return None


def size_of(text: str) -> int | None:
    if found := _THOUSANDS.fullmatch(text):
        return parse_price(found[1]) * 1000 // DOLLAR
    with suppress(ValueError):
        return parse_contracts(text)
    return None


class Words:
    def __init__(self, line: str) -> None:
        self._words = _split(line)
        self._at = 0

    @property
    def ended(self) -> bool:
        return self._at == len(self._words)

    @property
    def last(self) -> Word:
        return self._words[self._at - 1]

    def peek(self, ahead: int = 0) -> str:
        at = self._at + ahead
        return self._words[at].text if at < len(self._words) else ""

    def take(self, wanted: str, offers: Iterable[str] = ()) -> str:
        if self.ended:
            raise Stop(f"Next: {wanted}", None, offers)
        self._at += 1
        return self.last.text

    def skip(self, *phrases: str) -> str:
        """Takes the first of these phrases that comes next, and returns it."""
        for phrase in phrases:
            parts = phrase.split()
            if all(self.peek(ahead) == part for ahead, part in enumerate(parts)):
                self._at += len(parts)
                return phrase
        return ""

    def join_next(self) -> None:
        """Makes one word of the next two."""
        one, two = self._words[self._at : self._at + 2]
        self._words[self._at : self._at + 2] = [
            Word(one.text + two.text, f"{one.typed} {two.typed}", one.start, two.end)
        ]

    def split_by(self, pattern: str) -> None:
        """If the next word fits the pattern, its groups take its place."""
        self.split_next(lambda word: list(found.groups()) if (found := re.fullmatch(pattern, word)) else None)

    def split_next(self, split: Callable[[str], list[str] | None]) -> None:
        """Puts the parts of a word that was run together, such as MAR25P, in its place."""
        if not self.ended and (parts := split(self.peek())) and len(parts) > 1:
            word, start = self._words[self._at], self._words[self._at].start
            pieces = []
            for part in parts:
                end = min(start + len(part), word.end)
                pieces.append(Word(part, part, start, end))
                start = end
            self._words[self._at : self._at + 1] = pieces

    def fault(self, wanted: str, offers: Iterable[str] = ()) -> Stop:
        return Stop(f"{self.last.typed[:40]!r} is not {wanted}", self.last, offers)

    def size(self, wanted: str = "a number of contracts") -> int:
        text = self.take(f"the {wanted.removeprefix('a ')}")
        if not (qty := size_of(text.removesuffix("x"))):
            raise self.fault(wanted)
        if qty > MAX_CONTRACTS:
            raise self.fault(f"a size: the most is {MAX_CONTRACTS:,}")
        return qty

    def price(self, wanted: str = "a price", offers: Iterable[str] = (), *, zero: bool = False) -> Price:
        self.skip("a")
        price = price_of(self.take(wanted, offers).removeprefix("@"))
        if price is None or not (price or zero):
            raise self.fault(wanted, offers)
        return price // 100 if price % DOLLAR == ZERO and self.skip("cents", "cent") else price
