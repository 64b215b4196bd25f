"""Rule 6.37(b): how wide a market maker may quote, and how far from the last trade."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from msgspec import Struct

from terminal.model.base import Why
from terminal.model.book.reliefs import ReliefGranted
from terminal.model.market import TwoSided, Underlying
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Terms
from terminal.rules.rulebook import Rulebook


class Width(Struct, frozen=True):
    amount: Price
    why: Why


class Conditions(Struct, frozen=True):
    """What, beside its bid, decides a quote's legal width."""

    terms: Terms
    underlying: Underlying | None = None
    reliefs: Sequence[ReliefGranted] = ()
    fast_multiple: int = 1
    automated: bool = True
    electronic_after_open: bool = False


@lru_cache(maxsize=4096)  # every quote asks, and the words cost more than the number
def table_width(rules: Rulebook, bid: Price) -> Width:
    band = rules.band("widths.table", bid)
    text = f"A bid of {price_text(bid)} allows {price_text(band.amount)}"
    return Width(band.amount, Why.of("widths.table", band.rule, band.basis, text))


def legal_width(rules: Rulebook, bid: Price, conditions: Conditions) -> Width:
    """Reliefs do not stack: the widest that applies is the limit."""
    widest = table_width(rules, bid)
    if conditions.reliefs and (ordered := _ordered_width(conditions.reliefs)) and ordered.width:
        widest = _relieved(rules, ordered.width, "widths.other", f"The officials' width ({ordered.id})")
    for amount, code, text in _reliefs(rules, bid, widest.amount, conditions):
        if amount > widest.amount:
            widest = _relieved(rules, amount, code, text)
    return widest


def _ordered_width(reliefs: Sequence[ReliefGranted]) -> ReliefGranted | None:
    """(1)(E) takes the table's place, narrower or wider. One for the series comes before one for its class."""
    ordered = (relief for relief in reliefs if relief.kind == "other_width")
    return max(ordered, key=lambda relief: relief.series is not None, default=None)


@lru_cache(maxsize=256)
def _relieved(rules: Rulebook, amount: Price, code: str, text: str) -> Width:
    return Width(amount, rules.why(code, f"{text} allows {price_text(amount)}"))


def _reliefs(rules: Rulebook, bid: Price, table: Price, conditions: Conditions) -> Iterator[tuple[Price, str, str]]:
    if conditions.electronic_after_open:
        yield rules.price("widths.electronic"), "widths.electronic", "An electronic quote after the opening"
    if conditions.fast_multiple > 1:
        text = f"The fast market, at {conditions.fast_multiple} × {price_text(table)},"
        yield table * conditions.fast_multiple, "widths.fast_multiple", text
    stock = conditions.underlying
    spread = stock.ask - stock.bid if stock and stock.bid else ZERO
    if stock and spread > table and in_the_money(conditions.terms, stock):
        yield spread, "widths.in_the_money", "In the money, so the underlying's own width"
    for relief in conditions.reliefs:
        if relief.kind == "double_width" and conditions.automated and bid < rules.price("widths.double_below"):
            yield rules.price("widths.double"), "widths.double", f"Double width ({relief.id})"
        elif (
            relief.kind == "half_underlying"
            and stock
            and underlying_is_wide(rules, stock)
            and not in_the_money(conditions.terms, stock)
        ):
            yield spread // 2, "widths.half_underlying", f"Half the underlying's {price_text(spread)} ({relief.id})"


def in_the_money(terms: Terms, stock: Underlying) -> bool:
    """Against the midpoint of the underlying's quote; both sides are doubled to stay in whole numbers."""
    midpoint, strike = stock.bid + stock.ask, 2 * terms.strike
    return midpoint > strike if terms.right == "C" else midpoint < strike


def underlying_is_wide(rules: Rulebook, stock: Underlying | None) -> bool:
    return stock is not None and stock.bid > 0 and stock.ask - stock.bid > rules.price("widths.half_underlying")


def double_width_ground(stock: Underlying | None) -> str:
    """Why double width may be on, or "" when it may not."""
    if stock is None or not (stock.bid and stock.ask):
        return ""
    quote = f"{price_text(stock.bid)} – {price_text(stock.ask)}"
    if stock.bid > stock.ask:
        return f"the underlying's quote is inverted, {quote}"
    if stock.last and not stock.bid <= stock.last <= stock.ask:
        return f"the underlying traded at {price_text(stock.last)}, outside its quote of {quote}"
    return ""


def continuity_breach(rules: Rulebook, quote: TwoSided, last: Price, underlying_move: Price) -> Why | None:
    """Rule 6.37(b)(2): a bid too far below, or an offer too far above, a recent trade."""
    gap = rules.price("widths.continuity")
    allowed = gap + abs(underlying_move)
    if quote.bid_size and last - quote.bid > allowed:
        fault = f"bid {price_text(quote.bid)} is {price_text(last - quote.bid)} below"
    elif quote.ask_size and quote.ask - last > allowed:
        fault = f"offer {price_text(quote.ask)} is {price_text(quote.ask - last)} above"
    else:
        return None
    return rules.why(
        "widths.continuity",
        f"{fault} the last trade at {price_text(last)}; {price_text(gap)} plus the underlying's move of "
        f"{price_text(abs(underlying_move))} is allowed",
    )
