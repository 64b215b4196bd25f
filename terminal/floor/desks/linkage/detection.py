"""Finds our trade-throughs and their exceptions, Rule 6.94(b), and counts them against members, Rule 6.94(d)."""

from collections.abc import Iterator
from itertools import takewhile

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.linkage.trade_throughs import TradeThrough, TradeThroughs
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.clock import SECOND, local
from terminal.model.fields import with_marks
from terminal.model.linkage.trade_throughs import GoodFaith, GoodFaithShown, PassedQuote, TradedThrough
from terminal.model.market import Away, Side, opposite
from terminal.model.members import FEED
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.rules.book.allocation import total
from terminal.rules.linkage import trade_throughs
from terminal.rules.linkage.orders import participates

_CONFIRMED_AT_THE_POST = ("outcry", "cross")  # their desks raise the alert


def find_trade_throughs(floor: Floor, trades: list[Traded]) -> None:
    prints: dict[tuple[Series, Price], list[Traded]] = {}
    legs: dict[Series, int] = {}  # a Counter takes much longer to make
    for trade in trades:
        why = trade.party(trade.taker or "buy").why
        if trade.venue not in ("cabinet", "transfer") and not (why and why.code == "satisfaction.price"):
            prints.setdefault((trade.series, trade.price), []).append(trade)
        if trade.venue == "spread":
            legs[trade.series] = legs.get(trade.series, 0) + trade.qty
    complex_trade = len(legs) > 1 and len(set(legs.values())) == len({terms(leg).root for leg in legs}) == 1
    for together in prints.values():
        if through := _judge(floor.state, together, complex_trade):
            floor.emit(through)
            if any(not each.exception for each in through.passed) and not through.sender:
                if together[0].venue not in _CONFIRMED_AT_THE_POST:
                    why = floor.rules.why("through.liability", with_marks(through).audit_text())
                    floor.alert(why, who=through.member, series=through.series, trade=through.id)
                report_offender(floor, floor.state[TradeThroughs].by_trade[through.id])


def _judge(state: FloorState, together: list[Traded], complex_trade: bool) -> TradedThrough | None:
    first = together[0]
    sender = receiver = ""
    if first.venue == "linkage" and first.taker:
        taker, contra = first.party(first.taker), first.party(opposite(first.taker))
        sender, receiver = (taker.name, "") if taker.member == FEED else ("", contra.name)
    quotes = [each for each in trade_throughs.quotes_passed(first.market, first.price) if each[0].exchange != receiver]
    if not quotes:
        return None
    member = _initiator(state, first, opposite(quotes[0][1]), sender)
    passed = tuple(
        PassedQuote(
            away.exchange,
            side,
            price,
            away.quote.size(side),
            _exception(state, first, member, away, side, complex_trade),
        )
        for away, side, price in quotes
    )
    instant = takewhile(lambda each: each.event.at == first.at, reversed(state.trades.by_series[first.series]))
    at_once = [each.event for each in instant if each.stands and each.event.price == first.price]
    cross = any(each.venue == "cross" or each.buying.member == each.selling.member for each in at_once)
    return TradedThrough(
        trades=tuple(trade.id for trade in together),
        series=first.series,
        price=first.price,
        qty=total(together),
        member=member,
        passed=passed,
        block=trade_throughs.is_block(state.rules, first.price, total(at_once), first.market, cross=cross),
        sender=sender,
        receiver=receiver,
    )


def _initiator(state: FloorState, trade: Traded, worse_off: Side, sender: str) -> str:
    """Whoever brought the trade. The book brings none through a market, so there it is the maker whose quote lagged."""
    if trade.taker is None or trade.venue == "electronic":
        return trade.party(worse_off).member
    if sender:
        return state.class_of(trade.series).lmm or trade.party(opposite(trade.taker)).member
    return trade.party(trade.taker).member


def _exception(
    state: FloorState, trade: Traded, member: str, away: Away, side: Side, complex_trade: bool
) -> Why | None:
    rules, exchange, root = state.rules, away.exchange, terms(trade.series).root
    if not away.firm:
        return rules.why("through.away_non_firm", f"{exchange}'s quote was not firm")
    if away.rotation:
        return rules.why("through.away_rotation", f"{exchange} was in rotation")
    if exchange in trade.market.excluded:
        return rules.why("unreliable.exclusion", f"{exchange} had been declared unreliable")
    if trade.venue == "rotation":
        return rules.why("through.our_rotation", "The trade was made in our rotation")
    if complex_trade:
        return rules.why("through.complex", "The trade was a leg of a Complex Trade")
    if (member, exchange, root) in state[TradeThroughs].good_faith:
        return rules.why(
            "through.good_faith", f"{exchange}, outside the Plan, ignored {mention.member(member)}'s order today"
        )
    for sent, _, _ in state[Linkage].ignored:
        customer = state.orders.by_id.get(sent.order)
        mine = member in (sent.member, *((customer.broker, customer.owner) if customer else ()))
        same = (sent.exchange, sent.series, sent.side) == (exchange, trade.series, opposite(side))
        if mine and same:
            text = (
                f"{exchange} neither filled {mention.case(sent.id)} nor moved within "
                f"{rules.value_text('linkage.response')}"
            )
            return rules.why("through.no_response", text)
    if not trade.market.firm and trade.venue != "linkage" and not _regularly(state, member, root):
        return rules.why("through.our_non_firm", "Our quotes were not firm")
    return None


def _regularly(state: FloorState, member: str, root: str) -> bool:
    """(b)(4)(ii): it has used the exception often enough in this fast market."""
    fast = state.classes[root].fast
    excused = sum(
        any(each.exception and each.exception.code == "through.our_non_firm" for each in through.event.passed)
        for through in state[TradeThroughs].by_member.get(member, ())
        if fast and through.event.at >= fast.at and terms(through.event.series).root == root
    )
    return excused >= state.rules.number("through.regularly")


def standing(state: FloorState, through: TradeThrough) -> list[TradeRecord]:
    """Its prints that stand, and those that rulings have put in place of the others."""
    return [trade for id in through.event.trades for trade in state[Reprints].standing(state.trades[id])]


def is_block(state: FloorState, through: TradeThrough) -> bool:
    """A ruling that cuts a Block Trade's size may leave an ordinary trade."""
    trades = standing(state, through)
    qty = sum(trade.event.qty for trade in trades)
    cut = 0 < qty < through.event.qty
    return through.block and (not cut or trade_throughs.block_sized(state.rules, trades[0].price, qty))


def _counts(state: FloorState, through: TradeThrough) -> bool:
    """(d): with or without a Satisfaction Order, but not a Block Trade whose claims were all met."""
    if through.event.sender or not standing(state, through):
        return False
    if any(each.unpaid and each.cancelled and each.cancelled.ground == "failure" for each in through.orders):
        return any(each.ruling and each.ruling.amount for each in through.orders)
    liable = [each for each in through.event.passed if not each.exception]
    if is_block(state, through) and all(participates(state.rules, each.exchange) for each in liable):
        return bool(liable) and any(each.unpaid for each in through.orders)
    return bool(liable)


def offences(state: FloorState, member: str) -> Iterator[TradeThrough]:
    days = state.rules.number("through.repeated_days")
    newest = reversed(state[TradeThroughs].by_member.get(member, ()))
    recent = takewhile(lambda each: (state.date - local(each.event.at).date()).days < days, newest)
    return (through for through in recent if _counts(state, through))


def report_offender(floor: Floor, latest: TradeThrough) -> None:
    event, rules = latest.event, floor.rules
    ids = [through.event.id for through in offences(floor.state, event.member)]
    if event.id in ids and len(ids) >= rules.number("through.repeated"):
        text = (
            f"{mention.member(event.member)} has traded through {len(ids)} times in "
            f"{rules.number('through.repeated_days')} days "
            f"with no exception, most lately in {', '.join(map(mention.trade, ids[:5]))}"
        )
        floor.alert(rules.why("through.repeated", text), who=event.member, series=event.series, trade=event.id)


@handles(GoodFaith, "broker", "maker", live=True)
def good_faith(floor: Floor, command: GoodFaith) -> None:
    rules, book = floor.rules, checks.book(floor.state, command.series)
    away = book.away.get(command.exchange)
    if participates(rules, command.exchange):
        raise rules.refusal("through.good_faith", f"{command.exchange[:40]} is reached by Linkage", "exchange")
    if away is None or not away.firm:
        raise rules.refusal("through.good_faith", f"{command.exchange} has no firm quote in this series", "exchange")
    if command.waited * SECOND < rules.span("through.good_faith"):
        text = f"{command.exchange} has {rules.value_text('through.good_faith')} to fill the order or move"
        raise rules.refusal("through.good_faith", text, "waited")
    floor.emit(GoodFaithShown(by=command.by, exchange=away.exchange, root=book.terms.root, waited=command.waited))
