"""The sizes and waits of Linkage Orders, Rule 6.93, and the 80/20 test, Rule 6.96."""

from datetime import date
from typing import Literal, NamedTuple

from terminal.model.base import Why
from terminal.model.clock import Time, span_text
from terminal.model.linkage.orders import FirmSizesSet, Kind
from terminal.rules.rulebook import Rulebook


def participates(rules: Rulebook, exchange: str) -> bool:
    return exchange.upper() not in map(str.upper, rules.names("linkage.outsiders"))


def firm_size(rules: Rulebook, kind: Kind, theirs: FirmSizesSet | None, *, inbound: bool = False) -> int:
    """6.92(a)(9) and (10): the lesser of both guarantees for a customer, the receiver's for a Principal Order."""
    least = rules.number("linkage.least_firm")
    if kind == "pa":
        return max(least, min(rules.number("linkage.firm_customer"), theirs.customer if theirs else least))
    if inbound:
        return max(least, rules.number("linkage.firm_principal"))
    return theirs.principal if theirs else least


def first_agent_order(rules: Rulebook, qty: int, leaves: int, firm: int) -> Why:
    """(b)(1) and (b)(2): the whole order, or the firm size to begin with."""
    if qty == leaves:
        return rules.why("linkage.whole", f"The customer's whole {leaves}; the exchange is firm for {firm}")
    if qty == firm:
        return rules.why("linkage.whole", f"A first {firm} of the customer's {leaves}: the Firm Customer Quote Size")
    first = f", or a first {firm}" if leaves > firm else ""
    raise rules.refusal("linkage.whole", f"A customer order is not broken up: send all {leaves}{first}", "qty")


def further_agent_order(rules: Rulebook, qty: int, leaves: int, wait: int, *, same_quote: bool) -> Why:
    """(b)(2)(ii): after a fill, a large piece to the same quote once `wait` has run, or else all the rest."""
    if not same_quote:
        if qty < leaves:
            raise rules.refusal("linkage.whole", f"Part of this order has gone already: send all {leaves} left", "qty")
        return rules.why("linkage.whole", f"All {leaves} that the customer has left")
    if wait > 0:
        text = f"The exchange has {span_text(wait)} more to move its quote before a second P/A Order may go"
        raise rules.refusal("linkage.second_wait", text, "exchange")
    least = min(rules.number("linkage.second_size"), leaves)
    if qty < least:
        raise rules.refusal("linkage.second_size", f"A second P/A Order is for at least {least}", "qty")
    return rules.why("linkage.second_size", f"A further {qty} of the {leaves} left, to a quote that has not moved")


class Pause(NamedTuple):
    handling: Literal["refused", "manual"]
    until: Time


def principal_pause(rules: Rulebook, filled: Time, now: Time, *, moved: bool, best: bool) -> Pause | None:
    """(c)(2): how one exchange's next Principal Order is met, after an automatic fill of its last."""
    refused, manual = (filled + rules.span(code) for code in ("linkage.repeat_refused", "linkage.repeat_manual"))
    if now <= refused and not (moved and best):
        return Pause("refused", refused)
    return Pause("manual", manual) if now <= manual and not moved else None


def quarter_of(day: date) -> int:
    """Counted from year zero, so that the previous quarter is one less."""
    return day.year * 4 + (day.month - 1) // 3


def passes_80_20(rules: Rulebook, customer: int, principal: int) -> bool:
    return customer * 100 >= rules.number("linkage.access") * (customer + principal)
