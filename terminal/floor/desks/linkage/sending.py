"""Our P/A and Principal Orders and the answers to them, Rule 6.93(a) to (d)(1)."""

from msgspec.structs import replace

from terminal.floor import checks, holds
from terminal.floor.desks import not_live
from terminal.floor.desks.crowd.tickets import within_limit
from terminal.floor.desks.linkage.access import connected, ineligibility, lmm_only, participant
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.linkage.orders import Linkage, LinkageOrder
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal
from terminal.model.clock import Time
from terminal.model.linkage.orders import (
    AgentDecline,
    AgentDeclined,
    AgentOrder,
    AgentRequest,
    AgentRequested,
    LateFill,
    LateFillSettled,
    LinkageAnswered,
    LinkageOpened,
    LinkageResponse,
    LinkageTimedOut,
    PrincipalOrder,
)
from terminal.model.linkage.trade_throughs import quote_word
from terminal.model.market import Market, Side, better_for, opposite
from terminal.model.members import FEED
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party
from terminal.rules.linkage import orders as rule


def best_exchanges(state: FloorState, series: Series, side: Side) -> list[str]:
    """The Participants at the NBBO for an order on `side`, the largest first."""
    book, facing = state.books[series], opposite(side)
    best = book.nbbo().price(facing)
    there = [away for away in book.protected() if best is not None and away.quote.price(facing) == best]
    there.sort(key=lambda away: -away.quote.size(facing))
    return [away.exchange for away in there if rule.participates(state.rules, away.exchange)]


def _reference_price(state: FloorState, exchange: str, series: Series, side: Side, price: Price | None) -> Price:
    book, word = checks.trading(state, series), quote_word(opposite(side))
    if participant(state, exchange) not in book.away or exchange not in book.away:
        raise state.rules.refusal("linkage.participant", f"{exchange[:40]} does not quote {series}", "exchange")
    best = book.nbbo().price(opposite(side))
    if best is None or exchange not in best_exchanges(state, series, side):
        text = f"{exchange} has no firm {word} at the NBBO" + (f" of {price_text(best)}" if best else "")
        raise state.rules.refusal("linkage.pricing", text, "exchange")
    if price not in (None, best):
        raise state.rules.refusal("linkage.pricing", f"The national best {word} is now {price_text(best)}", "price")
    return best


def _send(floor: Floor, opened: LinkageOpened) -> None:
    floor.emit(opened)
    floor.start_timer("linkage_wait", opened.id, floor.now + floor.rules.span("linkage.response"))


def principal_order(state: FloorState, command: PrincipalOrder) -> LinkageOpened:
    connected(state)
    checks.new_id(state, command.id)
    if why := ineligibility(state, command.by, checks.trading(state, command.series).terms.root):
        raise Refusal(why, "by")
    checks.size(state, command.qty)
    _reference_price(state, command.exchange, command.series, command.side, command.price)
    firm = state[Linkage].firm("principal", command.exchange)
    why = state.rules.why("linkage.principal", f"{command.exchange} is firm for {firm} at the NBBO")
    terms = {name: getattr(command, name) for name in ("id", "exchange", "series", "side", "qty", "price")}
    return LinkageOpened(inbound=False, kind="principal", member=command.by, firm=firm, why=why, **terms)


@handles(PrincipalOrder, "maker", code="linkage.eligible", live=not_live.VENUE_LINKAGE)
def send_principal(floor: Floor, command: PrincipalOrder) -> None:
    _send(floor, principal_order(floor.state, command))


def _customer_order(state: FloorState, id: str) -> OrderRecord:
    connected(state)
    order = state.orders.live.get(id)
    if order is None or order.account != "customer" or order.place not in ("handheld", "book"):
        raise state.rules.refusal("linkage.agent", f"{id[:64]} is not a customer order waiting for a fill", "order")
    holds.check_free(state, order, field="order")
    holds.check_whole(state, order, 0, "another exchange")
    return order


def second_order_from(state: FloorState, order: str, exchange: str, price: Price | None) -> Time | None:
    """When a further P/A Order may go to a quote that has already filled part of this order."""
    for each in reversed(state[Linkage].for_order.get(order, ())):
        if each.answer and each.filled and (each.sent.exchange, each.sent.price) == (exchange, price):
            return each.answer.at + state.rules.span("linkage.second_wait")
    return None


def agent_order(state: FloorState, command: AgentOrder) -> LinkageOpened:
    rules, order = state.rules, _customer_order(state, command.order)
    checks.new_id(state, command.id)
    lmm_only(state, command.by, order.series, "linkage.agent")
    price = _reference_price(state, command.exchange, order.series, order.side, command.price)
    qty = order.leaves if command.qty is None else command.qty
    checks.size(state, qty)
    if qty > order.leaves:
        raise rules.refusal("linkage.agent", f"{mention.order(order.id)} has only {order.leaves} left", "qty")
    if not within_limit(order, price):
        raise rules.refusal(
            "linkage.agent", f"{price_text(price)} is outside {mention.order(order.id)}'s limit", "order"
        )
    firm = state[Linkage].firm("pa", command.exchange)
    if any(each.filled for each in state[Linkage].for_order.get(order.id, ())):
        since = second_order_from(state, order.id, command.exchange, price)
        why = rule.further_agent_order(rules, qty, order.leaves, (since or 0) - state.now, same_quote=bool(since))
    else:
        why = rule.first_agent_order(rules, qty, order.leaves, firm)
    return LinkageOpened(
        id=command.id,
        inbound=False,
        kind="pa",
        member=command.by,
        exchange=command.exchange,
        series=order.series,
        side=order.side,
        qty=qty,
        price=price,
        firm=firm,
        why=why,
        order=order.id,
    )


@handles(AgentOrder, "maker", code="linkage.agent", live=not_live.VENUE_LINKAGE)
def send_agent(floor: Floor, command: AgentOrder) -> None:
    _send(floor, agent_order(floor.state, command))


def agent_request(state: FloorState, command: AgentRequest) -> AgentRequested:
    checks.live_order(state, command.order, command.by, "order")
    order, rules = _customer_order(state, command.order), state.rules
    lmm, best = state.class_of(order.series).lmm, checks.trading(state, order.series).nbbo().price(opposite(order.side))
    if not lmm:
        raise rules.refusal("linkage.agent", "This class has no LMM to send a P/A Order", "order")
    if isinstance(state[Linkage].requests.get(order.id), AgentRequested):
        raise rules.refusal(
            "linkage.request", f"{mention.member(lmm)} has already been asked about {mention.order(order.id)}", "order"
        )
    if best is None or not best_exchanges(state, order.series, order.side):
        raise rules.refusal("linkage.pricing", "No away exchange is at the NBBO: work the order here", "order")
    if not within_limit(order, best):
        raise rules.refusal(
            "linkage.agent", f"{price_text(best)} is outside {mention.order(order.id)}'s limit", "order"
        )
    return AgentRequested(order=order.id, by=command.by, lmm=lmm)


@handles(AgentRequest, "broker", live=not_live.VENUE_LINKAGE)
def request(floor: Floor, command: AgentRequest) -> None:
    floor.emit(agent_request(floor.state, command))


@handles(AgentDecline, "maker", code="linkage.agent", live=not_live.VENUE_LINKAGE)
def decline(floor: Floor, command: AgentDecline) -> None:
    asked = floor.state[Linkage].requests.get(command.order)
    if not isinstance(asked, AgentRequested) or asked.lmm != command.by:
        raise floor.rules.refusal("linkage.request", f"Nobody is asking you about {command.order[:64]}", "order")
    floor.emit(AgentDeclined(order=asked.order, by=command.by, reason=checks.text(floor.state, command.reason)))


def print_away_fill(
    floor: Floor, series: Series, side: Side, qty: int, price: Price, ours: Party, exchange: str, market: Market
) -> None:
    """The other exchange has made and reported this trade, so it waits for no confirmation."""
    theirs = Party(exchange, FEED, "away_market_maker")
    floor.trade(series, price, qty, side, ours, theirs, "linkage", market, path="away")


def customer_takes(state: FloorState, id: str, series: Series, side: Side, qty: int, price: Price) -> int:
    """How much of an away fill a customer's order can still use."""
    order = state.orders.live.get(id)
    if order is None or (order.series, order.side) != (series, side) or not within_limit(order, price):
        return 0
    return 0 if order.place == "crowd" else min(qty, holds.free(state, order, but=("linkage",)))


def _book_fill(floor: Floor, sent: LinkageOpened, answer: LinkageAnswered) -> None:
    """A P/A Order is for the LMM's own account, so the LMM keeps what the customer can no longer use."""
    if sent.series not in floor.state.books:
        return
    passed_on = customer_takes(floor.state, sent.order, sent.series, sent.side, answer.qty, answer.price)
    code = "linkage.agent" if sent.kind == "pa" else "linkage.principal"
    why = floor.rules.why(
        code, f"Filled on {sent.exchange} by {mention.member(sent.member)}'s Linkage Order {mention.case(sent.id)}"
    )
    parties = [(replace(floor.state.orders[sent.order].party(), why=why), passed_on)] if passed_on else []
    parties.append((Party(sent.member, sent.member, "market_maker", why=why), answer.qty - passed_on))
    for party, qty in parties:
        if qty:
            print_away_fill(floor, sent.series, sent.side, qty, answer.price, party, sent.exchange, answer.market)


def open_order(state: FloorState, id: str, *, inbound: bool) -> LinkageOrder:
    order = state[Linkage].by_id.get(id)
    if order is None or order.sent.inbound != inbound:
        way = "incoming" if inbound else "outgoing"
        raise state.rules.refusal("floor.state", f"There is no {way} Linkage Order {id[:64]}", "id")
    if order.answer:
        raise state.rules.refusal("floor.state", f"{id} has been answered", "id")
    checks.book(state, order.sent.series, "id")
    return order


@handles(LinkageResponse, "feed", live=True)
def response(floor: Floor, command: LinkageResponse) -> None:
    state, rules = floor.state, floor.rules
    order = open_order(state, command.id, inbound=False)
    sent, price = order.sent, order.sent.price if command.price is None else command.price
    if not 0 <= command.qty <= sent.qty:
        raise rules.refusal("floor.input", f"{sent.id} was for {sent.qty}, so {command.qty} cannot be filled", "qty")
    if price <= 0 or better_for(sent.side, sent.price, price):
        raise rules.refusal("linkage.pricing", f"{price_text(price)} is outside {sent.id}'s Reference Price", "price")
    late = order.timed_out is not None
    answer = LinkageAnswered(id=sent.id, qty=command.qty, price=price, market=state.market(sent.series), late=late)
    floor.emit(answer)
    if command.qty == sent.qty:
        floor.stop_timer("linkage_wait", sent.id)
    if order.held:
        floor.start_timer("linkage_late", sent.id, floor.now + rules.span("linkage.reject_late"))
    else:
        _book_fill(floor, sent, answer)


@fires("linkage_wait")
def time_out(floor: Floor, id: str) -> None:
    if order := floor.state[Linkage].by_id.get(id):
        floor.emit(LinkageTimedOut(id=id, unmoved=not order.moved))


def _settle(floor: Floor, order: LinkageOrder, stands: bool, text: str) -> None:
    floor.stop_timer("linkage_late", order.sent.id)
    floor.emit(LateFillSettled(id=order.sent.id, stands=stands, why=floor.rules.why("linkage.reject_late", text)))
    if stands and order.answer:
        _book_fill(floor, order.sent, order.answer)


@handles(LateFill, "maker", live=True)
def late_fill(floor: Floor, command: LateFill) -> None:
    order = floor.state[Linkage].by_id.get(command.id)
    if order is None or not order.held or order.sent.member != command.by:
        text = f"You have no late fill of {command.id[:64]} that is still open to rejection"
        raise floor.rules.refusal("linkage.reject_late", text, "id")
    _settle(
        floor, order, command.accept, f"{mention.member(command.by)} {'accepted' if command.accept else 'rejected'} it"
    )


@fires("linkage_late")
def let_stand(floor: Floor, id: str) -> None:
    _settle(floor, floor.state[Linkage].by_id[id], True, "It was not rejected in time")
