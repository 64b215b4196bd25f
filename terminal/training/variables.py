"""A drill's seeded variables. Formulas are sums of products, read by the patterns here and never run as code."""

import re
from collections.abc import Mapping
from decimal import Decimal
from random import Random
from typing import Any

from terminal.formats.text import did_you_mean

Value = int | Decimal | str | bool
Values = Mapping[str, Value]

_BRACES = re.compile(r"\{([^{}]*)\}")
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]{1,4})?")
_LARGEST = 10**9
_LONGEST = 4000


def _plain(raw: object) -> Value:
    if isinstance(raw, float):
        raw = Decimal(repr(raw))
    if isinstance(raw, int | Decimal) and not (Decimal(raw).is_finite() and abs(Decimal(raw)) <= _LARGEST):
        raise ValueError(f"a number is at most {_LARGEST:,}")
    if not isinstance(raw, int | Decimal | str):
        raise ValueError("a value is a number, a text, true or false")
    return raw


def _named(name: str, values: Values) -> Value:
    if (name := name.lower()) not in values:
        raise ValueError(f"{name[:40]} is not set in [vary]" + did_you_mean(name, values))
    return values[name]


def _number(word: str, values: Values) -> int | Decimal:
    if _NUMBER.fullmatch(word):
        return Decimal(word) if "." in word else int(word)
    if not _NAME.fullmatch(word):
        raise ValueError(f"{word[:40]!r} is no name or number: a formula has only these, and + - *")
    value = _named(word, values)
    if isinstance(value, str | bool):
        raise ValueError(f"{word} is not a number")
    return value


def _formula(text: str, values: Values) -> Value:
    if _NAME.fullmatch(text.strip()):
        return _named(text.strip(), values)
    total: int | Decimal = 0
    parts = re.split(r"([+-])", text if text.lstrip().startswith("-") else f"+{text}")[1:]
    for sign, term in zip(parts[::2], parts[1::2], strict=True):
        product: int | Decimal = -1 if sign == "-" else 1
        for word in term.split("*"):
            _plain(product := product * _number(word.strip(), values))
        total += product
    return _plain(total)


def _text(value: Value) -> str:
    if isinstance(value, Decimal):
        whole, _, fraction = f"{value:f}".partition(".")
        return f"{whole}.{fraction.rstrip('0'):0<2}"
    return str(value)


def worded(text: str, values: Values) -> str:
    filled = _BRACES.sub(lambda found: _text(_formula(found[1], values)), text)
    if "{" in filled or "}" in filled:
        raise ValueError("a brace has no partner")
    if len(filled) > _LONGEST:
        raise ValueError(f"a text is at most {_LONGEST:,} characters")
    return filled


def filled(raw: Any, values: Values) -> Any:
    """A copy with each `{formula}` worked out. A text that is one formula and nothing else takes its type."""
    if isinstance(raw, dict):
        return {key: filled(item, values) for key, item in raw.items()}
    if isinstance(raw, list):
        return [filled(item, values) for item in raw]
    if isinstance(raw, str):
        whole = _BRACES.fullmatch(raw)
        return _formula(whole[1], values) if whole else worded(raw, values)
    return _plain(raw) if isinstance(raw, float) else raw


def _from_range(ends: dict[str, Any], dice: Random) -> Value:
    numbers = [_plain(ends.get(key, "")) for key in ("from", "to", "step")]
    known = [each for each in numbers if not isinstance(each, str | bool)]
    if len(known) != 3 or len(ends) != 3 or known[2] <= 0 or known[1] < known[0]:
        raise ValueError("write a range like { from = 2.00, to = 2.50, step = 0.05 }")
    low, high, step = known
    return low + step * dice.randint(0, int((high - low) / step))


def draw(name: str, raw: Any, values: Values, dice: Random) -> dict[str, Value]:
    """The names that one entry of `[vary]` sets: from a range, a list, a list of tables, or a formula."""
    if isinstance(raw, dict):
        return {name: _from_range(filled(raw, values), dice)}
    if isinstance(raw, list):
        rows = [each if isinstance(each, dict) else {name: each} for each in filled(raw, values)]
        if not rows or any(row.keys() != rows[0].keys() for row in rows):
            raise ValueError("give a list of values, or of tables that all set the same names")
        return dice.choice([{key: _plain(item) for key, item in row.items()} for row in rows])
    return {name: _plain(filled(raw, values))}
