"""Rules 6.37(b)(5) and 6.53, and 6.37 Commentary .05: the market that a maker owes when one is called for."""

from datetime import date

from terminal.model import mention
from terminal.model.crowd.calls import Duty
from terminal.model.day.business_day import Listing
from terminal.model.market import QuoteSpoken
from terminal.model.members import Account
from terminal.model.price import price_text
from terminal.model.series import Terms
from terminal.rules.rulebook import Rulebook


def ten_up_exemption(rules: Rulebook, listing: Listing, terms: Terms, account: Account, today: date) -> str:
    """Why nobody owes the larger size on this call, or ""."""
    if not listing.top_120:
        return "the class is not in the top 120"
    if account != "customer":
        return "the order is not a customer's"
    if (terms.expiry - today).days > rules.number("calls.leaps_days"):
        return "the series is a LEAPS"
    return ""


def duty_to_broker(rules: Rulebook, who: str, exemption: str, *, traded_lately: bool) -> Duty:
    if traded_lately and not exemption:
        code, ground = "calls.ten_up", "it traded the class today or on the previous business day"
    else:
        code, ground = "calls.minimum", exemption or "it has not traded the class lately"
    return Duty(
        who, rules.number(code), rules.why(code, f"{mention.member(who)} owes {rules.number(code)}-up: {ground}")
    )


def duty_to_official(rules: Rulebook, who: str) -> Duty:
    why = rules.why("calls.by_official", f"{mention.member(who)} is appointed in the class, and an official has called")
    return Duty(who, rules.number("calls.minimum"), why)


def shortfall(duty: Duty, spoken: QuoteSpoken, *, worthless: bool) -> str:
    """How an answer falls short, or "". Where nobody bids for a series, neither need this maker."""
    quote = spoken.quote
    if not quote.ask_size:
        return "it made no offer"
    if not (quote.bid_size or worthless):
        return "it made no bid"
    if not spoken.legal:
        return f"its market was {price_text(quote.ask - quote.bid)} wide against a limit of {price_text(spoken.limit)}"
    size = min(quote.bid_size or quote.ask_size, quote.ask_size)
    return f"its market was for only {size}" if size < duty.qty else ""
