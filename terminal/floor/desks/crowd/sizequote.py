"""The SizeQuote desk, Rule 6.47(f): request, respond, match, execute or cancel."""

from msgspec import Struct

from terminal.book.side import Resting
from terminal.floor import checks, gate, holds
from terminal.floor.desks.book.execution import print_fills
from terminal.floor.desks.crowd.sizequote_matching import Stance, check_answered, matchers, stances
from terminal.floor.desks.crowd.tickets import held_order, voice_party
from terminal.floor.engine import Floor
from terminal.floor.ledgers.crowd.sizequote import SizeQuote, SizeQuotes
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event
from terminal.model.book.orders import OrderAccepted, OrderCancelled
from terminal.model.crowd.consent import ShoutWithdrawn
from terminal.model.crowd.sizequote import (
    MATCH_CLOCK,
    SizeQuoteAskMatch,
    SizeQuoteCancel,
    SizeQuoteCancelled,
    SizeQuoteExecute,
    SizeQuoteExecuted,
    SizeQuoteMatch,
    SizeQuoteMatchAnswered,
    SizeQuoteMatchAsked,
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
from terminal.rules.crowd.consent import check_keying


class SizeQuotePlan(Struct, frozen=True):
    price: Price
    row: rule.Row
    allocation: rule.Allocation[Resting]
    stances: dict[str, Stance]  # of those who may match, if the price is one increment better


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
    order = held_order(state, command.order, command.by, but=("agreed",))
    if 0 < holds.free(state, order) < order.leaves:  # a trade that is agreed in the whole order may be this one
        holds.check_free(state, order, field="order")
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
    checks.client_fields(state, command)
    limit = _held_limit(state, command) if command.order else command.price
    if not command.order:
        names = ("id", "series", "side", "qty", "account", "position", *checks.CLIENT_FIELDS)
        terms = {name: getattr(command, name) for name in names}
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
    sizequote = open_request(state, command.id, command.by if who != command.by else "")
    asked = sizequote.request
    root = checks.trading(state, asked.series).terms.root
    if who == asked.broker:
        raise floor.rules.refusal("sizequote.crowd", "A broker cannot answer its own request", "who")
    if not checks.member(state, who, "who", "maker", "broker").at_post(root):
        raise floor.rules.refusal("sizequote.crowd", f"{who} is not in the {root} crowd", "who")
    order = state.orders[asked.order]
    if who == order.owner and order.account == "market_maker":
        raise floor.rules.refusal("sizequote.crowd", f"{mention.member(who)} cannot trade with its own order", "who")
    check_keying(floor.rules, "sizequote.own", sizequote.responses.get(who), command.by)
    checks.price(state, asked.series, command.price)
    checks.size(state, command.qty)
    keyed_by = command.by if who != command.by else ""
    floor.emit(SizeQuoteResponded(id=command.id, who=who, price=command.price, qty=command.qty, keyed_by=keyed_by))


def stride(state: FloorState, series: Series) -> int:
    """Ordinary steps in one SizeQuote increment."""
    doubled = any(relief.kind == "double_width" for relief in state.class_of(series).reliefs.values())
    return state.rules.number("sizequote.double_width_stride") if doubled else 1


def match_price(state: FloorState, sizequote: SizeQuote) -> Price | None:
    """One increment better than the crowd's best, where there is such a price."""
    asked, best = sizequote.request, sizequote.best
    if best is None:
        return None
    ladder = state.class_of(asked.series).increments
    return rule.improved(ladder, asked.side, best, 1, stride(state, asked.series)) or None


def _price_to_match(state: FloorState, sizequote: SizeQuote, seen: Price | None) -> Price:
    price = match_price(state, sizequote)
    if price is None:
        raise state.rules.refusal("sizequote.one_better", "There is no response that can be bettered", "price")
    if seen not in (None, price):
        text = f"One increment better than the crowd's best is now {price_text(price)}"
        raise state.rules.refusal("sizequote.one_better", text, "price")
    return price


@handles(SizeQuoteAskMatch, "broker", code="sizequote.general", live=True)
def ask_match(floor: Floor, command: SizeQuoteAskMatch) -> None:
    """Those who were silent may be asked again; a no is final."""
    state = floor.state
    sizequote = open_request(state, command.id, command.by)
    checks.trading(state, sizequote.request.series)
    price = _price_to_match(state, sizequote, command.price)
    asked = tuple(
        who
        for who, stance in stances(state, sizequote, price).items()
        if stance in ("unasked", "silent") or (stance == "voice" and not sizequote.responses[who].keyed_by)
    )
    if not asked:
        raise floor.rules.refusal("sizequote.match", f"Nobody is left to ask about {price_text(price)}")
    floor.emit(SizeQuoteMatchAsked(id=command.id, price=price, asked=asked))
    floor.start_timer(MATCH_CLOCK, command.id, floor.now + floor.rules.span("sizequote.match_within"))


@handles(SizeQuoteMatch, "maker", "broker", code="sizequote.crowd", live=True)
def answer_match(floor: Floor, command: SizeQuoteMatch) -> None:
    """A yes answers a question that is still open. A no may come at any time, and takes back a yes."""
    state, who = floor.state, command.by
    sizequote = open_request(state, command.id)
    rule.check_eligible(floor.rules, sizequote.at_best, [who])
    price = _price_to_match(state, sizequote, command.price)
    if command.matches:
        stance = stances(state, sizequote, price)[who]
        if stance == "silent":
            text = f"The time to match {price_text(price)} ran out, which counts as no"
            raise floor.rules.refusal("sizequote.match_within", text)
        if stance != "asked":
            raise floor.rules.refusal("sizequote.match", f"You are not being asked to match {price_text(price)}")
        if command.qty not in (None, size := sizequote.responses[who].qty):
            raise floor.rules.refusal("sizequote.match", f"Your response is now for {size:,}", "qty")
    floor.emit(SizeQuoteMatchAnswered(id=command.id, who=who, price=price, answer="yes" if command.matches else "no"))
    if not any(match.answer == "asked" for match in sizequote.matches.values()):
        floor.stop_timer(MATCH_CLOCK, command.id)


@fires(MATCH_CLOCK)
def count_silence_as_no(floor: Floor, id: str) -> None:
    for who, match in list(floor.state[SizeQuotes].open[id].matches.items()):
        if match.answer == "asked":
            floor.emit(SizeQuoteMatchAnswered(id=id, who=who, price=match.price, answer="silent"))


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
    book = gate.admit(state, series, "sizequote", command.by, *sizequote.responses)
    checks.at_post(state, command.by, book.terms.root, "by", "broker")
    price = intended_price(state, sizequote, command)
    checks.price(state, series, price)
    rule.check_price(rules, side, price, book.nbbo(), sizequote.best, sizequote.request.limit)
    rule.check_far_side(rules, side, price, book.ours(), book.nbbo(), confirmed=command.trade_through)
    if ahead := book.customers_at(side, price):
        text = f"Booked customers to {side} {sum(each.qty for each in ahead)} at {price_text(price)} must trade first"
        raise rules.refusal("sizequote.same_side", text, "price")
    row = rule.row_for(rules, state.class_of(series).increments, side, price, sizequote.best, stride(state, series))
    rule.check_eligible(rules, sizequote.at_best, command.matching or ())
    taken = stances(state, sizequote, price) if row == "one_better" else {}
    crowd = rule.sharing(row, sizequote.at_best, matchers(state, taken, command.matching, price) if taken else ())
    customers = book.customers_at(opposite(side), price)
    return SizeQuotePlan(price, row, rule.allocate(rules, row, sizequote.request.qty, customers, crowd), taken)


@handles(SizeQuoteExecute, "broker", code="sizequote.general", live=True)
def execute(floor: Floor, command: SizeQuoteExecute) -> None:
    state = floor.state
    planned, asked = plan(state, command), state[SizeQuotes].by_id[command.id].request
    check_answered(state, planned.stances, planned.price)
    floor.stop_timer(MATCH_CLOCK, asked.id)
    allocation, market = planned.allocation, state.market(asked.series)
    taker = state.orders[asked.order].party(asked.broker, name=asked.id)
    contras = [(voice_party(state, share.to.who, share.why), share.qty) for share in allocation.crowd]
    if allocation.facilitated:
        contras.append((Party(FIRM, asked.broker, "firm", why=allocation.why), allocation.facilitated))
    trades = print_fills(floor, asked.series, asked.side, taker, allocation.booked, "sizequote", market)
    for contra, qty in contras:
        trades.append(floor.trade(asked.series, planned.price, qty, asked.side, taker, contra, "sizequote", market))
    floor.emit(SizeQuoteExecuted(id=asked.id, price=planned.price, trades=tuple(trades), market=market))


def _end(floor: Floor, sizequote: SizeQuote, reason: str, forgone: Price | None = None) -> None:
    """An order that was keyed for the request ends with it. One from the handheld is free again."""
    asked = sizequote.request
    floor.stop_timer(MATCH_CLOCK, asked.id)
    floor.emit(SizeQuoteCancelled(id=asked.id, reason=reason, forgone=forgone))
    if asked.order == asked.id and asked.id in floor.state.orders.live:
        floor.matcher.cancel(floor.state.orders[asked.id], reason)


@handles(SizeQuoteCancel, "broker", code="sizequote.general", live=True)
def cancel(floor: Floor, command: SizeQuoteCancel) -> None:
    sizequote = open_request(floor.state, command.id, command.by)
    asked, best = sizequote.request, sizequote.best
    when = "after a response" if best is not None else "with no response standing"
    _end(floor, sizequote, f"{mention.member(command.by)} withdrew it {when}", best)
    cancelled = f"{mention.member(command.by)} cancelled SizeQuote {mention.case(asked.id)} after"
    if best is not None:
        why = floor.rules.why("sizequote.cancel", f"{cancelled} a response at {price_text(best)}")
        floor.alert(why, who=command.by, series=asked.series)
    elif deleted := rule.crowd_best(asked.side, sizequote.deleted):
        why = floor.rules.why(
            "sizequote.cancel", f"{cancelled} deleting a shout that it keyed at {price_text(deleted)}"
        )
        floor.alert(why, who=command.by, series=asked.series, urgency="notice")


def follow_the_order(floor: Floor, events: list[OrderCancelled] | list[Traded]) -> None:
    """A request is for a whole order, so it falls when the order's owner or the close takes any of that away."""
    for sizequote in list(floor.state[SizeQuotes].open.values()):
        order = floor.state.orders[sizequote.request.order]
        if order.leaves != sizequote.request.qty:
            cancels = [each.marked for each in events if isinstance(each, OrderCancelled) and each.id == order.id]
            cancelled = cancels[-1] if cancels else order.note
            reason = cancelled if order.cancelled else f"{mention.order(order.id)} traded elsewhere"
            _end(floor, sizequote, reason, None if order.cancelled else sizequote.best)


def end_lapsed(floor: Floor, _: list[Event]) -> None:
    """The close ends a request. A halt ends its responses, and leaving the post ends that member's."""
    state = floor.state
    for id, sizequote in list(state[SizeQuotes].open.items()):
        book = state.books[sizequote.request.series]
        if state.closed or book.phase == "closed":
            _end(floor, sizequote, "Trading closed")
            continue
        for who in list(sizequote.responses):
            if book.phase == "halted" or not state.members[who].at_post(book.terms.root):
                reason = "the class was halted" if book.phase == "halted" else "it left the post"
                floor.emit(
                    ShoutWithdrawn(kind="sizequote", subject=id, series=book.series, who=who, by="", reason=reason)
                )
