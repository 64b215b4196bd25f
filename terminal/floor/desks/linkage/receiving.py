"""P/A and Principal Orders sent to us, Rule 6.93(c)(2), (d)(2) and (e)."""

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.desks.book.execution import print_fills, shares_at
from terminal.floor.desks.book.quotes import too_wide, width_limit
from terminal.floor.desks.linkage.access import lmm_only, participant
from terminal.floor.desks.linkage.sending import open_order
from terminal.floor.desks.oversight.conduct import release_from_price
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.clock import span_text
from terminal.model.linkage.orders import (
    CancelAnswer,
    IncomingOrder,
    LateFillSettled,
    LinkageAnswer,
    LinkageAnswered,
    LinkageOpened,
)
from terminal.model.linkage.trade_throughs import quote_word
from terminal.model.market import Quoted, TwoSided, better_for, opposite, two_sided
from terminal.model.members import FEED
from terminal.model.price import price_text
from terminal.model.trades import Party
from terminal.rules.book.allocation import Share, in_time_order, pro_rata, total
from terminal.rules.linkage.orders import Pause, principal_pause


def pause(state: FloorState, exchange: str, root: str) -> Pause | None:
    last = state[Linkage].automatic.get((exchange, root))
    if last is None or last.series not in state.books:
        return None
    book, side = state.books[last.series], opposite(last.side)
    ours = book.ours().price(side)
    best = ours is not None and ours == book.nbbo().price(side)
    return principal_pause(state.rules, last.at, state.now, moved=ours != last.quoted, best=best)


def incoming_order(state: FloorState, command: IncomingOrder) -> LinkageOpened:
    rules, facing = state.rules, opposite(command.side)
    checks.new_id(state, command.id)
    exchange, book = participant(state, command.exchange), checks.trading(state, command.series)
    checks.size(state, command.qty)
    option_class = state.class_of(command.series)
    paused = pause(state, exchange, option_class.root) if command.kind == "principal" else None
    if paused and paused.handling == "refused":
        text = f"{exchange} has just had a fill in {option_class.root}: {span_text(paused.until - state.now)} to wait"
        raise rules.refusal("linkage.repeat_refused", text, "exchange")
    ours, word = book.ours().price(facing), quote_word(facing)
    if ours is None or better_for(command.side, command.price, ours):
        raise rules.refusal("linkage.receipt", f"We have no {word} at {price_text(command.price)} or better", "price")
    if ours != book.nbbo().price(facing):
        raise rules.refusal("linkage.receipt", f"Our {word} of {price_text(ours)} is not the NBBO", "price")
    firm = state[Linkage].firm(command.kind, exchange, inbound=True)
    manual = None
    if command.qty > firm:
        manual = rules.why("linkage.address", f"It is over the firm size of {firm}, so the LMM answers it")
    elif paused:
        manual = rules.why("linkage.repeat_manual", f"{exchange} had a fill a moment ago, so the LMM answers it")
    elif option_class.disengaged:
        manual = rules.why("linkage.receipt", "The system is disengaged, so the LMM answers it")
    return LinkageOpened(
        inbound=True,
        member=option_class.lmm,
        exchange=exchange,
        firm=firm,
        why=manual or rules.why("linkage.receipt", f"It is within the firm size of {firm}, so it fills automatically"),
        quoted=ours,
        automatic=manual is None,
        **{name: getattr(command, name) for name in ("id", "kind", "series", "side", "qty", "price")},
    )


@handles(IncomingOrder, "feed", live=True)
def receive(floor: Floor, command: IncomingOrder) -> None:
    sent = incoming_order(floor.state, command)
    floor.emit(sent)
    if sent.automatic:
        _execute(floor, sent, sent.qty)
    elif not sent.member:  # no LMM can answer it
        _execute(floor, sent, 0 if floor.state.class_of(sent.series).disengaged else sent.qty)
    else:
        floor.start_timer("linkage_address", sent.id, floor.now + floor.rules.span("linkage.address"))


def least_owed(state: FloorState, sent: LinkageOpened) -> int:
    return min(sent.qty, sent.firm) if state.books[sent.series].phase == "open" else 0


@handles(LinkageAnswer, "maker", code="linkage.address", live=not_live.VENUE_LINKAGE)
def answer(floor: Floor, command: LinkageAnswer) -> None:
    sent = open_order(floor.state, command.id, inbound=True).sent
    lmm_only(floor.state, command.by, sent.series, "linkage.address")
    if command.qty:
        checks.trading(floor.state, sent.series)
    if not (least := least_owed(floor.state, sent)) <= command.qty <= sent.qty:
        raise floor.rules.refusal("linkage.address", f"Fill from {least} to {sent.qty}, not {command.qty}", "qty")
    floor.stop_timer("linkage_address", sent.id)
    _execute(floor, sent, command.qty)


def _execute(floor: Floor, sent: LinkageOpened, qty: int) -> None:
    """At our quote when it came in, or at our quote now if that is better. A balance clears its Reference Price."""
    state, rules, series, side = floor.state, floor.rules, sent.series, sent.side
    book, market = state.books[series], state.market(series)
    lmm = state.class_of(series).lmm
    taker = Party(sent.exchange, FEED, "customer" if sent.kind == "pa" else "away_market_maker")
    level = book.sides[opposite(side)].best
    price, trades = sent.quoted, []
    if qty and level and not better_for(side, price, level.price):
        price = level.price
        trades += print_fills(floor, series, side, taker, shares_at(state, series, level, qty), "linkage", market)
    filled = total(state.trades[id].event for id in trades)
    if filled < qty and lmm:
        why = rules.why("linkage.guarantee", f"The book gave {filled} of the {qty}, and the LMM the rest")
        guarantor = Party(lmm, lmm, "market_maker", why=why)
        trades.append(floor.trade(series, price, qty - filled, side, taker, guarantor, "linkage", market))
        filled = qty
    if qty:
        shares = _booked_orders(state, book, sent, sent.qty - filled)
        trades += print_fills(floor, series, side, taker, shares, "linkage", market)
        filled += total(shares)
    late = floor.now - sent.at > rules.span("linkage.response")
    floor.emit(LinkageAnswered(id=sent.id, qty=filled, price=price, market=market, late=late, trades=tuple(trades)))
    if filled < sent.qty and book.phase == "open":
        _fade(floor, book, sent)


def _booked_orders(state: FloorState, book: SeriesBook, sent: LinkageOpened, qty: int) -> list[Share[Resting]]:
    """An order cannot be moved out of the way as a quote can, so each at the Reference Price or better trades."""
    rules = state.rules
    shares: list[Share[Resting]] = []
    for level in book.sides[opposite(sent.side)]:
        if better_for(sent.side, sent.price, level.price):
            break
        customers = level.customers.values()
        shares += in_time_order(rules, "linkage.receipt", qty - total(shares), customers, "Booked customer")
        dealers = [each for each in level.dealers.values() if not each.quote]
        shares += pro_rata(rules, "linkage.receipt", qty - total(shares), dealers)
    return shares


def _fade(floor: Floor, book: SeriesBook, sent: LinkageOpened) -> None:
    """Move each maker's quote to one increment behind the Reference Price."""
    state, facing = floor.state, opposite(sent.side)
    behind = state.class_of(book.series).increments.improved_for(facing, sent.price, 1)
    release_from_price(floor, book.series, sent.side, sent.price)
    for maker in book.makers():
        old = book.quote_of(maker)
        if (price := old.price(facing)) is not None and not better_for(sent.side, sent.price, price):
            bid, ask = (behind, old.ask) if facing == "buy" else (old.bid, behind)
            quote = two_sided(bid, old.bid_size, ask, old.ask_size)
            limit = width_limit(state, book.series, maker, quote.bid, electronic=True)
            quote = TwoSided() if too_wide(state, maker, quote, limit) else quote
            floor.matcher.quote(Quoted(who=maker, series=book.series, quote=quote, limit=limit.amount))


@fires("linkage_address")
def unaddressed(floor: Floor, id: str) -> None:
    state = floor.state
    order = state[Linkage].open.get(id)
    if order is None:
        return
    sent = order.sent
    owed = least_owed(state, sent)
    # Nothing executes by itself in a disengaged class, or on a live venue.
    waits = state.opened.mode == "live" or (owed and state.class_of(sent.series).disengaged)
    if waits or owed:
        filling = floor.rules.why("linkage.unanswered", f"It is filled for the firm size, {owed}")
        outcome = "It waits for the LMM" if waits else str(filling)
        text = (
            f"{mention.member(sent.member)} has not answered {sent.exchange}'s {mention.case(id)}, "
            f"for {sent.qty} {mention.series(sent.series)}, in time. {outcome}"
        )
        floor.alert(floor.rules.why("linkage.address", text), who=sent.member, series=sent.series, urgency="urgent")
    if not waits:
        _execute(floor, sent, owed)


@handles(CancelAnswer, "feed", live=True)
def cancel_answer(floor: Floor, command: CancelAnswer) -> None:
    order, rules = floor.state[Linkage].by_id.get(command.id), floor.rules
    if order is None or not order.sent.inbound or order.answer is None or order.settled:
        raise rules.refusal("floor.state", f"We have no standing answer to {command.id[:64]}", "id")
    limit = rules.value_text("linkage.response")
    if not order.answer.late:
        raise rules.refusal("linkage.our_late", f"{command.id} was answered within {limit}, so its fill stands", "id")
    why = rules.why("linkage.our_late", f"{order.sent.exchange} cancelled our answer, which took over {limit}")
    floor.emit(LateFillSettled(id=command.id, stands=False, why=why))
    for trade in order.answer.trades:
        if floor.state.trades[trade].stands:
            floor.matcher.bust(trade, why)
