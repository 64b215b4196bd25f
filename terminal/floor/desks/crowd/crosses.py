"""Regular and facilitation crosses in the crowd, Rule 6.47, and the electronic cross, Rule 6.76(c)."""

from msgspec.structs import replace

from terminal.book.series import SeriesBook
from terminal.floor import checks, gate, holds
from terminal.floor.desks.crowd import tickets
from terminal.floor.desks.crowd.tickets import Fill, TicketPlan
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.crowd.calls import Calls, Shout
from terminal.floor.ledgers.crowd.crosses import Crosses
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event, Refusal, Why
from terminal.model.book.orders import OrderAccepted, OrderBooked, OrderReplaced
from terminal.model.crowd.crosses import Cross, Crossed, CrossExposed
from terminal.model.market import Side, better_for, opposite
from terminal.model.members import FIRM
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party
from terminal.rules.book.allocation import percent_of, total

_TERMS = ("id", "by", "series", "side", "qty", "price")


def _contra(state: FloorState, command: Cross, why: Why) -> Party:
    """The other order. A keyed one gets an id from the ticket's."""
    if command.contra_order:
        order = tickets.held_order(state, command.contra_order, command.by, "contra_order", qty=command.qty)
        tickets.check_terms(state, order, command, opposite(command.side), "contra_order")
        return replace(order.party(command.by), why=why)
    id = tickets.spare_id(state, f"{command.id}/X")
    return Party(id, command.by, command.contra_account, id, position=command.contra_position, why=why)


def _crowd_first(state: FloorState, voices: list[tuple[Side, Shout]]) -> Refusal:
    named = (
        f"{mention.member(each.who)} {gate.VERBS[side]} {each.qty} at {price_text(each.price)}" for side, each in voices
    )
    return state.rules.refusal("crosses.regular", f"The crowd must trade first: {', '.join(named)}", "price")


def _check_no_better_voice(state: FloorState, broker: str, series: Series, price: Price) -> None:
    if better := state[Calls].better_than(series, price, broker):
        raise _crowd_first(state, better)


def _check_called(state: FloorState, command: Cross) -> None:
    """The crowd has had its say, and nobody whose voice stands at the price or better is passed over."""
    calls, rules = state[Calls], state.rules
    if not calls.called_for(command.by, command.series):
        raise rules.refusal("crosses.call_first", f"Call for a market in {command.series} before you cross", "series")
    listed = {voice.who for voice in command.crowd}
    for side in (opposite(command.side), command.side):
        ahead = [
            (side, each)
            for each in calls.shouts(command.series, side)
            if each.qty
            and not better_for(side, each.price, command.price)
            and not (each.price == command.price and side != command.side and each.who in listed)
        ]
        if ahead:
            raise _crowd_first(state, ahead)


def _facilitation(state: FloorState, command: Cross, left: int) -> list[Fill]:
    rules = state.rules
    if command.qty < (least := rules.number("crosses.facilitation_minimum")):
        text = f"A facilitation needs at least {least} contracts, not {command.qty}"
        raise rules.refusal("crosses.facilitation_minimum", text, "qty")
    if command.account != "customer":
        raise rules.refusal("crosses.facilitation_minimum", "Only a customer's order is facilitated", "account")
    if command.contra_order:
        raise rules.refusal("floor.input", "The firm is the other side of a facilitation", "contra_order")
    percent = rules.number("crosses.facilitation_share")
    share = percent_of(left, percent)
    fills = tickets.crowd_fills(state, command, left, left - share, {})
    rest = left - share - total(fills)
    text = f"The firm's share: {percent}% of the {left} that customers left is {share}"
    why = rules.why("crosses.facilitation_share", text + (f", and the crowd left {rest} more" if rest else ""))
    return [Fill(Party(FIRM, command.by, "firm", position=command.contra_position, why=why), share + rest), *fills]


def _regular(state: FloorState, command: Cross, left: int) -> list[Fill]:
    fills = tickets.crowd_fills(state, command, left, left, {})
    rest = left - total(fills)
    text = f"Crossed: {command.qty} less {command.qty - left} to booked customers and {total(fills)} to the crowd"
    contra = _contra(state, command, state.rules.why("crosses.regular", text))
    if command.contra_order and rest:
        holds.check_whole(state, state.orders[command.contra_order], rest)
    return [*fills, Fill(contra, rest)]


def _electronic(state: FloorState, book: SeriesBook, command: Cross) -> TicketPlan:
    rules, side, price, code = state.rules, command.side, command.price, "crosses.electronic_price"
    gate.admit(state, command.series, "exposed")
    for field, id in (("order", command.order), ("contra_order", command.contra_order)):
        if id in state.orders.live and state.orders[id].broker == command.by:
            holds.check_free(state, state.orders[id], field=field)
            holds.check_whole(state, state.orders[id], 0, "an electronic cross")
    if command.crowd:
        raise rules.refusal("floor.input", "The crowd answers an electronic cross through the book", "crowd")
    if command.order and (order := state.orders[command.order]) and (order.leaves, order.price) != (command.qty, price):
        text = (
            f"{mention.order(order.id)} would be booked, "
            "so only its whole balance at its own limit can cross electronically"
        )
        raise rules.refusal(code, text, "order")
    joining, facing = book.ours().price(side), book.nbbo().price(opposite(side))
    if (joining and not better_for(side, joining, price)) or (facing and not better_for(side, price, facing)):
        text = f"{price_text(price)} must be inside our market, {book.ours()}, and not lock the NBBO, {book.nbbo()}"
        raise rules.refusal(code, text, "price")
    gate.check_price(state, book, "exposed", side, price)
    _check_no_better_voice(state, command.by, command.series, price)
    text = f"It takes whatever nobody else has taken after {rules.value_text('crosses.exposure')} in the book"
    return TicketPlan([Fill(_contra(state, command, rules.why("crosses.exposure", text)), command.qty)])


def plan(state: FloorState, command: Cross) -> TicketPlan:
    """The other side stands in the crowd, so booked dealers at the price come after it and get nothing."""
    book = tickets.check_ticket(state, command)
    checks.client_fields(state, command, "contra_")
    if command.kind == "electronic":
        return _electronic(state, book, command)
    tickets.check_crowd(state, command)
    _check_called(state, command)
    gate.check_price(state, book, "cross", command.side, command.price)
    fills = tickets.customer_fills(state, command)
    fills += (_regular if command.kind == "regular" else _facilitation)(state, command, command.qty - total(fills))
    return TicketPlan([fill for fill in fills if fill.qty], gate.trades_through(state, book, command.price))


def _accept_contra(floor: Floor, command: Cross) -> OrderRecord:
    id = command.contra_order or tickets.spare_id(floor.state, f"{command.id}/X")
    if not command.contra_order:
        floor.emit(
            OrderAccepted(
                id=id,
                owner=command.by,
                series=command.series,
                side=opposite(command.side),
                qty=command.qty,
                account=command.contra_account,
                price=command.price,
                position=command.contra_position,
                place="crowd",
                give_up=command.contra_give_up,
                client=command.contra_client,
                cmta=command.contra_cmta,
            )
        )
    return floor.state.orders[id]


def _keep_balance(floor: Floor, contra: OrderRecord, broker: str, code: str) -> None:
    """What a keyed order did not get is still the broker's to work."""
    if contra.leaves and contra.place == "crowd" and not floor.state.closed:
        why = floor.rules.why(code, f"The cross left {contra.leaves} of it unfilled")
        floor.matcher.route(contra, broker, why)


@handles(Cross, "broker", live=True)
def cross(floor: Floor, command: Cross) -> None:
    planned, terms = plan(floor.state, command), {name: getattr(command, name) for name in _TERMS}
    tickets.check_confirmed(planned, confirmed=command.trade_through)
    if command.kind == "electronic":
        order, other = tickets.accept(floor, command), _accept_contra(floor, command)
        floor.emit(CrossExposed(order=order.id, contra=other.id, **terms))
        floor.emit(OrderBooked(id=order.id, qty=order.leaves))
        floor.start_timer("cross", command.id, floor.now + floor.rules.span("crosses.exposure"))
        return
    contra = _accept_contra(floor, command) if command.kind == "regular" else None
    trades = tickets.print_plan(floor, command, planned, "cross")
    crossed = total(fill for fill in planned.fills if fill.party.name == (contra.id if contra else FIRM))
    floor.emit(Crossed(kind=command.kind, crossed=crossed, trades=trades, **terms))
    if contra:
        _keep_balance(floor, contra, command.by, "crosses.regular")


def _check_still_good(state: FloorState, shown: CrossExposed) -> int:
    """How many may cross now that the exposure is over, or a Refusal that says why none may."""
    order, contra, rules = state.orders[shown.order], state.orders[shown.contra], state.rules
    book = gate.admit(state, shown.series, "exposed")
    if not order.leaves:
        raise rules.refusal(
            "crosses.exposure",
            f"{mention.order(order.id)} was {'cancelled' if order.cancelled else 'filled by others'}",
        )
    if (order.place, order.price) != ("book", shown.price) or not contra.leaves or contra.place == "book":
        raise rules.refusal("crosses.exposure", "One of the two orders was changed or cancelled")
    tickets.check_limit(state, contra, shown.price)
    gate.check_price(state, book, "exposed", contra.side, shown.price)
    _check_no_better_voice(state, shown.by, shown.series, shown.price)
    customers = book.customers_at(order.side, shown.price)
    if customers and customers[0].name != order.id:
        raise gate.must_trade_first(state, order.side, [each for each in customers if each.name != order.id])
    return min(order.leaves, contra.leaves)


@fires("cross")
def end_exposure(floor: Floor, id: str) -> None:
    shown = floor.state[Crosses].exposed[id]
    try:
        qty, note = _check_still_good(floor.state, shown), ""
    except Refusal as refusal:
        qty, note = 0, refusal.why.marked_with_citation
    _finish(floor, shown, qty, note)


def _finish(floor: Floor, shown: CrossExposed, qty: int, note: str) -> None:
    state = floor.state
    order, contra = state.orders[shown.order], state.orders[shown.contra]
    floor.stop_timer("cross", shown.id)
    if qty:
        why = floor.rules.why("crosses.exposure", f"{qty} of {shown.qty} were left when the exposure ended")
        taker, market = replace(contra.party(shown.by), why=why), state.market(shown.series)
        booked = order.party(shown.by)
        floor.trade(shown.series, shown.price, qty, contra.side, taker, booked, "cross", market, path="exposed")
    trades = tuple(each for each in order.trades if state.trades[each].event.at >= shown.at)
    terms = {name: getattr(shown, name) for name in _TERMS}
    floor.emit(Crossed(kind="electronic", crossed=qty, trades=trades, note=note, **terms))
    _keep_balance(floor, contra, shown.by, "crosses.exposure")


def end_spent_exposures(floor: Floor, _: list[Event]) -> None:
    """An order that nobody can trade with is not exposed, so the cross does not wait out its time."""
    state, live = floor.state, floor.state.orders.live
    for shown in list(state[Crosses].exposed.values()):
        if shown.order not in live or shown.contra not in live or gate.obstacle(state, shown.series, "exposed"):
            end_exposure(floor, shown.id)


def end_changed_exposures(floor: Floor, changes: list[OrderReplaced]) -> None:
    """New terms have not been exposed."""
    changed = {change.id for change in changes if not change.keeps_place}
    for shown in list(floor.state[Crosses].exposed.values()):
        if shown.order in changed:
            _finish(
                floor,
                shown,
                0,
                floor.rules.why("crosses.exposure", f"{mention.order(shown.order)} was changed").marked_with_citation,
            )
