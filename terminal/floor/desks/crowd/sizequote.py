"""The SizeQuote desk, Rule 6.47(f): request, respond, execute or cancel."""

from msgspec import Struct

from terminal.book.side import Resting
from terminal.floor import checks
from terminal.floor.desks.book.execution import print_fills
from terminal.floor.desks.crowd.tickets import held_order, voice_party
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuote, SizeQuotes
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.book.orders import OrderAccepted, OrderCancelled
from terminal.model.crowd.sizequote import (
    SizeQuoteCancel,
    SizeQuoteCancelled,
    SizeQuoteExecute,
    SizeQuoteExecuted,
    SizeQuoteRequest,
    SizeQuoteRequested,
    SizeQuoteRespond,
    SizeQuoteResponded,
)
from terminal.model.market import best_for, opposite
from terminal.model.members import FIRM
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party, Traded
from terminal.rules.crowd import sizequote as rule


class SizeQuotePlan(Struct, frozen=True):
    price: Price
    row: rule.Row
    allocation: rule.Allocation[Resting]


def _check_eligible(state: FloorState, command: SizeQuoteRequest) -> None:
    rules, listing = state.rules, state.class_of(command.series).listing
    if rules.flag("sizequote.pilot_enforced") and state.date > rules.date("sizequote.pilot_ends"):
        raise rules.refusal("sizequote.pilot_ends", f"The pilot ended on {rules.date('sizequote.pilot_ends')}")
    if not listing.sizequote:
        raise rules.refusal("sizequote.general", f"SizeQuote is not enabled in {listing.root}", "series")
    if command.qty < (least := rules.number("sizequote.minimum")):
        raise rules.refusal(
            "sizequote.minimum", f"A SizeQuote needs at least {least} contracts, not {command.qty}", "qty"
        )
    if not command.facilitate:
        raise rules.refusal("sizequote.general", "Commit to facilitate the whole order first", "facilitate")


def _held_limit(state: FloorState, command: SizeQuoteRequest) -> Price | None:
    """The limit of a request that works an order from the handheld, which must be that order's whole balance."""
    order = held_order(state, command.order, command.by)
    if (agreed := state[Deck].by_id[order.id].agreed) and agreed.qty < order.leaves:
        text = f"{agreed.qty:,} of {mention.order(order.id)} are agreed in the crowd: report them first"
        raise state.rules.refusal("deck.report_within", text, "order")
    if (order.series, order.side, order.leaves) != (command.series, command.side, command.qty):
        text = (
            f"{mention.order(order.id)} is to {order.side} {order.leaves} {order.series}: "
            "a SizeQuote is for the whole order"
        )
        raise state.rules.refusal("sizequote.general", text, "qty")
    return best_for(order.side, order.price, command.price)


@handles(SizeQuoteRequest, "broker", code="sizequote.general", live=True)
def request(floor: Floor, command: SizeQuoteRequest) -> None:
    state, series = floor.state, command.series
    checks.new_id(state, command.id)
    root = checks.trading(state, series).terms.root
    checks.at_post(state, command.by, root, "by", "broker")
    _check_eligible(state, command)
    checks.size(state, command.qty)
    if command.price is not None:
        checks.price(state, series, command.price)
    limit = _held_limit(state, command) if command.order else command.price
    if not command.order:
        terms = {name: getattr(command, name) for name in ("id", "series", "side", "qty", "account", "position")}
        floor.emit(OrderAccepted(owner=command.by, price=limit, place="crowd", **terms))
    floor.emit(
        SizeQuoteRequested(
            id=command.id,
            broker=command.by,
            order=command.order or command.id,
            series=series,
            side=command.side,
            qty=command.qty,
            limit=limit,
            market=state.market(series),
        )
    )


def open_request(state: FloorState, id: str, requester: str = "") -> SizeQuote:
    found = state[SizeQuotes].by_id.get(id)
    if found is None:
        raise state.rules.refusal("floor.state", f"There is no SizeQuote {id[:64]}", "id")
    if requester and requester != found.request.broker:
        raise state.rules.refusal(
            "sizequote.general", f"SizeQuote {id} is {mention.member(found.request.broker)}'s", "id"
        )
    if found.executed or found.cancelled:
        text = f"SizeQuote {id} has been {'executed' if found.executed else 'cancelled'}"
        raise state.rules.refusal("sizequote.procedure", text, "id")
    return found


@handles(SizeQuoteRespond, "maker", "broker", code="sizequote.crowd", live=True)
def respond(floor: Floor, command: SizeQuoteRespond) -> None:
    state, who = floor.state, command.who or command.by
    asked = open_request(state, command.id, command.by if who != command.by else "").request
    root = checks.trading(state, asked.series).terms.root
    if who == asked.broker:
        raise floor.rules.refusal("sizequote.crowd", "A broker cannot answer its own request", "who")
    if not checks.member(state, who, "who", "maker", "broker").at_post(root):
        raise floor.rules.refusal("sizequote.crowd", f"{who} is not in the {root} crowd", "who")
    checks.price(state, asked.series, command.price)
    checks.size(state, command.qty)
    keyed_by = command.by if who != command.by else ""
    floor.emit(SizeQuoteResponded(id=command.id, who=who, price=command.price, qty=command.qty, keyed_by=keyed_by))


def stride(state: FloorState, series: Series) -> int:
    """Ordinary steps in one SizeQuote increment."""
    doubled = any(relief.kind == "double_width" for relief in state.class_of(series).reliefs.values())
    return state.rules.number("sizequote.double_width_stride") if doubled else 1


def intended_price(state: FloorState, sizequote: SizeQuote, command: SizeQuoteExecute) -> Price:
    """With no response, `improve` counts from the NBBO."""
    asked, rules = sizequote.request, state.rules
    if command.improve not in (None, 0, 1, 2) or (command.improve is not None and command.price is not None):
        raise rules.refusal("sizequote.procedure", "Give a price, or improve by 0, 1 or 2, or neither", "improve")
    if command.price is not None:
        return command.price
    national = state.books[asked.series].nbbo().price(opposite(asked.side))
    start = best_for(asked.side, sizequote.best, national) if command.improve is None else sizequote.best or national
    if start is None:
        raise rules.refusal("sizequote.nbbo", "There is no response and no NBBO to go by: name a price", "price")
    ladder = state.class_of(asked.series).increments
    return rule.improved(ladder, asked.side, start, command.improve or 0, stride(state, asked.series))


def plan(state: FloorState, command: SizeQuoteExecute) -> SizeQuotePlan:
    """What executing would do now, or a Refusal. The panel's preview and the execution both come from here."""
    rules, sizequote = state.rules, open_request(state, command.id, command.by)
    series, side = sizequote.request.series, sizequote.request.side
    book = checks.trading(state, series)
    price = intended_price(state, sizequote, command)
    checks.price(state, series, price)
    rule.check_price(rules, side, price, book.nbbo(), sizequote.best, sizequote.request.limit)
    rule.check_far_side(rules, side, price, book.ours(), book.nbbo(), confirmed=command.trade_through)
    if ahead := book.customers_at(side, price):
        text = f"Booked customers to {side} {sum(each.qty for each in ahead)} at {price_text(price)} must trade first"
        raise rules.refusal("sizequote.same_side", text, "price")
    row = rule.row_for(rules, state.class_of(series).increments, side, price, sizequote.best, stride(state, series))
    crowd = rule.eligible(rules, row, sizequote.at_best, command.matching)
    customers = book.customers_at(opposite(side), price)
    return SizeQuotePlan(price, row, rule.allocate(rules, row, sizequote.request.qty, customers, crowd))


@handles(SizeQuoteExecute, "broker", code="sizequote.general", live=True)
def execute(floor: Floor, command: SizeQuoteExecute) -> None:
    state = floor.state
    planned, asked = plan(state, command), state[SizeQuotes].by_id[command.id].request
    allocation, market = planned.allocation, state.market(asked.series)
    taker = state.orders[asked.order].party(asked.broker, name=asked.id)
    contras = [(voice_party(state, share.to.who, share.why), share.qty) for share in allocation.crowd]
    if allocation.facilitated:
        contras.append((Party(FIRM, asked.broker, "firm", why=allocation.why), allocation.facilitated))
    trades = print_fills(floor, asked.series, asked.side, taker, allocation.booked, "sizequote", market)
    for contra, qty in contras:
        trades.append(floor.trade(asked.series, planned.price, qty, asked.side, taker, contra, "sizequote", market))
    floor.emit(SizeQuoteExecuted(id=asked.id, price=planned.price, trades=tuple(trades), market=market))


@handles(SizeQuoteCancel, "broker", code="sizequote.general", live=True)
def cancel(floor: Floor, command: SizeQuoteCancel) -> None:
    sizequote = open_request(floor.state, command.id, command.by)
    asked, best = sizequote.request, sizequote.best
    reason = f"{mention.member(command.by)} withdrew it " + (
        "before any response" if best is None else "after a response"
    )
    floor.emit(SizeQuoteCancelled(id=asked.id, reason=reason, forgone=best))
    if asked.order == asked.id:
        floor.matcher.cancel(floor.state.orders[asked.id], reason)
    if best is not None:
        text = (
            f"{mention.member(command.by)} cancelled SizeQuote {mention.case(asked.id)} "
            f"after a response at {price_text(best)}"
        )
        floor.alert(floor.rules.why("sizequote.cancel", text), who=command.by, series=asked.series)


def follow_the_order(floor: Floor, _: list[OrderCancelled] | list[Traded]) -> None:
    """A request is for a whole order, so it falls when the order's owner or the close takes any of that away."""
    for sizequote in list(floor.state[SizeQuotes].open.values()):
        order = floor.state.orders[sizequote.request.order]
        if order.leaves != sizequote.request.qty:
            reason = order.note if order.cancelled else f"{mention.order(order.id)} traded elsewhere"
            forgone = None if order.cancelled else sizequote.best
            floor.emit(SizeQuoteCancelled(id=sizequote.request.id, reason=reason, forgone=forgone))
