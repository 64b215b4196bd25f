"""Rule 6.90(e): what one holder's recent orders in a class look like. Each gives its finding on the newest."""

from collections.abc import Sequence

from terminal.model import mention
from terminal.model.base import Why
from terminal.model.book.orders import OrderAccepted
from terminal.model.clock import span_text
from terminal.model.series import terms
from terminal.rules.rulebook import Rulebook


def two_sided_pairs(rules: Rulebook, orders: Sequence[OrderAccepted]) -> list[OrderAccepted]:
    """The later order of each near-simultaneous buy and sell of one series. No order counts twice."""
    together, pairs = rules.span("conduct.together"), []
    single: list[OrderAccepted] = []
    for order in orders:
        single = [each for each in single if order.at - each.at <= together]
        if mate := next((each for each in single if each.series == order.series and each.side != order.side), None):
            single.remove(mate)
            pairs.append(order)
        else:
            single.append(order)
    return pairs


def making_a_market(rules: Rulebook, orders: Sequence[OrderAccepted]) -> Why | None:
    newest, window = orders[-1], rules.span("conduct.window")
    limits = [each for each in orders if each.price is not None and newest.at - each.at <= window]
    pairs = two_sided_pairs(rules, limits)
    here = [each for each in limits if each.series == newest.series]
    layers = max(len({each.price for each in here if each.side == side}) for side in ("buy", "sell"))
    if len(pairs) >= rules.number("conduct.pairs"):
        code, seen = "conduct.pairs", f"{len(pairs)} pairs of limit orders to buy and sell the same series"
    elif layers >= rules.number("conduct.layers") and any(each.series == newest.series for each in pairs):
        code, seen = "conduct.layers", f"a bid and an offer together, and {layers} prices on one side of the series"
    else:
        return None
    text = (
        f"{mention.member(newest.owner)} may be making a market for {newest.client}: {seen} within {span_text(window)}"
    )
    return rules.why(code, text)


def _long(order: OrderAccepted) -> bool:
    return (order.side == "buy") == (terms(order.series).right == "C")


def dividing(rules: Rulebook, orders: Sequence[OrderAccepted], most: int | None) -> Why | None:
    newest, window = orders[-1], rules.span("conduct.one_decision")
    if most is None or newest.qty > most or not rules.flag("conduct.no_dividing"):
        return None
    parts = [
        each.qty
        for each in orders
        if newest.at - each.at <= window
        and each.qty <= most
        and (each.series == newest.series or _long(each) == _long(newest))
    ]
    if sum(parts) <= most:
        return None
    text = (
        f"{mention.member(newest.owner)} entered {len(parts)} orders for {newest.client} within {span_text(window)}, "
        f"{sum(parts):,} "
        f"contracts against a Maximum Order Size of {most:,}: they are presumed to be one order, divided"
    )
    return rules.why("conduct.one_decision", text)
