"""The loss on an uncompared trade, Rule 6.21."""

from typing import NamedTuple

from terminal.model.base import Why
from terminal.model.market import Side, TwoSided
from terminal.model.price import SHARES_PER_CONTRACT, ZERO, Price, money_text, premium, price_text
from terminal.rules.rulebook import Rulebook


class OpeningMarket(NamedTuple):
    price: Price | None  # None if nothing traded
    quote: TwoSided


class Loss(NamedTuple):
    price: Price
    amount: Price
    steps: tuple[Why, Why]


def loss(rules: Rulebook, side: Side, price: Price, qty: int, opening: OpeningMarket) -> Loss | None:
    """None for a purchase where the series opened with neither a trade nor an offer."""
    if opening.price is not None:
        fixed, source = opening.price, "The series opened at"
    elif side == "sell":
        fixed, source = opening.quote.bid, "Nothing traded on the opening, so a sale takes the bid of"
    elif opening.quote.ask_size:
        fixed, source = opening.quote.ask, "Nothing traded on the opening, so a purchase takes the offer of"
    else:
        return None
    high, low = (fixed, price) if side == "buy" else (price, fixed)
    amount = premium(high - low, qty)
    text = f"({price_text(high)} − {price_text(low)}) × {qty:,} × {SHARES_PER_CONTRACT} = {money_text(amount)}"
    steps = (
        rules.why("uncompared.price", f"{source} {price_text(fixed)}"),
        rules.why("uncompared.loss", text if amount > 0 else f"{text}, so there is no loss"),
    )
    return Loss(fixed, max(amount, ZERO), steps)
