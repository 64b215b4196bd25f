"""Finding the patterns. Each check starts with a comparison or two that nearly every trade fails."""

from itertools import islice
from typing import NamedTuple

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.oversight.patterns import Patterns
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.clock import SECOND, span_text
from terminal.model.crowd.sizequote import SizeQuoteCancelled
from terminal.model.market import Side, better_for
from terminal.model.members import FIRM
from terminal.model.oversight.patterns import THRESHOLDS, Pattern, PatternSeen, SetThreshold, ThresholdSet
from terminal.model.price import MAX_CONTRACTS, Price, price_text
from terminal.model.trades import Party, Traded

_CHOSEN = ("electronic", "outcry", "cross")  # the ways in which a member picks its own moment and price
_MOST_NAMED = 5  # trades, in one alert
_PAST: dict[Side, str] = {"buy": "bought", "sell": "sold"}


class _Account(NamedTuple):
    member: str
    client: str = ""  # empty for the member's own

    def __str__(self) -> str:
        return mention.member(self.member) + (f"'s client {self.client}" if self.client else "")

    @property
    def key(self) -> str:
        return f"{self.member}\n{self.client.casefold()}"


def _account(state: FloorState, party: Party) -> _Account | None:
    """Whose trade it is, if the floor can tell: a firm's orders that name no client may be anybody's."""
    order = state.orders.by_id.get(party.order)
    if order and order.client.strip():
        return _Account(order.owner, order.client.strip())
    member = state.members.get(order.owner if order else party.member)
    if member and (member.role, party.account) in (("maker", "market_maker"), ("broker", "firm")):
        return _Account(member.name)
    return None


def _count(floor: Floor, pattern: Pattern, subject: str, trade: Traded) -> list[TradeRecord]:
    """Note an occasion. Returns the day's that stand, once they are enough. Trades of one instant are one occasion."""
    patterns = floor.state[Patterns]
    earlier = patterns.seen.get((pattern, subject))
    if earlier and earlier[-1].event.at == trade.at:
        return []
    floor.emit(PatternSeen(pattern=pattern, subject=subject, trade=trade.id))
    standing = [each for each in patterns.seen[pattern, subject] if each.stands]
    return standing if len(standing) >= patterns.threshold(THRESHOLDS[pattern][0]) else []


def _named(trades: list[TradeRecord]) -> str:
    ids = ", ".join(mention.trade(each.event.id) for each in trades[-_MOST_NAMED:])
    return ids if len(trades) <= _MOST_NAMED else f"lately {ids}"


def _alert(floor: Floor, pattern: Pattern, text: str, who: str, trade: Traded) -> None:
    floor.alert(floor.rules.why(THRESHOLDS[pattern][0], text), who=who, series=trade.series, trade=trade.id)


def find_in_trades(floor: Floor, trades: list[Traded]) -> None:
    state = floor.state
    patterns = state[Patterns]
    closing = state.now >= patterns.close - patterns.threshold("patterns.close_window") * SECOND
    ahead: dict[tuple[str, str, Side], list[Traded]] = {}
    for trade in trades:
        if trade.venue not in _CHOSEN:
            continue
        if trade.buying.account == trade.selling.account or trade.venue != "electronic":
            _check_self(floor, trade)
        if trade.taker is None or trade.market == UNKNOWN_MARKET:
            continue
        taker = trade.party(trade.taker)
        if trade.venue != "electronic":
            _check_pair(floor, trade)
        if taker.account != "customer" and trade.venue != "cross":
            ahead.setdefault((taker.name, trade.series, trade.taker), []).append(trade)
        if closing:
            _check_close(floor, trade, trade.taker)
    for (_, _, side), together in ahead.items():
        _check_ahead(floor, together, side)


def _check_self(floor: Floor, trade: Traded) -> None:
    seller = _account(floor.state, trade.selling)
    buyer = seller and _account(floor.state, trade.buying)
    if not (seller and buyer and buyer.key == seller.key):
        return
    if buyer.client and trade.venue == "electronic":  # 6.90(e)(2) has raised its own alert
        return
    if seen := _count(floor, "self_trades", buyer.key, trade):
        text = f"{buyer} was both buyer and seller {len(seen)} times today: {_named(seen)}"
        _alert(floor, "self_trades", text, buyer.member, trade)


def _known_interest(state: FloorState, who: str, trade: Traded, side: Side) -> str:
    """The order that `who` knew of, and that would have traded at this price."""

    def reaches(limit: Price | None) -> bool:
        return limit is None or not better_for(side, limit, trade.price)

    for sizequote in state[SizeQuotes].open.values():
        asked = sizequote.request
        heard = who == asked.broker or who in sizequote.responses
        present = heard or state.members[who].at_post(state.class_of(trade.series).root)
        if (asked.series, asked.side) == (trade.series, side) and present and reaches(asked.limit):
            return f"SizeQuote {mention.case(asked.id)} to {side} {asked.qty:,} was before the crowd"
    for entry in state[Deck].by_series.get(trade.series, ()) if state.members[who].role == "broker" else ():
        order = entry.order
        held = entry.in_hand and entry.broker == who and order.account == "customer"
        if held and order.side == side and reaches(order.price):
            return f"it held the customer's order {mention.order(order.id)} to {side} {order.leaves:,}"
    return ""


def _check_ahead(floor: Floor, trades: list[Traded], side: Side) -> None:
    state, first = floor.state, trades[0]
    party = first.party(side)
    if not (state[SizeQuotes].open or first.series in state[Deck].by_series) or party.quote or party.name == FIRM:
        return
    account = _account(state, party)
    qty = sum(each.qty for each in trades)
    if account is None or account.client or qty < state[Patterns].threshold("patterns.ahead"):
        return
    if interest := _known_interest(state, account.member, first, side):
        text = (
            f"{account} {_PAST[side]} {qty:,} at {price_text(first.price)} for itself in {mention.trade(first.id)}, "
            f"while {interest}"
        )
        _alert(floor, "ahead", text, account.member, first)


def _check_pair(floor: Floor, trade: Traded) -> None:
    nbbo = trade.market.nbbo
    outside = max(trade.price - nbbo.ask if nbbo.ask_size else 0, nbbo.bid - trade.price if nbbo.bid_size else 0)
    first, second = sorted((trade.buying.member, trade.selling.member))
    crossed = nbbo.ask_size and nbbo.bid > nbbo.ask  # every price is outside a crossed market
    if first == second or crossed or outside < floor.state[Patterns].threshold("patterns.pair_amount"):
        return
    if seen := _count(floor, "pair", f"{first}\n{second}", trade):
        text = (
            f"{mention.member(first)} and {mention.member(second)} traded with each other outside the NBBO "
            f"{len(seen)} times today: {_named(seen)}. The last was {price_text(Price(outside))} outside"
        )
        opening = seen[0].event
        _alert(floor, "pair", text, opening.party(opening.taker or "buy").member, trade)


def _sale_before(state: FloorState, trade: TradeRecord) -> TradeRecord | None:
    earlier = reversed(state.trades.by_series[trade.event.series])
    return next((each for each in earlier if each.event.at < trade.event.at and each.is_sale), None)


def _check_close(floor: Floor, trade: Traded, side: Side) -> None:
    state = floor.state
    account = _account(state, trade.party(side))
    seen = _count(floor, "close", f"{account.key}\n{trade.series}\n{side}", trade) if account else []
    if account is None or not seen:
        return
    start = (_sale_before(state, seen[0]) or seen[0]).price
    moved = trade.price - start if side == "buy" else start - trade.price
    if moved >= state[Patterns].threshold("patterns.close_move"):
        text = (
            f"{account} {_PAST[side]} {len(seen)} times in the last "
            f"{span_text(state[Patterns].close - seen[0].event.at)} of the day, taking the price from "
            f"{price_text(start)} to {price_text(trade.price)}: {_named(seen)}"
        )
        _alert(floor, "close", text, account.member, trade)


def find_in_cancels(floor: Floor, cancels: list[SizeQuoteCancelled]) -> None:
    sizequotes, patterns = floor.state[SizeQuotes], floor.state[Patterns]
    for asked in (sizequotes.by_id[each.id].request for each in cancels if each.forgone is not None):
        answered = (
            each
            for each in reversed(sizequotes.history)
            if each.request.broker == asked.broker and (each.responses or each.executed)
        )
        latest = list(islice(answered, patterns.threshold("patterns.cancels_of")))
        dropped = [each.request.id for each in latest[::-1] if each.cancelled and each.cancelled.forgone is not None]
        if len(dropped) >= patterns.threshold("patterns.cancels"):
            text = (
                f"{mention.member(asked.broker)} cancelled {len(dropped)} of its last {len(latest)} SizeQuotes that "
                f"drew a response: {', '.join(map(mention.case, dropped))}"
            )
            floor.alert(floor.rules.why("patterns.cancels", text), who=asked.broker, series=asked.series)


@handles(SetThreshold, "official", live=True)
def set_threshold(floor: Floor, command: SetThreshold) -> None:
    rules, clause = floor.rules, command.clause
    if not any(clause in each for each in THRESHOLDS.values()):
        raise rules.refusal("floor.input", f"{clause[:64]!r} is not a pattern's threshold", "clause")
    priced = rules[clause].kind == "price"
    given, other = (command.amount, command.number) if priced else (command.number, command.amount)
    field = "amount" if priced else "number"
    if other is not None:
        raise rules.refusal("floor.input", f"Give {clause} as its {field}", field)
    value = rules.number(clause) if given is None else given
    if value <= 0 or (not priced and value > MAX_CONTRACTS):
        raise rules.refusal("floor.input", f"A threshold is above zero, and at most {MAX_CONTRACTS:,}", field)
    if clause in THRESHOLDS["cancels"]:
        in_force = floor.state[Patterns].threshold
        cancels, among = (value if each == clause else in_force(each) for each in THRESHOLDS["cancels"])
        if cancels > among:
            text = f"Nobody can cancel {cancels:,} of the last {among:,}, so no case would ever open"
            raise rules.refusal("floor.input", text, field)
    reason = checks.text(floor.state, command.reason)
    words = rules.number_text(clause, value)
    floor.emit(ThresholdSet(by=command.by, clause=clause, value=value, words=words, reason=reason))
