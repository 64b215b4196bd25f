"""What a member shouted: "mm1 2.30 200", "mm1 200 at 2.30", "mm1 2.20 for 200" or "mm1 2.20-2.40 200x300"."""

import re
from collections.abc import Mapping
from typing import Any

from terminal.formats.shorthand.words import Ambiguity, Stop, Words, price_of, size_of

_FILLERS = ("up", "lots", "lot", "x", "by", "-", "/")
_BIDS = ("pays", "pay", "bids", "bid", "for", "buys", "b")
_OFFERS = ("offers", "offered", "offer", "at", "@", "sells", "s", "ask")
_SIGNS = {"debit": 1, "db": 1, "credit": -1, "cr": -1}


def _apart(word: str) -> list[str] | None:
    """A slash parts two prices, but not a fraction."""
    return None if price_of(word) is not None else [each for each in re.split(r"([-x@/])", word) if each]


def read_shout(words: Words, members: Mapping[str, str], fields: dict[str, Any]) -> None:
    """`fields` get who spoke, `prices` and `sizes` of one each or two each, and the `side` if it was said."""
    fields["who"] = members[words.take("")]
    numbers: list[str] = []
    sides = set()
    size_first = False
    while not words.ended:
        words.split_next(_apart)
        word = words.take("")
        if word in _BIDS or word in _OFFERS:
            sides.add("buy" if word in _BIDS else "sell")
            size_first |= word in ("at", "@") and len(numbers) == 1
        elif word in _SIGNS:
            fields["sign"] = _SIGNS[word]
        elif word == "even":
            numbers.append("0.00")
        elif price_of(word) is not None or size_of(word):
            numbers.append(word)
        elif word not in _FILLERS:
            raise words.fault("a price or a size")
    if len(numbers) < 2:
        raise Stop(f"Next: {'the size' if numbers else 'the price, and then the size'}", None)
    if len(numbers) == 2:
        # A size has no decimals, so "200 2.30" can only be read one way.
        size_first |= size_of(numbers[1]) is None
        prices, sizes = ([numbers[1]], [numbers[0]]) if size_first else ([numbers[0]], [numbers[1]])
        if len(sides) > 1:
            raise Ambiguity("It could be a bid or an offer: say one of them, or give both prices and the size", None)
    elif len(numbers) == 4 and size_of(numbers[1]) and size_of(numbers[3]) is None:  # 2.20 for 200, 300 at 2.40
        prices, sizes = [numbers[0], numbers[3]], numbers[1:3]
    else:
        prices, sizes = numbers[:2], numbers[2:] * (2 if len(numbers) == 3 else 1)
    fields["prices"], fields["sizes"] = [price_of(each) for each in prices], [size_of(each) for each in sizes]
    if None in fields["prices"] or not all(fields["sizes"]) or len(prices) != len(sizes):
        raise Ambiguity("Give a price and a size, like 2.30 200, or a market, like 2.20 2.40 200", None)
    if len(prices) == 2 and fields["prices"][0] >= fields["prices"][1]:
        raise Ambiguity("The bid comes first, and is below the offer", None)
    if len(prices) == 1 and sides:
        fields["side"] = sides.pop()
