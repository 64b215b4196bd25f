"""Order protection, Rule 6.94: what was traded through, what is owed for it, and the loss if it is not paid."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from terminal.model.base import Why
from terminal.model.clock import Time, local
from terminal.model.market import SIDES, Away, Market, Side, better_for
from terminal.model.price import DOLLAR, ZERO, Price, money_text, premium, price_text
from terminal.rules.book.allocation import pro_rata_sizes
from terminal.rules.day.calendar import time_on
from terminal.rules.rulebook import Rulebook


def goes_through(price: Price, side: Side, quoted: Price) -> bool:
    """Below a bid ("buy") or above an offer."""
    return better_for(side, price, quoted)


def quotes_passed(market: Market, price: Price) -> Iterator[tuple[Away, Side, Price]]:
    for away in market.away:
        for side in SIDES:
            quoted = away.quote.price(side)
            if quoted is not None and goes_through(price, side, quoted):
                yield away, side, quoted


def block_sized(rules: Rulebook, price: Price, qty: int) -> bool:
    """6.92(a)(2)(i)."""
    worth = premium(price, qty) >= rules.number("through.block_dollars") * DOLLAR
    return worth and qty >= rules.number("through.block_size")


def is_block(rules: Rulebook, price: Price, qty: int, market: Market, *, cross: bool) -> bool:
    """6.92(a)(2): large, outside the NBBO, and either a cross or away from our own bid and offer."""
    outside = any((best := market.nbbo.price(side)) and goes_through(price, side, best) for side in SIDES)
    at_ours = price in map(market.ours.price, SIDES)
    return block_sized(rules, price, qty) and outside and (cross or not at_ours)


def near_close(rules: Rulebook, at: Time, code: str = "through.final_minutes") -> bool:
    """From so long before the underlying closes, and on to our own close."""
    return at >= time_on(rules, local(at).date(), "day.underlying_close") - rules.span(code)


def late_cap(rules: Rulebook, traded: Time) -> int | None:
    """(a)(2)(ii)(C) is only for the minutes before the underlying closes, and not for ours that follow."""
    capped = near_close(rules, traded) and traded <= time_on(rules, local(traded).date(), "day.underlying_close")
    return rules.number("satisfaction.late_cap") if capped else None


def window(rules: Rulebook, code: str, traded: Time) -> int:
    """A time limit, which the clause `<code>_final` shortens for a trade in the last minutes."""
    return rules.span(f"{code}_final" if near_close(rules, traded) else code)


def satisfaction_sizes(
    rules: Rulebook, claims: Sequence[tuple[str, int]], had: Mapping[str, int], size: int, firm: int, traded: Time
) -> list[tuple[int, Why]]:
    """(a)(2)(ii), for claims by exchange on a trade of `size`. `had` is what each exchange was given before."""
    wanted, given = [qty for _, qty in claims], Counter(had)
    room = max(size - given.total(), 0)
    shared = size > firm and sum(wanted) > room
    cap = late_cap(rules, traded)
    fills = []
    for (exchange, claimed), qty in zip(claims, pro_rata_sizes(room, wanted) if shared else wanted, strict=True):
        why = rules.why("satisfaction.size", f"All {claimed} claimed")
        if shared and (len(claims) > 1 or room < size):
            why = rules.why("satisfaction.shared", f"Pro rata: {room} × {claimed} / {sum(wanted)} claimed gives {qty}")
        elif shared:
            why = rules.why("satisfaction.each", f"{claimed} claimed, but the trade was for {size}")
        if qty > size - given[exchange]:
            qty = max(size - given[exchange], 0)
            why = rules.why("satisfaction.each", f"{claimed} claimed, but {exchange} gets at most the trade's {size}")
        if cap is not None and qty > cap - given[exchange]:
            qty = max(cap - given[exchange], 0)
            why = rules.why("satisfaction.late_cap", f"{claimed} claimed, but late in the day {exchange} gets {cap}")
        given[exchange] += qty
        fills.append((qty, why))
    return fills


def loss(side: Side, reference: Price, price: Price, qty: int) -> Price:
    """What someone on `side`, owed `reference`, loses by trading at `price` instead."""
    return premium(max(price - reference if side == "buy" else reference - price, ZERO), qty)


def opening_mitigation(side: Side, price: Price | None, bid: Price, ask: Price) -> Price:
    """(c)(2): the opening price. Outside the opening quote, the bid for a seller and the offer for a buyer."""
    if price is not None and bid <= price <= ask:
        return price
    return ask if side == "buy" else bid


def liability(rules: Rulebook, actual: Price, mitigation: Price | None, mitigated: Price) -> tuple[Price, Why]:
    """(c)(2). `mitigation` is the price that limits a late claim, and `mitigated` the loss at it."""
    if mitigation is None:
        return actual, rules.why("satisfaction.loss", f"The actual loss is {money_text(actual)}")
    text = (
        f"The loss was established or notified late, so it is the lesser of the actual {money_text(actual)} and "
        f"{money_text(mitigated)} at the mitigation price of {price_text(mitigation)}"
    )
    return min(actual, mitigated), rules.why("satisfaction.loss", text)
