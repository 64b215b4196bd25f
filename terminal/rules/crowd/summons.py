"""Rules 6.53, 6.37(c), 6.37(h)(4) and 6.85 Commentary .02: who owes an answer to a call, and what will do."""

from terminal.model import mention
from terminal.model.crowd.calls import Duty
from terminal.model.crowd.summons import Demand
from terminal.model.market import TwoSided
from terminal.model.members import Member
from terminal.model.price import Price, price_text
from terminal.rules.book.widths import table_width
from terminal.rules.rulebook import Rulebook


def duty(rules: Rulebook, kind: Demand, maker: Member, root: str, *, through_broker: bool, named: bool) -> Duty | None:
    """What the maker owes, if this call can reach it. Those at the post are reached by a call for a market."""
    if maker.remote != (kind != "post") or maker.at_post(root):
        return None
    if maker.appointed(root):
        code = "summons.remote" if maker.remote else "summons.appointed"
        ground = f"is {'a remote maker ' * maker.remote}appointed in {root}"
    elif maker.remote:
        return None
    elif through_broker:
        code, ground = "summons.through_broker", f"traded {root} through a broker today"
    elif named and maker.present:
        code, ground = "summons.supplement", f"is on the floor, and was asked to help in {root}"
    else:
        return None
    return Duty(maker.name, rules.number("calls.minimum"), rules.why(code, f"{mention.member(maker.name)} {ground}"))


def shortfall(rules: Rulebook, quote: TwoSided, limit: Price, size: int) -> str:
    """How a market falls short, or "". Only a series that is nearly worthless can do without a bid."""
    if not quote.ask_size:
        return "there is no offer"
    if not quote.bid_size and quote.ask > table_width(rules, 0).amount:
        return "there is no bid"
    if quote.ask - quote.bid > limit:
        return f"the market is {price_text(quote.ask - quote.bid)} wide against {price_text(limit)}"
    least = min(quote.bid_size or quote.ask_size, quote.ask_size)
    return f"the market is only {least}-up against {size}" if least < size else ""


def disorder(rules: Rulebook, ours: TwoSided) -> str:
    """What the floor itself can see is lacking in our market, or ""."""
    return shortfall(rules, ours, table_width(rules, ours.bid).amount, rules.number("summons.orderly_size"))
