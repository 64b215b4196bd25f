"""Electronic execution against the Consolidated Book, Rule 6.76(b)."""

from msgspec import Struct

from terminal.book.series import SeriesBook
from terminal.book.side import Level, Resting
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.step_up import StepUps
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.book.orders import OrderBooked, OrderCancelled, Routed
from terminal.model.market import Market, Side, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.model.trades import Party, Venue
from terminal.model.venue import VENUE
from terminal.rules.book.allocation import Share, among_dealers, holds_first_improved, in_time_order, total


class Sweep(Struct):
    """What arriving interest would do to the book. Planning changes nothing, so previews use it too."""

    fills: list[Share[Resting]]
    left: int
    blocked: Why | None = None  # why the balance may neither trade here nor rest
    away: Price | None = None  # the better away price that the balance would lock or cross


def lmm_percent(state: FloorState, series: Series) -> int:
    standard, own = state.rules.number("allocation.lmm"), state.class_of(series).listing.lmm_percent
    return standard if own is None else min(own, standard)


def dealer_shares(
    state: FloorState, series: Series, level: Level, dealers: list[Resting], qty: int
) -> list[Share[Resting]]:
    """Divide `qty` among some of a level's dealers, with the entitlements that their quotes have earned."""
    quotes = {each.name: each for each in dealers if each.quote}
    first = None
    if mark := level.improvement:
        alone_until = state.now if mark.joined is None else mark.joined
        if holds_first_improved(state.rules, mark.since, alone_until, mark.traded):
            first = quotes.get(mark.who)
    lmm = quotes.get(state.class_of(series).lead)
    return among_dealers(state.rules, qty, dealers, first, lmm, lmm_percent(state, series))


def shares_at(state: FloorState, series: Series, level: Level, qty: int, without: str = "") -> list[Share[Resting]]:
    shares = in_time_order(state.rules, "allocation.customers", qty, level.customers.values(), "Booked customer")
    if level.dealers and (left := qty - total(shares)):
        dealers = [each for each in level.dealers.values() if each.name != without]
        shares += dealer_shares(state, series, level, dealers, left)
    return shares


def plan_sweep(
    state: FloorState, book: SeriesBook, side: Side, qty: int, limit: Price | None, without: str = ""
) -> Sweep:
    """Price by price, and never through the NBBO. `without` leaves out a maker's quote that is being replaced."""
    other = opposite(side)
    sweep, facing = Sweep([], qty), book.best_away(other)
    for level in book.sides[other]:
        if not sweep.left or (limit is not None and better_for(side, limit, level.price)):
            break
        if facing is not None and better_for(side, facing, level.price):
            break
        shares, behind = shares_at(state, book.series, level, sweep.left, without), book.best_away(side)
        # A firm quote stands behind its price, but a booked order is never traded through an away market.
        if behind is not None and better_for(side, level.price, behind) and not all(each.to.quote for each in shares):
            text = f"An away market at {price_text(behind)} crosses our booked order at {price_text(level.price)}"
            sweep.blocked = state.rules.why("execution.trade_through", text)
            return sweep
        sweep.fills += shares
        sweep.left -= total(shares)
    if sweep.left and facing is not None and (limit is None or not better_for(side, limit, facing)):
        text = f"It would lock or cross a better away market at {price_text(facing)}"
        sweep.blocked, sweep.away = state.rules.why("execution.route", text), facing
    return sweep


def booked_party(state: FloorState, share: Share[Resting]) -> Party:
    resting = share.to
    if resting.member == VENUE:
        return Party(VENUE, VENUE, resting.account, why=share.why)
    if resting.quote:
        return Party(resting.name, resting.member, resting.account, quote=True, why=share.why)
    position = state.orders[resting.name].position
    return Party(resting.name, resting.member, resting.account, resting.name, position=position, why=share.why)


def print_fills(
    floor: Floor, series: Series, side: Side, taker: Party, fills: list[Share[Resting]], venue: Venue, market: Market
) -> list[str]:
    """Trade with booked interest, each at its own price."""
    return [
        floor.trade(series, share.to.price, share.qty, side, taker, booked_party(floor.state, share), venue, market)
        for share in fills
    ]


def execute(floor: Floor, order: OrderRecord) -> None:
    """Take an accepted order as far as it can go: trade, then Step-Up, a handheld, the book or cancellation."""
    state = floor.state
    book = state.books[order.series]
    if state.class_of(order.series).disengaged:
        return hand_off(floor, order, floor.rules.why("execution.disengaged", "The system is disengaged in this class"))
    if order.all_or_none and not fills_whole(state, order):
        text = "It is all or none, and the book cannot fill it whole"
        return hand_off(floor, order, floor.rules.why("instructions.all_or_none", text))
    if book.phase != "open":
        return floor.emit(OrderBooked(id=order.id, qty=order.leaves))
    sweep = plan_sweep(state, book, order.side, order.leaves, order.price)
    if (sweep.fills or sweep.blocked) and (why := oversize(state, order.series, order.leaves)):
        return hand_off(floor, order, why)
    stepping = _stepping_up(state, order, sweep)
    if order.tif == "fok" and sweep.left and not stepping:
        reason = f"Fill or kill: only {order.leaves - sweep.left} could trade"
        return floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason=reason))
    if sweep.fills or stepping:
        market = state.market(order.series)
        print_fills(floor, order.series, order.side, order.party(), sweep.fills, "electronic", market)
        if stepping and sweep.away is not None:
            floor.trade(order.series, sweep.away, sweep.left, order.side, order.party(), stepping, "electronic", market)
    if order.leaves:
        _leave_balance(floor, order, sweep.blocked)
    return None


def fills_whole(state: FloorState, order: OrderRecord) -> bool:
    book = state.books[order.series]
    if book.phase != "open":
        return False
    sweep = plan_sweep(state, book, order.side, order.leaves, order.price)
    return not sweep.left or _stepping_up(state, order, sweep) is not None


def _leave_balance(floor: Floor, order: OrderRecord, blocked: Why | None) -> None:
    if blocked:
        hand_off(floor, order, blocked)
    elif order.tif == "ioc":
        floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason="Immediate or cancel: no more could trade"))
    elif order.price is None:
        hand_off(floor, order, floor.rules.why("execution.market_balance", "Nothing is left to trade against"))
    else:
        floor.emit(OrderBooked(id=order.id, qty=order.leaves))


def oversize(state: FloorState, series: Series, qty: int) -> Why | None:
    most = state[MaximumSizes].of(state.class_of(series).root)
    if most is None or qty <= most:
        return None
    return state.rules.why("execution.maximum_order_size", f"{qty:,} is over the Maximum Order Size of {most:,}")


def _stepping_up(state: FloorState, order: OrderRecord, sweep: Sweep) -> Party | None:
    """The LMM, where its Step-Up covers the whole balance at a price that is through no other market."""
    if sweep.away is None:
        return None
    book = state.books[order.series]
    lmm = state.class_of(order.series).lead
    most = state[StepUps].of(book.terms.root).size
    if not lmm or lmm == order.owner or sweep.left > most or book.customers_at(order.side, sweep.away):
        return None
    nbbo = book.nbbo()
    if nbbo.ask_size and nbbo.bid > nbbo.ask:
        return None
    text = f"The LMM stepped up to the away price for {sweep.left}, within its approved {most}"
    return Party(lmm, lmm, "market_maker", why=state.rules.why("execution.step_up", text))


def hand_off(floor: Floor, order: OrderRecord, why: Why) -> None:
    """To its own broker, or the first at the post. An immediate order cannot wait for one, and is cancelled."""
    if order.tif in ("ioc", "fok"):
        floor.emit(
            OrderCancelled(
                id=order.id, qty=order.leaves, reason=f"It cannot wait on a handheld. {why.marked_with_citation}"
            )
        )
        return
    state = floor.state
    own = order.broker or (order.owner if state.members[order.owner].role == "broker" else "")
    present = [member.name for member in state.at_post(state.class_of(order.series).root, "broker")]
    broker = own or next(iter(present), "")
    floor.emit(Routed(id=order.id, qty=order.leaves, broker=broker, why=why))
    if not broker:
        text = f"{mention.order(order.id)} needs a handheld, and no Floor Broker is at the post"
        floor.alert(floor.rules.why("execution.route", text), series=order.series, urgency="urgent")
