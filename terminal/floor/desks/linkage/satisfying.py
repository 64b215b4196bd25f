"""Satisfaction Orders sent to us: fill, correct the price or cite an exception. Rule 6.94(a) to (c)(1)."""

from collections import Counter
from collections.abc import Iterator

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.desks.linkage.access import participant
from terminal.floor.desks.linkage.clocks import cancel, open_order, satisfaction, stop_clocks
from terminal.floor.desks.linkage.detection import is_block, standing
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.linkage.trade_throughs import Satisfaction, TradeThrough, TradeThroughs
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why
from terminal.model.clock import Time, span_text, time_text
from terminal.model.linkage.satisfaction import (
    CiteException,
    CorrectPrice,
    CustomerProtected,
    SatisfactionFilled,
    SatisfactionOpened,
    SatisfactionOrder,
    Satisfy,
)
from terminal.model.linkage.trade_throughs import GROUND_TITLES, Ground, PassedQuote
from terminal.model.market import SIDES, best_for, better_for, opposite
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.price import ZERO, Price, money_text, premium, price_text
from terminal.model.trades import TradeAdjusted, TradeBusted, TradeRefused
from terminal.rules.linkage import trade_throughs


def _size_through(state: FloorState, through: TradeThrough, passed: PassedQuote) -> int:
    """The contracts that, after any bust or correction, are still through this quote."""
    trades = standing(state, through)
    return sum(each.event.qty for each in trades if trade_throughs.goes_through(each.price, passed.side, passed.price))


def claim_deadline(state: FloorState, through: TradeThrough, exchange: str = "") -> tuple[Time, str]:
    """The last moment for a Satisfaction Order, and the clause that sets it."""
    rules, event = state.rules, through.event
    for order in reversed(through.orders):
        if order.sent.exchange == exchange and order.cancelled and order.cancelled.ground == "not_block":
            return order.cancelled.at + rules.span("through.not_block"), "through.not_block"
        if order.sent.exchange == exchange and order.withdrawn and (trades := standing(state, through)):
            # The claim fell with a bust, and a ruling has since reinstated the trade.
            reinstated = max(trade.event.at for trade in trades)
            if reinstated > event.at:
                return Time(reinstated + rules.span("through.late")), "through.late"
    if event.sender or event.receiver:
        # A claim on our own Linkage Order reaches us by way of the exchange that filled it: two more steps.
        passed_on = 2 * trade_throughs.window(rules, "through.third_market", event.at) if event.receiver else 0
        return event.at + rules.span("through.third_market") + passed_on, "through.third_market"
    code = "through.late_final" if trade_throughs.near_close(rules, event.at) else "through.late"
    return event.at + rules.span(code), code


def claim(state: FloorState, command: SatisfactionOrder) -> SatisfactionOpened:
    """An exception that the record proves by itself refuses the order at once."""
    rules = state.rules
    checks.new_id(state, command.id)
    if command.trade not in state[TradeThroughs].by_trade:
        checks.standing_trade(state, command.trade)
    checks.size(state, command.qty)
    exchange, through = participant(state, command.exchange), state[TradeThroughs].by_trade.get(command.trade)
    passed = through.quote_of(exchange) if through else None
    if through is None or passed is None or not _size_through(state, through, passed):
        raise rules.refusal("through.liability", f"{command.trade} is not through {exchange[:40]}'s market", "trade")
    if passed.exception and passed.exception.code != "through.no_response":
        raise Refusal(passed.exception, "trade")
    event, (deadline, code) = through.event, claim_deadline(state, through, exchange)
    if state.now > deadline:
        text = f"{command.trade} printed at {time_text(event.at)}: this is {span_text(state.now - deadline)} too late"
        raise rules.refusal(code, text, "trade")
    block = is_block(state, through)
    printed = standing(state, through)[0].price
    price = printed if block else passed.price
    if command.price not in (None, price, printed):
        raise rules.refusal("satisfaction.price", f"The Reference Price is {price_text(price)}", "price")
    price = command.price or price
    source = f"{passed}" if price == passed.price else f"the {'' if block else 'supposed '}Block Trade's price"
    return SatisfactionOpened(
        id=command.id,
        trade=event.id,
        inbound=True,
        member=event.member,
        exchange=exchange,
        series=event.series,
        side=passed.side,
        qty=command.qty,
        price=price,
        why=rules.why("satisfaction.price", f"Priced at {price_text(price)}, {source}"),
    )


@handles(SatisfactionOrder, "feed", live=True)
def receive(floor: Floor, command: SatisfactionOrder) -> None:
    open_order(floor, claim(floor.state, command))


def owed(state: FloorState, through: TradeThrough, orders: list[Satisfaction]) -> list[tuple[Satisfaction, int, Why]]:
    """What each of these orders gets if they are filled together now."""
    had: Counter[str] = Counter()
    for order in through.orders:
        had[order.sent.exchange] += order.filled
    size = sum(trade.event.qty for trade in standing(state, through))
    firm = min(state[Linkage].firm("pa", each.exchange) for each in through.event.passed)
    claims = [(order.sent.exchange, min(order.sent.qty, through.unclaimed(order))) for order in orders]
    sizes = trade_throughs.satisfaction_sizes(state.rules, claims, had, size, firm, through.event.at)
    return [
        (order, qty, (qty == allowed and _oversize(state, through, order)) or why)
        for order, (_, allowed), (qty, why) in zip(orders, claims, sizes, strict=True)
    ]


def _oversize(state: FloorState, through: TradeThrough, order: Satisfaction) -> Why | None:
    """An exchange's claims add up to no more than it quoted."""
    passed = through.quote_of(order.sent.exchange)
    left = through.unclaimed(order)
    if passed is None or order.sent.qty <= left:
        return None
    earlier = f", and its earlier claims leave {left}" if left < passed.size else ""
    return state.rules.why(
        "through.oversize", f"{order.sent.qty} are claimed, but {passed} was for {passed.size}{earlier}"
    )


def _to_answer(state: FloorState, trade: str, by: str) -> TradeThrough:
    through = state[TradeThroughs].by_trade.get(trade)
    if through is None:
        checks.standing_trade(state, trade)
        raise state.rules.refusal("through.liability", f"{mention.trade(trade)} was not a trade-through", "trade")
    if by != through.event.member:
        raise state.rules.refusal(
            "through.liability",
            f"{mention.member(through.event.member)} answers for {mention.trade(trade)}, not {by}",
            "by",
        )
    if not through.waiting:
        raise state.rules.refusal(
            "through.liability", f"No Satisfaction Order is waiting on {mention.trade(trade)}", "trade"
        )
    return through


@handles(Satisfy, "broker", "maker", "firm", live=not_live.VENUE_LINKAGE)
def satisfy(floor: Floor, command: Satisfy) -> None:
    through, prices = _to_answer(floor.state, command.trade, command.by), []
    for order, qty, why in owed(floor.state, through, through.waiting):
        if qty:
            terms = {name: getattr(order.sent, name) for name in ("id", "trade", "price", "member", "series", "side")}
            floor.emit(SatisfactionFilled(qty=qty, why=why, **terms))
            stop_clocks(floor, order)
            prices.append(order.sent.price)
        else:
            cancel(floor, order, why)
    _protect_customers(floor, through, prices)


def protections(state: FloorState, through: TradeThrough, prices: list[Price]) -> Iterator[CustomerProtected]:
    """(a)(4): the best of the printed price and these. The member makes up the difference from the tape's."""
    for trade in standing(state, through):
        event, member = trade.event, through.event.member
        for side in (side for side in SIDES if event.party(side).account == "customer"):
            before = through.protection(event.id, side)
            has = before.price if before else trade.price
            best = best_for(side, event.price, *prices) or has
            if better_for(side, best, has):
                amount = premium(abs(best - has), event.qty)
                text = (
                    f"Customer order {mention.party(event.party(side).name)} gets "
                    f"{price_text(best)} for its {event.qty} "
                    f"in {mention.trade(event.id)}, "
                    f"not {price_text(has)}: {mention.member(member)} pays the {money_text(amount)}"
                )
                why = state.rules.why("satisfaction.customer", text)
                yield CustomerProtected(trade=event.id, side=side, price=best, amount=amount, member=member, why=why)


def _protect_customers(floor: Floor, through: TradeThrough, prices: list[Price]) -> None:
    for protected in protections(floor.state, through, prices):
        floor.emit(protected)


def corrected_price(through: TradeThrough) -> Price:
    """The nearest price that is through none of the quotes passed."""
    liable = [each for each in through.event.passed if not each.exception] or list(through.event.passed)
    return best_for(opposite(liable[0].side), *(each.price for each in liable if each.side == liable[0].side)) or ZERO


@handles(CorrectPrice, "broker", "maker", "firm", live=True)
def correct(floor: Floor, command: CorrectPrice) -> None:
    state, rules = floor.state, floor.rules
    through = _to_answer(state, command.trade, command.by)
    event, price = through.event, corrected_price(through) if command.price is None else command.price
    if any(order.filled for order in through.orders):
        raise rules.refusal(
            "satisfaction.correction", f"You chose to fill the orders on {mention.trade(event.id)}: fill these too"
        )
    if (event.sender or event.receiver) and not command.agreed:
        text = f"{event.sender or event.receiver}, the other party to the Linkage Order, must agree first"
        raise rules.refusal("satisfaction.correction", text, "agreed")
    if command.price is not None:
        checks.price(state, checks.book(state, event.series).series, price)
    market = state.trades[event.id].event.market
    for side in SIDES:
        best = market.nbbo.price(side)
        # Our own quote does not bar the away price that the trade should have had.
        if best is not None and trade_throughs.goes_through(price, side, best) and price != corrected_price(through):
            text = f"{price_text(price)} is outside the NBBO of the time, {market.nbbo}"
            raise rules.refusal("satisfaction.correction", text, "price")
    for passed in event.passed:
        if not passed.exception and trade_throughs.goes_through(price, passed.side, passed.price):
            raise rules.refusal("satisfaction.correction", f"{price_text(price)} is still through {passed}", "price")
    why = rules.why(
        "satisfaction.correction", f"{mention.member(command.by)} corrected the trade-through to {price_text(price)}"
    )
    for trade in standing(state, through):
        floor.matcher.adjust(trade.event.id, price, why)
    for order in through.waiting:
        cancel(floor, order, why)
    _protect_customers(floor, through, [price])


def proven_ground(state: FloorState, order: Satisfaction) -> tuple[Ground, Why] | None:
    """The ground for cancelling an order that the record bears out, if there is one."""
    rules, sent, through = state.rules, order.sent, state[TradeThroughs].by_trade[order.sent.trade]
    passed, event = through.quote_of(sent.exchange), through.event
    assert passed is not None
    if passed.exception:
        return "no_response", passed.exception
    if event.sender and state.now <= sent.at + trade_throughs.window(rules, "through.third_market", event.at):
        return "third_market", rules.why("through.third_market", f"{event.sender} began it, with its Linkage Order")
    if (
        sent.price != passed.price
        and not is_block(state, through)
        and state.now <= sent.at + rules.span("through.not_block")
    ):
        return "not_block", rules.why("through.not_block", f"{mention.trade(event.id)} was not a Block Trade")
    if why := _oversize(state, through, order):
        return "oversize", why
    return None


@handles(CiteException, "broker", "maker", "firm", live=True)
def cite(floor: Floor, command: CiteException) -> None:
    state, rules, code = floor.state, floor.rules, f"through.{command.ground}"
    order = satisfaction(state, command.id, command.trade, inbound=True)
    through = _to_answer(state, order.sent.trade, command.by)
    if not order.open:
        raise rules.refusal("floor.state", f"{command.id} has been answered", "id")
    proven = proven_ground(state, order)
    if command.ground == "failure":  # only the member knows, so its word goes on the record for an official
        why = rules.why(
            code, f"{mention.member(command.by)} cites a systems failure: {checks.text(state, command.reason)}"
        )
    elif proven and proven[0] == command.ground:
        why = proven[1]
    else:
        text = (
            f"{GROUND_TITLES[command.ground]}: the record of {mention.trade(through.event.id)} does not bear that out, "
            "or not now"
        )
        raise rules.refusal(code, text, "ground")
    cancel(floor, order, why, command.ground, through.event.sender if command.ground == "third_market" else "")
    if command.ground == "failure":
        floor.alert(why, who=command.by, series=order.sent.series, trade=order.sent.trade, urgency="notice")


def follow_correction(floor: Floor, changes: list[TradeBusted | TradeRefused | TradeAdjusted]) -> None:
    for through in filter(None, (floor.state[TradeThroughs].by_trade.get(change.trade) for change in changes)):
        for order in through.waiting:
            passed = through.quote_of(order.sent.exchange)
            if passed and not _size_through(floor.state, through, passed):
                cancel(floor, order, floor.rules.why("through.liability", f"The trade is no longer through {passed}"))


def protect_reprints(floor: Floor, reprints: list[TradeReprinted]) -> None:
    """A customer keeps, in the new print, the better price that it had in the old one."""
    for reprint in reprints:
        through = floor.state[TradeThroughs].by_trade.get(reprint.trade)
        if through and through.protections:
            sides = {each.side for each in through.protections}
            for protected in protections(floor.state, through, [each.price for each in through.protections]):
                if protected.side in sides:
                    floor.emit(protected)
