"""What every trade in the crowd has in common: its ticket, the book's priority, away markets and the print."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor import checks, gate, holds
from terminal.floor.desks.book.execution import booked_party, lmm_percent
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why
from terminal.model.book.orders import OrderAccepted, Place, limit_text
from terminal.model.crowd.outcry import OutcryTrade, Voice
from terminal.model.market import Market, Side, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.model.trades import Party, Venue
from terminal.rules.book.allocation import Share, in_time_order, total
from terminal.rules.crowd.outcry import among_crowd, directed_shares, lmm_share

# What a report from the crowd may complete.
IN_THE_CROWD: tuple[holds.HoldKind, ...] = ("agreed", "assignment")


class Fill(Struct, frozen=True):
    """Contracts for one party on the other side. Its `why` says how it came by them."""

    party: Party
    qty: int


class TicketPlan(Struct, frozen=True):
    """What a ticket would print. The preview and the print both come from one."""

    fills: list[Fill]
    through: Why | None = None  # the away markets that it trades through
    agreed_in: Market | None = None  # for a report made while the series is not open: the market when it was agreed


def held_order(
    state: FloorState,
    id: str,
    broker: str,
    field: str = "order",
    *,
    qty: int | None = None,
    but: tuple[holds.HoldKind, ...] = IN_THE_CROWD,
) -> OrderRecord:
    """An order on the broker's handheld, of which `qty`, or else all, is free to trade."""
    order = checks.live_order(state, id, broker, field)
    if order.place != "handheld" or order.broker != broker:
        raise state.rules.refusal("floor.state", f"{mention.order(order.id)} is not on {broker}'s handheld", field)
    holds.check_free(state, order, qty and min(qty, order.leaves), but=but, field=field)
    return order


def check_terms(state: FloorState, order: OrderRecord, ticket: OutcryTrade, side: Side, field: str = "order") -> None:
    """The ticket fills some of a held order, within its limit."""
    rules = state.rules
    if (order.series, order.side) != (ticket.series, side):
        raise rules.refusal("outcry.limit", f"{mention.order(order.id)} is to {order.side} {order.series}", field)
    if ticket.qty > order.leaves:
        raise rules.refusal("outcry.limit", f"{mention.order(order.id)} has only {order.leaves} left", "qty")
    check_limit(state, order, ticket.price)


def within_limit(order: OrderRecord, price: Price) -> bool:
    return order.price is None or not better_for(order.side, order.price, price)


def check_limit(state: FloorState, order: OrderRecord, price: Price) -> None:
    if not within_limit(order, price):
        text = f"{price_text(price)} is beyond {mention.order(order.id)}'s limit of {limit_text(order.price)}"
        raise state.rules.refusal("outcry.limit", text, "price")


def check_ticket(state: FloorState, ticket: OutcryTrade, path: gate.Path = "outcry") -> SeriesBook:
    checks.new_id(state, ticket.id)
    book = gate.admit(state, ticket.series, path)
    checks.at_post(state, ticket.by, book.terms.root, "by", "broker", "maker")
    checks.size(state, ticket.qty)
    checks.price(state, ticket.series, ticket.price)
    checks.client_fields(state, ticket)
    if ticket.order:
        order = held_order(state, ticket.order, ticket.by, qty=ticket.qty)
        check_terms(state, order, ticket, ticket.side)
        if order.account != ticket.account:
            text = f"{mention.order(order.id)} is for a {order.account.replace('_', ' ')} account"
            raise state.rules.refusal("outcry.limit", text, "account")
    return book


def check_voices(state: FloorState, root: str, voices: Sequence[Voice], *own: str) -> None:
    """`own` are the members whose order it is."""
    rules, heard = state.rules, set[str]()
    for voice in voices:
        member = checks.at_post(state, voice.who, root, "crowd", "maker", "broker")
        checks.size(state, voice.qty, "crowd")
        if voice.who in own:
            raise rules.refusal("outcry.sequence", f"{voice.who} cannot trade with its own order", "crowd")
        if voice.who in heard:
            raise rules.refusal("outcry.sequence", f"{voice.who} is in the crowd's list twice", "crowd")
        if voice.customer and member.role != "broker":
            raise rules.refusal("outcry.spoken", f"{voice.who} is no broker, so holds no customer's order", "crowd")
        if voice.directed and not voice.customer:
            text = f"The LMM directs its share only to a customer's order, and {voice.who} spoke for none"
            raise rules.refusal("outcry.directed", text, "directed")
        if not 0 <= voice.directed <= voice.qty:
            text = f"{voice.who} spoke for {voice.qty}, so cannot be given {voice.directed}"
            raise rules.refusal("outcry.directed", text, "directed")
        heard.add(voice.who)


def check_crowd(state: FloorState, ticket: OutcryTrade) -> None:
    order = state.orders[ticket.order] if ticket.order else None
    maker = order.owner if order and order.account == "market_maker" else ""
    check_voices(state, state.class_of(ticket.series).root, ticket.crowd, ticket.by, maker)


def check_confirmed(plan: TicketPlan, *, confirmed: bool) -> None:
    if plan.through and not confirmed:
        text = f"{plan.through.marked}: change the price, or confirm the trade-through"
        raise Refusal(plan.through.saying(text), "trade_through")


def voice_party(state: FloorState, who: str, why: Why, *, customer: bool = False) -> Party:
    """A member who trades under its own name: for its own account, unless it spoke for a customer."""
    return Party(who, who, "customer" if customer else state.members[who].own_account, why=why)


def booked_fills(state: FloorState, shares: Sequence[Share[Resting]]) -> list[Fill]:
    return [Fill(booked_party(state, share), share.qty) for share in shares]


def customer_fills(state: FloorState, ticket: OutcryTrade) -> list[Fill]:
    queue = state.books[ticket.series].customers_at(opposite(ticket.side), ticket.price)
    return booked_fills(state, in_time_order(state.rules, "outcry.customers", ticket.qty, queue, "Booked customer"))


def crowd_fills(
    state: FloorState, ticket: OutcryTrade, after_customers: int, qty: int, split: Mapping[str, int]
) -> list[Fill]:
    """The crowd's part of `qty`. An LMM who said nothing takes its guarantee out of its quote."""
    rules, option_class, fills = state.rules, state.class_of(ticket.series), []
    lmm = option_class.lmm
    quote = state.books[ticket.series].sides[opposite(ticket.side)].resting.get(lmm)
    if quote and quote.price == ticket.price and lmm != ticket.by and state.members[lmm].at_post(option_class.root):
        voice = next((each for each in ticket.crowd if each.who == lmm), None)
        size = min(voice.qty if voice else quote.qty, qty)
        kept, why = lmm_share(rules, after_customers, lmm_percent(state, ticket.series), size)
        first = directed_shares(rules, lmm, kept, ticket.crowd)
        if given := total(first):
            kept, why = kept - given, why.saying(f"{why.marked}, less {given} that it directed to customers")
        if voice:
            first.insert(0, Share(voice, kept, why))
        elif kept:
            fills, qty = booked_fills(state, [Share(quote, kept, why)]), qty - kept
    else:
        first = directed_shares(rules, lmm, 0, ticket.crowd)
    shares = among_crowd(rules, qty, ticket.crowd, first, split)
    return fills + [
        Fill(voice_party(state, each.to.who, each.why, customer=each.to.customer), each.qty) for each in shares
    ]


def spare_id(state: FloorState, wanted: str) -> str:
    """An id for an order that a ticket implies, such as a leg."""
    while wanted in state.used_ids or wanted in state.members:
        wanted += "+"
    return wanted


def accept(floor: Floor, ticket: OutcryTrade, place: Place = "crowd") -> OrderRecord:
    """The order that a ticket works: the one held, or a new one."""
    if not ticket.order:
        names = ("id", "series", "side", "qty", "price", "account", "position", *checks.CLIENT_FIELDS)
        floor.emit(OrderAccepted(owner=ticket.by, place=place, **{name: getattr(ticket, name) for name in names}))
    return floor.state.orders[ticket.order or ticket.id]


def _for_held_orders(state: FloorState, ticket: OutcryTrade, fill: Fill) -> Iterator[Fill]:
    """A broker's voice for a customer fills what it holds: an order marked as agreed, then the oldest.

    The plan leaves this out, since the reporter may not know another broker's orders.
    """
    party, left = fill.party, fill.qty
    if party.account == "customer" and not party.order and party.member in {each.who for each in ticket.crowd}:
        held = (each for each in state[Deck].by_series.get(ticket.series, ()) if each.in_hand)
        for order in (each.order for each in sorted(held, key=lambda each: not each.agreed)):
            wanted = (order.broker, order.side, order.account) == (party.member, opposite(ticket.side), "customer")
            qty = min(left, holds.free(state, order, but=IN_THE_CROWD))
            if qty >= (order.leaves if order.all_or_none else 1) and wanted and within_limit(order, ticket.price):
                left -= qty
                yield Fill(replace(order.party(name=party.name), why=party.why), qty)
    if left:
        yield Fill(party, left)


def print_plan(floor: Floor, ticket: OutcryTrade, plan: TicketPlan, venue: Venue) -> tuple[str, ...]:
    series = ticket.series
    path: gate.Path = "agreed" if plan.agreed_in else venue
    market, taker = plan.agreed_in or floor.state.market(series), accept(floor, ticket).party(ticket.by)
    trades = tuple(
        floor.trade(series, ticket.price, fill.qty, ticket.side, taker, fill.party, venue, market, path=path)
        for planned in plan.fills
        for fill in list(_for_held_orders(floor.state, ticket, planned))
    )
    if plan.through:
        why = plan.through.saying(f"{mention.member(ticket.by)} confirmed {ticket.qty} {series}: {plan.through.marked}")
        floor.alert(why, who=ticket.by, series=series, trade=trades[0], urgency="urgent")
    return trades
