"""Which rows of an order file are the legs of one spread, and what net price they come to."""

import re
from collections.abc import Callable, Sequence
from math import gcd
from typing import Literal, NamedTuple, TypeVar

from terminal.formats.tables.sections import name_key
from terminal.model.book.orders import Position
from terminal.model.crowd.spreads import Leg, net_of
from terminal.model.market import Side
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series
from terminal.rules.crowd.strategies import strategy_of

T = TypeVar("T")
Sign = Literal[1, -1, 0]  # debit, credit, or not said

_SIGN = re.compile(r"(?:net[ _-]?)?(?:(debit|db|dr)|(credit|cr))\b\.?", re.IGNORECASE)
# What some systems write in place of a spread's id, and how many rows each has.
_STRATEGY_ROWS = {
    **dict.fromkeys(("single", "none", "no", "n", "outright"), 1),
    **dict.fromkeys(("vertical", "calendar", "diagonal", "straddle", "strangle", "combo", "ratio", "backratio"), 2),
    **dict.fromkeys(("covered", "buywrite", "roll", "callspread", "putspread", "riskreversal"), 2),
    **dict.fromkeys(("butterfly", "fly", "collar"), 3),
    **dict.fromkeys(("condor", "ironcondor", "ironbutterfly", "ironfly", "box", "dbldiag", "vertroll"), 4),
}
_ANY_ROWS = ("custom", "spread", "multileg", "complex", "yes", "y")


class BadRow(Exception):
    """A row's reason for being skipped, and the value at fault."""


class Marks(NamedTuple):
    """What a row says of the order that it belongs to."""

    id: str
    spread: str
    leg: str
    net: bool  # it gives a net price


def names_a_strategy(cell: str) -> bool:
    return name_key(cell) in _STRATEGY_ROWS or name_key(cell) in _ANY_ROWS


def rows_needed(first: Marks) -> int:
    return _STRATEGY_ROWS.get(name_key(first.spread), 0)


def spread_id(marks: Marks) -> str:
    """The spread's own label or, where that only names a strategy, the order's id."""
    return marks.id if names_a_strategy(marks.spread) else marks.spread or marks.id


def group_rows(rows: Sequence[T], marks_of: Callable[[T], Marks]) -> list[tuple[list[T], bool]]:
    """Each order's rows, and whether they must be a spread. A leg is never left to pass for an order."""
    groups: list[list[T]] = []
    by_id: dict[str, list[T]] = {}
    marked = [(row, marks_of(row)) for row in rows]
    spreads = {spread_id(marks) for _, marks in marked if marks.spread or marks.leg or marks.net} - {""}
    room = 0  # rows that the strategy last named still lacks
    named = ""
    for row, marks in marked:
        id, label = spread_id(marks), name_key(marks.spread)
        later_leg = marks.leg.isdecimal() and marks.leg.lstrip("0") not in ("", "1")
        if id in by_id:
            by_id[id].append(row)
            room -= 1
        elif groups and not id and (later_leg or (room > 0 and label in ("", named))):
            groups[-1].append(row)
            room -= 1
        else:
            groups.append([row])
            named = label
            room = len(rows) if label in _ANY_ROWS and not marks.leg else _STRATEGY_ROWS.get(label, 1) - 1
            if id in spreads:
                by_id[id] = groups[-1]

    def is_leg(marks: Marks) -> bool:
        label = name_key(marks.spread)
        return bool(label and _STRATEGY_ROWS.get(label) != 1) or marks.leg.lstrip("0") not in ("", "1")

    return [(group, len(group) > 1 or is_leg(marks_of(group[0]))) for group in groups]


def split_sign(cell: str) -> tuple[str, Sign]:
    """A cell such as "1.20 CR" without its word, and what the word says."""
    found = _SIGN.search(cell)
    if found is None:
        return "0" if cell.lower() == "even" else cell, 0
    return (cell[: found.start()] + cell[found.end() :]).strip(), 1 if found[1] else -1


class LegRow(NamedTuple):
    series: Series
    side: Side
    qty: int
    position: Position
    price: Price | None


def legs_of(rows: Sequence[LegRow]) -> tuple[int, tuple[Leg, ...]]:
    """The units, and the legs in their lowest terms."""
    units = gcd(*(row.qty for row in rows))
    return units, tuple(Leg(row.series, row.side, ratio=row.qty // units, position=row.position) for row in rows)


def net_of_legs(rows: Sequence[LegRow]) -> Price:
    _, legs = legs_of(rows)
    return net_of(Leg(leg.series, leg.side, row.price or ZERO, leg.ratio) for leg, row in zip(legs, rows, strict=True))


def signed_net(legs: Sequence[Leg], amount: Price, sign: Sign) -> Price:
    """A bare amount is paid or received only where the legs leave no doubt. A minus sign is a credit."""
    strategy = strategy_of(legs)
    one_way = strategy.always_costs or len({leg.side for leg in legs}) == 1
    usual = (1 if strategy.side == "buy" else -1) if one_way else 0
    said = sign or (-1 if amount < 0 else usual)
    if amount and not said:
        raise BadRow("The net could be a debit or a credit: write DB or CR after it", price_text(amount))
    if amount and (said == -usual or (amount < 0 and sign > 0)):
        raise BadRow("The legs' sides and the net's sign disagree", price_text(abs(amount) * said))
    return abs(amount) * said
