"""Rule 6.78(e)(1): what a package needs approved, whether it is held, what a response is worth, and how it divides."""

from collections.abc import Sequence

from terminal.model import mention
from terminal.model.base import Why
from terminal.model.clock import SECOND, Time, local, span_text
from terminal.model.crowd.transfers import TransferLeg
from terminal.model.price import ZERO, Price, premium
from terminal.model.series import terms
from terminal.rules.book.allocation import pro_rata_sizes
from terminal.rules.day.calendar import time_on
from terminal.rules.rulebook import Rulebook


def approvals(rules: Rulebook, now: Time, seconds: int, days_declined: int, *, mixed: bool) -> tuple[Why, ...]:
    needs = []
    late = time_on(rules, local(now).date(), "transfers.late")
    usual = rules.span("transfers.response_time")
    if now > late:
        needs.append(rules.why("transfers.late", f"It comes after {local(late):%H:%M}"))
    if seconds * SECOND != usual:
        text = f"It asks for a response time of {span_text(seconds * SECOND)}, not {span_text(usual)}"
        needs.append(rules.why("transfers.response_time", text))
    if days_declined >= rules.number("transfers.free_days"):
        needs.append(rules.why("transfers.free_days", f"The best response was turned down on {days_declined} days"))
    if mixed:
        needs.append(rules.why("transfers.announce", "It holds other instruments: announce it for the FLEX post"))
    return tuple(needs)


def unheld(rules: Rulebook, who: str, leg: TransferLeg, held: int) -> Why | None:
    """Where a leg would do more than close the position. `held` is negative for a short."""
    if leg.qty <= (held if leg.side == "sell" else -held):
        return None
    text = (
        f"{mention.member(who)} would {leg.side} {leg.qty:,} {terms(leg.series).compact}, "
        f"but is {position_text(held)} on this floor"
    )
    return rules.why("transfers.held", text)


def position_text(held: int) -> str:
    return f"{'long' if held > 0 else 'short'} {abs(held):,}" if held else "flat"


def net(legs: Sequence[TransferLeg], prices: Sequence[Price]) -> Price:
    """What the transferor receives, or pays if negative."""
    priced = zip(legs, prices, strict=True)
    return sum((premium(price, leg.qty) * (1 if leg.side == "sell" else -1) for leg, price in priced), ZERO)


def divide(qty: int, takers: Sequence[str], percents: dict[str, int]) -> list[int]:
    """Equally unless there are `percents`. Odd contracts go to the same members in every leg, keeping spreads whole."""
    return pro_rata_sizes(qty, [qty * (percents.get(who, 0) if percents else 1) for who in takers])
