"""What every trade in the crowd has in common: its ticket, the book's priority, away markets and the print."""

from collections.abc import Mapping, Sequence

from msgspec import Struct
from msgspec.structs import replace

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.execution import booked_party, lmm_percent
from terminal.floor.ledgers.orders import OrderRecord
from terminal.floor.ledgers.sizequotes import SizeQuotes
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.market import SIDES, Side, better_for, opposite
from terminal.model.orders import OrderAccepted, Place
from terminal.model.outcry import OutcryTrade, Voice
from terminal.model.price import Price, price_text
from terminal.model.trades import Party, Venue
from terminal.rules.allocation import Share, in_time_order
from terminal.rules.outcry import among_crowd, lmm_share

PRIORITY: dict[Side, str] = {"buy": "outcry.bids", "sell": "outcry.offers"}
VERBS: dict[Side, str] = {"buy": "bids", "sell": "offers"}
_NAMED = 4  # how many orders a refusal lists


class Fill(Struct, frozen=True):
    """Contracts for one party on the other side. Its `why` says how it came by them."""

    party: Party
    qty: int


class Plan(Struct, frozen=True):
    """What a ticket would print. The preview and the print both come from one."""

    fills: list[Fill]
    through: Why | None = None  # the away markets that it trades through


def held_order(state: FloorState, id: str, broker: str, field: str = "order") -> OrderRecord:
    order = checks.live_order(state, id, broker, field)
    if order.place != "handheld" or order.broker != broker or state[SizeQuotes].working(order.id):
        raise state.rules.refusal("floor.state", f"{order.id} is not free on {broker}'s handheld", field)
    return order


def check_terms(state: FloorState, order: OrderRecord, ticket: OutcryTrade, side: Side, field: str = "order") -> None:
    """The ticket fills some of a held order, within its limit."""
    rules = state.rules
    if (order.series, order.side) != (ticket.series, side):
        raise rules.refusal("outcry.limit", f"{order.id} is to {order.side} {order.series}", field)
    if ticket.qty > order.leaves:
        raise rules.refusal("outcry.limit", f"{order.id} has only {order.leaves} left", "qty")
    check_limit(state, order, ticket.price)


def check_limit(state: FloorState, order: OrderRecord, price: Price) -> None:
    if order.price is not None and better_for(order.side, order.price, price):
        text = f"{price_text(price)} is beyond {order.id}'s limit of {price_text(order.price)}"
        raise state.rules.refusal("outcry.limit", text, "price")


def check_ticket(state: FloorState, ticket: OutcryTrade) -> SeriesBook:
    checks.new_id(state, ticket.id)
    book = checks.trading(state, ticket.series)
    checks.at_post(state, ticket.by, book.terms.root, "by", "broker", "maker")
    checks.size(state, ticket.qty)
    checks.price(state, ticket.series, ticket.price)
    checks.text(state, ticket.give_up, "give_up", required=False)
    checks.text(state, ticket.client, "client", required=False)
    if ticket.order:
        order = held_order(state, ticket.order, ticket.by)
        check_terms(state, order, ticket, ticket.side)
        if order.account != ticket.account:
            text = f"{order.id} is for a {order.account.replace('_', ' ')} account"
            raise state.rules.refusal("outcry.limit", text, "account")
    return book


def check_voices(state: FloorState, ticket: OutcryTrade, voices: Sequence[Voice]) -> None:
    order = state.orders[ticket.order] if ticket.order else None
    heard: set[str] = set()
    for voice in voices:
        checks.at_post(state, voice.who, state.class_of(ticket.series).root, "crowd", "maker", "broker")
        checks.size(state, voice.qty, "crowd")
        if voice.who == ticket.by or (order and order.account == "market_maker" and voice.who == order.owner):
            raise state.rules.refusal("outcry.sequence", f"{voice.who} cannot trade with its own order", "crowd")
        if voice.who in heard:
            raise state.rules.refusal("outcry.sequence", f"{voice.who} is in the crowd's list twice", "crowd")
        heard.add(voice.who)


def must_trade_first(state: FloorState, side: Side, ahead: Sequence[Resting], field: str = "price") -> Refusal:
    named = [f"{each.name} {VERBS[side]} {each.qty} at {price_text(each.price)}" for each in ahead[:_NAMED]]
    if rest := ahead[_NAMED:]:
        named.append(f"{sum(each.qty for each in rest)} more behind them")
    return state.rules.refusal(PRIORITY[side], f"The book must trade first: {', '.join(named)}", field)


def check_priority(state: FloorState, book: SeriesBook, side: Side, price: Price) -> None:
    """No better price in the book is skipped, and no booked customer on the order's own side is stepped ahead of."""
    for resting in (opposite(side), side):
        ahead: list[Resting] = []
        for level in book.sides[resting]:
            if not better_for(resting, price, level.price):
                break
            ahead += [*level.customers.values(), *level.dealers.values()]
        if resting == side:
            ahead += book.customers_at(side, price)
        if ahead:
            raise must_trade_first(state, resting, ahead)


def trades_through(state: FloorState, book: SeriesBook, price: Price) -> Why | None:
    better = [
        f"{away.exchange}'s {price_text(quoted)} {'bid' if side == 'buy' else 'offer'} for {away.quote.size(side)}"
        for away in book.protected()
        for side in SIDES
        if (quoted := away.quote.price(side)) is not None and better_for(side, price, quoted)
    ]
    text = f"{price_text(price)} trades through {' and '.join(better)}"
    return state.rules.why("outcry.trade_through", text) if better else None


def check_confirmed(plan: Plan, *, confirmed: bool) -> None:
    if plan.through and not confirmed:
        text = f"{plan.through.text}: change the price, or confirm the trade-through"
        raise Refusal(replace(plan.through, text=text), "trade_through")


def voice_party(state: FloorState, who: str, why: Why) -> Party:
    return Party(who, who, "market_maker" if state.members[who].role == "maker" else "firm", why=why)


def booked_fills(state: FloorState, shares: Sequence[Share[Resting]]) -> list[Fill]:
    return [Fill(booked_party(state, share), share.qty) for share in shares]


def customer_fills(state: FloorState, ticket: OutcryTrade) -> list[Fill]:
    queue = state.books[ticket.series].customers_at(opposite(ticket.side), ticket.price)
    return booked_fills(state, in_time_order(state.rules, "outcry.customers", ticket.qty, queue, "Booked customer"))


def crowd_fills(
    state: FloorState,
    ticket: OutcryTrade,
    voices: Sequence[Voice],
    after_customers: int,
    qty: int,
    split: Mapping[str, int],
) -> list[Fill]:
    """The crowd's part of `qty`. An LMM who said nothing takes its guarantee out of its quote."""
    option_class, fills, guarantee = state.class_of(ticket.series), [], None
    lmm = option_class.lmm
    quote = state.books[ticket.series].sides[opposite(ticket.side)].resting.get(lmm)
    if quote and quote.price == ticket.price and lmm != ticket.by and state.members[lmm].at_post(option_class.root):
        voice = next((each for each in voices if each.who == lmm), None)
        size = min(voice.qty if voice else quote.qty, qty)
        taken, why = lmm_share(state.rules, after_customers, lmm_percent(state, ticket.series), size)
        if voice:
            guarantee = Share(voice, taken, why)
        elif taken:
            fills, qty = booked_fills(state, [Share(quote, taken, why)]), qty - taken
    shares = among_crowd(state.rules, qty, voices, guarantee, split)
    return fills + [Fill(voice_party(state, share.to.who, share.why), share.qty) for share in shares]


def spare_id(state: FloorState, wanted: str) -> str:
    """An id for an order that a ticket implies, such as a leg."""
    while wanted in state.used_ids or wanted in state.members:
        wanted += "+"
    return wanted


def accept(floor: Floor, ticket: OutcryTrade, place: Place = "crowd") -> OrderRecord:
    """The order that a ticket works: the one held, or a new one."""
    if not ticket.order:
        names = ("id", "series", "side", "qty", "price", "account", "position", "give_up", "client")
        floor.emit(OrderAccepted(owner=ticket.by, place=place, **{name: getattr(ticket, name) for name in names}))
    return floor.state.orders[ticket.order or ticket.id]


def print_plan(floor: Floor, ticket: OutcryTrade, plan: Plan, venue: Venue) -> tuple[str, ...]:
    series = ticket.series
    market, taker = floor.state.market(series), accept(floor, ticket).party(ticket.by)
    trades = tuple(
        floor.trade(series, ticket.price, fill.qty, ticket.side, taker, fill.party, venue, market)
        for fill in plan.fills
    )
    if plan.through:
        why = replace(plan.through, text=f"{ticket.by} confirmed {ticket.qty} {series}: {plan.through.text}")
        floor.alert(why, who=ticket.by, series=series, trade=trades[0], urgency="urgent")
    return trades
