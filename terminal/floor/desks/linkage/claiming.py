"""Trade-throughs of our customers, the Satisfaction Orders that we send, and rejected fills. Rule 6.94(a)."""

from typing import NamedTuple

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.desks.linkage.access import connected, participant
from terminal.floor.desks.linkage.clocks import cancel, open_order, satisfaction, stop_clocks
from terminal.floor.desks.linkage.sending import customer_takes, print_away_fill
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.trade_throughs import AwayTradeThrough, Satisfaction, TradeThroughs
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.clock import Time, span_text
from terminal.model.linkage.satisfaction import (
    RejectFill,
    SatisfactionOpened,
    SatisfactionReceived,
    SatisfactionReply,
    SatisfactionSettled,
    SendSatisfaction,
)
from terminal.model.linkage.trade_throughs import GROUND_TITLES, AwayTrade, TradedThroughUs
from terminal.model.market import SIDES
from terminal.model.price import Price, price_text
from terminal.model.trades import Party
from terminal.rules.book.allocation import total
from terminal.rules.linkage import trade_throughs
from terminal.rules.linkage.orders import participates


@handles(AwayTrade, "feed", live=True)
def away_trade(floor: Floor, command: AwayTrade) -> None:
    """Only a trade through booked customers, while we are open and firm, gives us a claim."""
    state, book = floor.state, checks.book(floor.state, command.series)
    exchange = checks.text(state, command.exchange, "exchange")
    checks.size(state, command.qty)
    if command.price <= 0:
        raise floor.rules.refusal("floor.input", "A price must be above zero", "price")
    if book.phase != "open" or state.class_of(book.series).fast or not participates(floor.rules, exchange):
        return
    for side in SIDES:
        level = book.sides[side].best
        if level and level.customers and trade_throughs.goes_through(command.price, side, level.price):
            floor.emit(
                TradedThroughUs(
                    id=state.next_id("W", TradedThroughUs),
                    exchange=exchange,
                    series=book.series,
                    price=command.price,
                    qty=command.qty,
                    side=side,
                    ours=level.price,
                    orders=tuple(level.customers),
                    customers=total(level.customers.values()),
                    block=command.block and trade_throughs.block_sized(floor.rules, command.price, command.qty),
                )
            )


class Opportunity(NamedTuple):
    exchange: str
    price: Price
    until: Time
    code: str


def opportunity(state: FloorState, away_through: AwayTradeThrough) -> Opportunity | None:
    """The next Satisfaction Order that could go: the first, or another after a cancellation that invites it."""
    rules, event = state.rules, away_through.event
    if not away_through.orders:
        code = "through.late_final" if trade_throughs.near_close(rules, event.at) else "through.late"
        return Opportunity(
            event.exchange, event.price if event.block else event.ours, event.at + rules.span(code), code
        )
    last, answer = away_through.orders[-1].sent, away_through.orders[-1].cancelled
    if answer and answer.ground == "not_block":
        return Opportunity(last.exchange, event.ours, answer.at + rules.span("through.not_block"), "through.not_block")
    if answer and answer.ground == "third_market":
        until = answer.at + trade_throughs.window(rules, "through.third_market", event.at)
        return Opportunity(answer.initiator, last.price, until, "through.third_market")
    return None


def may_claim(state: FloorState, member: str, event: TradedThroughUs) -> bool:
    owners = {order.owner for id in event.orders if (order := state.orders.by_id.get(id))}
    lead = event.series in state.books and member == state.class_of(event.series).lmm
    return lead or member in owners or state.members[member].role == "broker"


@handles(SendSatisfaction, "broker", "maker", "firm", live=not_live.VENUE_LINKAGE)
def send(floor: Floor, command: SendSatisfaction) -> None:
    state, rules = floor.state, floor.rules
    connected(state)
    checks.new_id(state, command.id)
    away_through = state[TradeThroughs].theirs.get(command.trade)
    if away_through is None:
        raise rules.refusal("floor.state", f"No away trade {command.trade[:64]} went through our market", "trade")
    event, chance = away_through.event, opportunity(state, away_through)
    if not may_claim(state, command.by, event):
        raise rules.refusal("satisfaction.aggrieved", "The LMM or a broker claims for these customers", "by")
    if chance is None:
        raise rules.refusal(
            "floor.state", f"{mention.case(away_through.orders[-1].sent.id)} has been sent for {event.id}", "trade"
        )
    if floor.now > chance.until:
        raise rules.refusal(chance.code, f"It is {span_text(floor.now - chance.until)} too late to claim", "trade")
    qty = event.customers if command.qty is None else command.qty
    checks.size(state, qty)
    if qty > event.customers:
        raise rules.refusal("through.oversize", f"Only {event.customers} customer contracts were in our quote", "qty")
    source = "our price that was traded through" if chance.price == event.ours else "the Block Trade's price"
    sent = SatisfactionOpened(
        id=command.id,
        trade=event.id,
        inbound=False,
        member=command.by,
        exchange=chance.exchange,
        series=event.series,
        side=event.side,
        qty=qty,
        price=chance.price,
        why=rules.why("satisfaction.price", f"Priced at {price_text(chance.price)}, {source}"),
    )
    open_order(floor, sent)


@handles(SatisfactionReply, "feed", live=True)
def reply(floor: Floor, command: SatisfactionReply) -> None:
    state, rules = floor.state, floor.rules
    order = satisfaction(state, command.id, inbound=False)
    sent = order.sent
    if not order.open:
        raise rules.refusal("floor.state", f"{sent.id} has been answered", "id")
    if sum((command.qty != 0, command.ground is not None, command.corrected is not None)) != 1:
        raise rules.refusal("floor.input", "Give one of qty, ground and corrected", "qty")
    if command.ground:
        initiator = participant(state, command.initiator) if command.ground == "third_market" else ""
        text = f"{sent.exchange} cites: {GROUND_TITLES[command.ground]}" + (f", begun by {initiator}" * bool(initiator))
        cancel(floor, order, rules.why(f"through.{command.ground}", text), command.ground, initiator)
    elif command.corrected is not None:
        if trade_throughs.goes_through(
            command.corrected, sent.side, state[TradeThroughs].theirs[sent.trade].event.ours
        ):
            raise rules.refusal("satisfaction.correction", "That price is still through our market", "corrected")
        text = f"{sent.exchange} corrected its trade to {price_text(command.corrected)}"
        cancel(floor, order, rules.why("satisfaction.correction", text))
    elif not 0 < command.qty <= sent.qty:
        raise rules.refusal("floor.input", f"{sent.id} was for {sent.qty}, so {command.qty} cannot be filled", "qty")
    else:
        checks.book(state, sent.series, "id")
        _take_fill(floor, order, command.qty)


def _print(floor: Floor, sent: SatisfactionOpened, party: Party, qty: int) -> None:
    why = floor.rules.why(
        "satisfaction.price", f"Filled by {sent.exchange} on Satisfaction Order {mention.case(sent.id)}"
    )
    market = floor.state.market(sent.series)
    print_away_fill(floor, sent.series, sent.side, qty, sent.price, replace(party, why=why), sent.exchange, market)


def _take_fill(floor: Floor, order: Satisfaction, qty: int) -> None:
    """The customers who were traded through take it, in time order."""
    state, sent, spare = floor.state, order.sent, qty
    for id in state[TradeThroughs].theirs[sent.trade].event.orders:
        if taken := customer_takes(state, id, sent.series, sent.side, spare, sent.price):
            _print(floor, sent, state.orders[id].party(), taken)
            spare -= taken
    floor.emit(SatisfactionReceived(id=sent.id, trade=sent.trade, qty=qty, spare=spare))
    stop_clocks(floor, order)
    if spare:
        floor.start_timer("satisfaction_spare", order.key, floor.now + floor.rules.span("satisfaction.reject"))


def _settle(floor: Floor, order: Satisfaction, rejected: int) -> None:
    """What the sender does not reject is for its own account."""
    sent, kept = order.sent, order.spare - rejected
    floor.stop_timer("satisfaction_spare", order.key)
    floor.emit(SatisfactionSettled(id=sent.id, trade=sent.trade, rejected=rejected))
    if kept > 0 and sent.series in floor.state.books:
        _print(floor, sent, Party(sent.member, sent.member, floor.state.members[sent.member].own_account), kept)


@handles(RejectFill, "broker", "maker", "firm", "feed", live=True)
def reject(floor: Floor, command: RejectFill) -> None:
    state, rules = floor.state, floor.rules
    order = satisfaction(state, command.id, inbound=state.members[command.by].role == "feed")
    sent = order.sent
    if not sent.inbound and command.by != sent.member:
        raise rules.refusal(
            "satisfaction.reject",
            f"{mention.member(sent.member)} sent {mention.case(sent.id)}, so only it may reject the fill",
            "by",
        )
    if order.fill is None or order.settled or floor.now > order.fill.at + rules.span("satisfaction.reject"):
        text = f"A fill may be rejected once, within {rules.value_text('satisfaction.reject')} of its report"
        raise rules.refusal("satisfaction.reject", text, "id")
    checks.size(state, command.qty)
    if command.qty > (most := order.filled if sent.inbound else order.spare):
        text = f"Only {most} can be rejected: those whose customer orders were already filled or cancelled"
        raise rules.refusal("satisfaction.reject", text, "qty")
    _settle(floor, order, command.qty)


@fires("satisfaction_spare")
def keep_spare(floor: Floor, key: str) -> None:
    _settle(floor, floor.state[TradeThroughs].by_key[key], 0)
