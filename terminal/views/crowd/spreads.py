"""Building a spread from one series, and where each of the day's stands."""

from collections.abc import Sequence

from terminal.floor.desks.crowd.spread_legs import spread_market
from terminal.floor.desks.crowd.spreads import check_prices, customers_passed
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.crowd.spreads import Inquiry, Spread
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.crowd.outcry import Voice
from terminal.model.crowd.spreads import Leg, net_of, net_text
from terminal.model.market import Side
from terminal.model.price import price_text
from terminal.model.series import Series, terms
from terminal.rules.book.allocation import total
from terminal.rules.crowd.spreads import share_out
from terminal.rules.crowd.strategies import STRATEGIES, legs_from
from terminal.views.book.market import trade_status


def strategy(state: FloorState, name: str, series: Series, side: Side) -> list[Leg]:
    """The legs for buying or selling a strategy that starts at `series`. Raises ValueError if one is not listed."""
    return legs_from([book.terms for book in state.class_of(series).books], name, series, side)


def strategy_names(_: FloorState) -> list[str]:
    return list(STRATEGIES)


def market_text(state: FloorState, legs: Sequence[Leg]) -> str:
    if not legs:
        return ""
    joining, taking = spread_market(state, legs)
    ends = ("no market" if net is None else net_text(net) for net in (joining, taking))
    return "Our book: {} to {}".format(*ends)


def objection(state: FloorState, legs: Sequence[Leg], *, tied: bool) -> Why | None:
    try:
        check_prices(state, legs, tied=tied)
    except Refusal as refusal:
        return refusal.why
    return None


def ahead_of(state: FloorState, legs: Sequence[Leg]) -> list[str]:
    return [customer.name for leg in legs for customer in customers_passed(state, leg)]


def legs_short(legs: Sequence[Leg]) -> str:
    return ", ".join(
        f"{leg.weight:+} {terms(leg.series).short}"
        + (f" at {price_text(leg.price)}" if leg.price else "")
        + " to close" * (leg.position == "close")
        for leg in legs
    )


def outlook(
    state: FloorState, legs: Sequence[Leg], qty: int, voices: Sequence[Voice], inquiry: Inquiry | None
) -> tuple[str, list[Why]]:
    """Who would get what at these legal prices, and what the broker should know first."""
    rules, takers, cautions = state.rules, share_out(state.rules, qty, voices), []
    if ahead := ahead_of(state, legs):
        text = f"No prices inside make this net, so it goes ahead of {', '.join(ahead)}, and on the record"
        cautions.append(rules.why("spreads.locked_book", text))
    if takers and total(takers) < qty:
        cautions.append(rules.why("outcry.short", f"The crowd will trade {total(takers)} of {qty}"))
    if better := [each for each in (inquiry.shouts() if inquiry else ()) if each.qty and each.price < net_of(legs)]:
        named = ", ".join(f"{each.who} {each.qty} at {net_text(each.price)}" for each in better)
        cautions.append(rules.why("spreads.shared", f"A better net was named, and goes first if it stands: {named}"))
    return "Goes to " + ", ".join(f"{each.who} {each.qty:,}" for each in takers) if takers else "", cautions


def _corrected(state: FloorState, spread: Spread) -> list[TradeRecord]:
    trades = (state.trades[id] for id in spread.traded.trades) if spread.traded else ()
    return [trade for trade in trades if trade_status(trade) not in ("pending", "confirmed")]


def standing(state: FloorState, spread: Spread) -> str:
    if spread.traded:
        return "Corrected" if _corrected(state, spread) else "Printed"
    return "Released" if spread.released else "Bound" if spread.bound else "Held"


def story(state: FloorState, spread: Spread) -> str:
    ending = spread.traded.as_announced() if spread.traded else spread.released or spread.bound
    lines = [each.audit_text() for each in (spread.agreed, ending) if each]
    lines += [f"{trade.event.id} was {trade_status(trade)}: {trade.note}" for trade in _corrected(state, spread)]
    return ". ".join(lines)
