"""Spreads, straddles, combinations and ratios, Rule 6.75(e), and orders tied to stock, Rule 6.47(e)."""

from collections.abc import Sequence

from msgspec.structs import replace

from terminal.book.side import Resting
from terminal.floor import checks, gate, holds
from terminal.floor.desks.crowd import spread_crosses, spread_fills, tickets
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event, Why
from terminal.model.book.orders import OrderAccepted
from terminal.model.crowd.spread_orders import SpreadOrderFilled
from terminal.model.crowd.spreads import (
    HeldOrder,
    Leg,
    SpreadAgreed,
    SpreadReleased,
    SpreadRequest,
    SpreadRequested,
    SpreadRespond,
    SpreadResponded,
    SpreadTrade,
    SpreadTraded,
    Stock,
    StockLeg,
    StockLegDone,
    Taker,
    net_of,
    net_text,
    reversed_legs,
    unpriced,
)
from terminal.model.market import SIDES, TwoSided, better_for, opposite
from terminal.model.members import FIRM
from terminal.model.price import ZERO, Price, price_text
from terminal.model.trades import Party
from terminal.rules.book.allocation import total
from terminal.rules.crowd import spreads as rule
from terminal.rules.crowd.consent import check_keying


def check_legs(state: FloorState, legs: Sequence[Leg], *, tied: bool, trading: bool = True) -> str:
    """Their class. Only an order tied to stock may have a single leg. One that is not `trading` can await the open."""
    rules, least, most = state.rules, 1 if tied else 2, state.rules.number("spreads.most_legs")
    if not least <= len(legs) <= most:
        raise rules.refusal("spreads.most_legs", f"This order takes {least} to {most} legs, not {len(legs)}", "legs")
    books = (
        gate.admit(state, leg.series, "spread") if trading else checks.accepting(state, leg.series) for leg in legs
    )
    roots = {book.terms.root for book in books}
    if len(roots) > 1:
        raise rules.refusal(
            "spreads.most_legs", f"The legs are in {' and '.join(sorted(roots))}: use one class", "legs"
        )
    largest = rules.number("spreads.largest_ratio")
    for place, leg in enumerate(legs):
        if not 1 <= leg.ratio <= largest:
            raise rules.refusal("spreads.largest_ratio", f"A ratio is from 1 to {largest}, not {leg.ratio}", "legs")
        if any(leg.series == other.series for other in legs[:place]):
            raise rules.refusal("spreads.most_legs", f"{leg.series} is in two legs: use its ratio", "legs")
    return roots.pop()


def markets(state: FloorState, legs: Sequence[Leg]) -> list[TwoSided]:
    return [state.books[leg.series].ours() for leg in legs]


def customers_passed(state: FloorState, leg: Leg) -> list[Resting]:
    """Booked customers who would trade at the leg's price."""
    return [
        customer
        for side in SIDES
        for level in state.books[leg.series].sides[side]
        if not better_for(side, level.price, leg.price)
        for customer in level.customers.values()
    ]


def held_orders_passed(state: FloorState, leg: Leg, broker: str) -> list[OrderRecord]:
    """Other brokers' orders that would trade at the leg's price, 6.47 Commentary .08."""
    held = (each.order for each in state[Deck].by_series.get(leg.series, ()) if each.in_hand)
    return [
        order
        for order in held
        if order.broker not in ("", broker)
        and tickets.within_limit(order, leg.price)
        and holds.free(state, order, but=("sizequote", "assignment", "cross"))
    ]


def pricer(state: FloorState, legs: Sequence[Leg], near: Sequence[Price], *, tied: bool) -> rule.Pricer:
    """A leg that already has a price keeps it."""
    ladder, reach, rooms = state.class_of(legs[0].series).increments, state.rules.price("spreads.reach"), []
    for leg, market, price in zip(legs, markets(state, legs), near, strict=True):
        book = state.books[leg.series]
        barred = {best.price for side in book.sides.values() if tied and (best := side.best) and best.customers}
        rooms.append(rule.room(ladder, leg, market, leg.price or price, ZERO if leg.price else reach, barred))
    return rule.Pricer(rooms)


def check_book_cannot_fill(state: FloorState, legs: Sequence[Leg], net: Price) -> None:
    ours = markets(state, legs)
    natural, units = rule.book_net(legs, ours), rule.book_units(legs, ours)
    if natural is not None and natural <= net and units:
        text = (
            f"The book itself fills {units} at {net_text(natural)}, and must trade first: trade the legs with the book"
        )
        raise state.rules.refusal("spreads.priority", text, "net")


def check_prices(state: FloorState, legs: Sequence[Leg], *, tied: bool) -> None:
    rules = state.rules
    for leg, market in zip(legs, markets(state, legs), strict=True):
        checks.price(state, leg.series, leg.price, "legs")
        for side in SIDES:
            if (best := market.price(side)) is not None and better_for(side, leg.price, best):
                text = (
                    f"{leg.series} at {price_text(leg.price)} is outside the book's market: it "
                    f"{gate.VERBS[side]} {market.size(side)} at {price_text(best)}, which must trade first"
                )
                raise rules.refusal("spreads.priority", text, "legs")
    passed = [queue for leg in legs if (queue := customers_passed(state, leg))]
    named = ", ".join(
        f"{mention.party(queue[0].name)} for {queue[0].qty} at {price_text(queue[0].price)}" for queue in passed
    )
    if tied and passed:
        raise rules.refusal("spreads.stock_yields", f"Booked customers must trade first: {named}", "legs")
    if not tied:
        check_book_cannot_fill(state, legs, net_of(legs))
    if passed:
        search = pricer(state, unpriced(legs), [leg.price for leg in legs], tied=False)
        if len(passed) > (search.fewest_touches(net_of(legs)) or 0):
            inside = " and ".join(map(price_text, next(search.pricings(net_of(legs)))))
            text = f"Booked customers must trade first: {named}. The same net can be done at {inside}"
            raise rules.refusal("spreads.locked_book", text, "legs")


def check_stock(state: FloorState, stock: Stock | None) -> None:
    if stock:
        checks.size(state, stock.qty, "stock")
        if stock.price <= 0:
            raise state.rules.refusal("floor.input", "The agreed stock price must be above zero", "stock")


def _takers(state: FloorState, command: SpreadTrade, root: str) -> list[Taker]:
    rules = state.rules
    crossing = command.facilitate or bool(command.contra_order)
    if not crossing and bool(command.contra) == bool(command.crowd):
        raise rules.refusal("floor.input", "Name who takes the other side: one contra, or the crowd", "crowd")
    if command.contra and not crossing:
        checks.at_post(state, command.contra, root, "contra", "maker", "broker")
        if command.contra == command.by:
            raise rules.refusal("spreads.priority", "A spread trades with another member", "contra")
        return []
    tickets.check_voices(state, root, command.crowd, command.by)
    if any(voice.directed for voice in command.crowd):
        raise rules.refusal("spreads.shared", "The LMM has no guarantee in a spread, so none to direct", "crowd")
    if crossing:
        return spread_crosses.takers(state, command)
    takers = rule.share_out(rules, command.qty, command.crowd)
    if (found := total(takers)) < command.qty:
        text = f"The crowd will trade {found} of {command.qty}: add a voice, or report {found}"
        raise rules.refusal("outcry.short", text, "qty")
    return takers


def with_order_terms(state: FloorState, command: SpreadTrade) -> SpreadTrade:
    """A trade for an order in hand must fit it, and has the order's stock unless it names a better price."""
    if not command.order:
        return command
    order = spread_fills.in_hand(state, command.order, command.by, "order")
    spread_fills.check_legs_match(state, order, command.legs)
    spread_fills.check_part(state, order, command.qty, but=("agreed",))
    spread_fills.check_limit(state, order, net_of(command.legs))
    entered = order.entered
    if entered.account != command.account:
        text = f"{mention.order(order.id)} is for a {entered.account.replace('_', ' ')} account"
        raise state.rules.refusal("outcry.limit", text, "account")
    if entered.account == "market_maker" and entered.owner in (command.contra, *(each.who for each in command.crowd)):
        raise state.rules.refusal("outcry.sequence", f"{entered.owner} cannot trade with its own order", "crowd")
    wanted = spread_fills.stock_for(state, order, command.qty)
    spread_fills.check_stock(state, order, wanted, command.stock or wanted)
    return replace(
        command, stock=command.stock or wanted, give_up=entered.give_up, client=entered.client, cmta=entered.cmta
    )


def check_trade(state: FloorState, command: SpreadTrade) -> list[Taker]:
    """How the other side is shared, unless it has one contra."""
    checks.new_id(state, command.id)
    check_legs(state, command.legs, tied=True)
    command = with_order_terms(state, command)
    root = check_legs(state, command.legs, tied=command.stock is not None)
    checks.at_post(state, command.by, root, "by", "broker")
    checks.size(state, command.qty)
    checks.size(state, command.qty * max(leg.ratio for leg in command.legs))
    takers = _takers(state, command, root)
    checks.client_fields(state, command)
    check_stock(state, command.stock)
    check_prices(state, command.legs, tied=command.stock is not None)
    if any(each.order for each in takers) and not command.stock:
        check_book_cannot_fill(state, reversed_legs(command.legs), -net_of(command.legs))
    return takers


@handles(SpreadRequest, "broker", live=True)
def request(floor: Floor, command: SpreadRequest) -> None:
    state = floor.state
    checks.new_id(state, command.id)
    checks.at_post(state, command.by, check_legs(state, command.legs, tied=True), "by", "broker")
    checks.size(state, command.qty)
    stock = None
    if command.order:
        order = spread_fills.in_hand(state, command.order, command.by, "order")
        spread_fills.check_legs_match(state, order, command.legs)
        spread_fills.check_part(state, order, command.qty, but=("agreed",))
        stock = spread_fills.stock_for(state, order, command.qty)
        spread_fills.stamp_represented(floor, order)
    legs = unpriced(command.legs)
    floor.emit(
        SpreadRequested(id=command.id, broker=command.by, qty=command.qty, legs=legs, stock=stock, order=command.order)
    )


@handles(SpreadRespond, "maker", "broker", live=True)
def respond(floor: Floor, command: SpreadRespond) -> None:
    state, inquiry = floor.state, floor.state[Spreads].inquiry(command.id)
    if inquiry is None:
        raise floor.rules.refusal("floor.state", f"No request {command.id[:64]} is waiting for a net price", "id")
    who, broker = command.who or command.by, inquiry.request.broker
    if who == broker:
        raise floor.rules.refusal("floor.role", "A broker cannot answer its own request", "by")
    if command.by not in (who, broker):
        raise floor.rules.refusal("floor.role", f"Only {broker} keys what was shouted to {command.id}", "who")
    root = check_legs(state, inquiry.request.legs, tied=True)
    checks.at_post(state, who, root, "who" if command.who else "by", "maker", "broker")
    checks.size(state, command.qty)
    check_keying(floor.rules, "consent.own", inquiry.responses.get(who), command.by)
    keyed_by = command.by if who != command.by else ""
    floor.emit(SpreadResponded(id=command.id, who=who, net=command.net, qty=command.qty, keyed_by=keyed_by))


def _accept_leg(floor: Floor, agreed: SpreadAgreed, number: int, leg: Leg) -> Party:
    """Each leg is an order of its own, so that positions and give-ups follow it. It prints under the spread's id."""
    state = floor.state
    id = tickets.spare_id(state, f"{agreed.id}/{number}")
    if agreed.order:
        spread_fills.accept_leg(floor, state[SpreadOrders].by_id[agreed.order], id, leg, agreed.qty)
    else:
        floor.emit(
            OrderAccepted(
                id=id,
                owner=agreed.broker,
                series=leg.series,
                side=leg.side,
                qty=agreed.qty * leg.ratio,
                price=leg.price,
                place="crowd",
                position=agreed.positions[number - 1] if agreed.positions else agreed.position,
                **{name: getattr(agreed, name) for name in ("account", *checks.CLIENT_FIELDS)},
            )
        )
    return state.orders[id].party(name=agreed.id)


def _other_side(floor: Floor, agreed: SpreadAgreed, number: int, leg: Leg, taker: Taker, why: Why) -> Party:
    state = floor.state
    if taker.own == "firm":
        return Party(FIRM, taker.who, "firm", why=why)
    if taker.own == "order":
        id = tickets.spare_id(state, f"{agreed.id}/X{number}")
        order = spread_fills.accept_leg(floor, state[SpreadOrders].by_id[taker.order], id, leg, taker.qty)
        return replace(order.party(name=f"{agreed.id}/X"), why=why)
    return tickets.voice_party(state, taker.who, why, customer=taker.customer)


def _fill_orders(floor: Floor, agreed: SpreadAgreed, by_taker: dict[Taker, list[str]], trades: list[str]) -> None:
    net, stock = net_of(agreed.legs), agreed.stock
    fill = SpreadOrderFilled(
        id=agreed.order, broker=agreed.broker, qty=agreed.qty, net=net, trades=tuple(trades), stock=stock
    )
    if agreed.order:
        floor.emit(fill)
    for taker, own in by_taker.items():
        if taker.order:
            part = stock and replace(stock, side=opposite(stock.side), qty=stock.share(taker.qty, agreed.qty))
            floor.emit(replace(fill, id=taker.order, qty=taker.qty, net=-net, trades=tuple(own), stock=part))


def _print(floor: Floor, agreed: SpreadAgreed) -> None:
    state = floor.state
    trades: list[str] = []
    by_taker: dict[Taker, list[str]] = {taker: [] for taker in agreed.takers}
    path: gate.Path = "binding" if agreed.stock else "spread"
    ahead_of = tuple(customer.name for leg in agreed.legs for customer in customers_passed(state, leg))
    passed = [order for leg in agreed.legs for order in held_orders_passed(state, leg, agreed.broker)]
    held = tuple(HeldOrder(order.id, order.broker) for order in passed)
    net = f"{net_text(net_of(agreed.legs))}" + (f", with {agreed.stock} done first" if agreed.stock else "")
    code = "spreads.locked_book" if ahead_of and not agreed.stock else "spreads.priority"
    for number, leg in enumerate(agreed.legs, 1):
        text = f"Leg {number} of {len(agreed.legs)} in {mention.case(agreed.id)}, at a net of {net}"
        order, market = _accept_leg(floor, agreed, number, leg), state.market(leg.series)
        for taker in agreed.takers:
            why = floor.rules.why(code, f"In units: {taker.why.marked_with_citation}. {text}" if taker.why else text)
            contra = _other_side(floor, agreed, number, leg, taker, why)
            part = taker.qty * leg.ratio
            trades.append(
                floor.trade(leg.series, leg.price, part, leg.side, order, contra, "spread", market, path=path)
            )
            by_taker[taker].append(trades[-1])
    ahead_of += tuple(each.order for each in held)
    floor.emit(SpreadTraded(id=agreed.id, trades=tuple(trades), ahead_of=ahead_of, held=held))
    _fill_orders(floor, agreed, by_taker, trades)


@handles(SpreadTrade, "broker", live=True)
def trade(floor: Floor, command: SpreadTrade) -> None:
    state = floor.state
    shares = tuple(check_trade(state, command))
    command = with_order_terms(state, command)
    names = ("id", "qty", "account", "stock", "position", *checks.CLIENT_FIELDS, "order")
    marked = not command.order and any(leg.position for leg in command.legs)
    agreed = SpreadAgreed(
        broker=command.by,
        contra=command.contra or shares[0].who,
        shares=shares,
        legs=tuple(replace(leg, position=None) for leg in command.legs),
        positions=tuple(leg.position or command.position for leg in command.legs) if marked else (),
        **{name: getattr(command, name) for name in names},
    )
    for id in filter(None, (command.order, *(each.order for each in shares))):
        spread_fills.stamp_reported(floor, state[SpreadOrders].by_id[id], agreed.units_of(id))
    floor.emit(agreed)
    if command.stock:
        floor.start_timer("stock_leg", command.id, floor.now + floor.rules.span("spreads.stock_within"))
    else:
        _print(floor, agreed)


def release(floor: Floor, id: str, code: str, text: str) -> None:
    floor.stop_timer("stock_leg", id)
    floor.emit(SpreadReleased(id=id, why=floor.rules.why(code, text)))


@handles(StockLeg, "broker", "maker", "feed", live=True)
def stock_leg(floor: Floor, command: StockLeg) -> None:
    """Done at the agreed price, it binds everyone, wherever the options have moved since."""
    state, held = floor.state, floor.state[Spreads].held.get(command.id)
    if held is None or held.agreed.stock is None:
        raise floor.rules.refusal("floor.state", f"No order {command.id[:64]} is waiting for its stock", "id")
    agreed, wanted = held.agreed, held.agreed.stock.price
    if command.by not in agreed.parties and state.members[command.by].role != "feed":
        raise floor.rules.refusal("floor.role", f"{command.by} is not a party to {agreed.id}", "by")
    if held.bound:
        raise floor.rules.refusal(
            "spreads.stock_first", f"{mention.case(agreed.id)}'s other leg is done, so it binds everyone", "id"
        )
    if command.price is None:
        release(
            floor,
            agreed.id,
            "spreads.stock_first",
            f"{mention.member(command.by)} reports that the other leg could not be done",
        )
    elif command.price <= 0:
        raise floor.rules.refusal("floor.input", "A price must be above zero", "price")
    elif command.price != wanted:
        text = f"The other leg was done at {price_text(command.price)}, not the agreed {price_text(wanted)}"
        release(floor, agreed.id, "spreads.stock_first", text)
    else:
        floor.stop_timer("stock_leg", agreed.id)
        if _obstacle(state, agreed):
            floor.emit(StockLegDone(id=agreed.id, by=command.by))
        else:
            _print(floor, agreed)


def _obstacle(state: FloorState, agreed: SpreadAgreed) -> Why | None:
    return next(filter(None, (gate.obstacle(state, leg.series, "binding") for leg in agreed.legs)), None)


def print_when_resumed(floor: Floor, _: list[Event]) -> None:
    for spread in list(floor.state[Spreads].held.values()):
        if spread.bound and not _obstacle(floor.state, spread.agreed):
            _print(floor, spread.agreed)


def release_when_expired(floor: Floor, _: list[Event]) -> None:
    for id, spread in list(floor.state[Spreads].held.items()):
        if any(leg.series not in floor.state.books for leg in spread.agreed.legs):
            text = (
                f"{mention.case(id)} binds its parties, but a series expired during the halt: "
                "they must settle it in money"
            )
            release(floor, id, "spreads.stock_first", text)
            floor.alert(floor.rules.why("spreads.stock_first", text), who=spread.agreed.broker, urgency="urgent")


@fires("stock_leg")
def too_late(floor: Floor, id: str) -> None:
    text = f"The other leg was not done within {floor.rules.value_text('spreads.stock_within')}"
    release(floor, id, "spreads.stock_within", text)


def release_at_the_close(floor: Floor, _: list[Event]) -> None:
    for id in [id for id, spread in floor.state[Spreads].held.items() if not spread.bound]:
        release(floor, id, "spreads.stock_first", "Trading closed before the other leg was done")
