"""Nobody trades at a price or size that they did not give or accept."""

from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.crowd.spreads import SpreadResponded
from terminal.model.market import QuoteSpoken, Side, opposite
from terminal.model.oversight.alerts import Alerted
from terminal.model.trades import Traded
from terminal.rules.rulebook import Rulebook

Shouted = QuoteSpoken | SizeQuoteResponded | SpreadResponded


def check_keying(rules: Rulebook, code: str, standing: Shouted | None, by: str) -> None:
    """What a member sent itself, only that member changes."""
    if standing and not standing.keyed_by and standing.who != by:
        text = f"{standing.who} sent its own price and size, so only {standing.who} can change them"
        raise rules.refusal(code, text, "who")


def voice_side(trade: Traded) -> Side | None:
    """The side of a crowd trade that is there on the reporter's word: no booked order, quote or assignment."""
    if trade.venue not in ("outcry", "cross", "sizequote") or trade.taker is None:
        return None
    side = opposite(trade.taker)
    party = trade.party(side)
    spoke = party.name == party.member and not (party.quote or party.assigned)
    return side if spoke and party.member != trade.party(trade.taker).member else None


def raised_by(alert: Alerted, spoken: QuoteSpoken) -> bool:
    """An alert on the quote's width or continuity, or on its falling short of a call."""
    same = (alert.who, alert.series, alert.at) == (spoken.who, spoken.series, spoken.at)
    return same and alert.code.startswith(("widths.", "calls."))
