"""The clocks on a Satisfaction Order, whichever way it went, and its mitigation price. Rule 6.94(c)(2)."""

from datetime import timedelta

from terminal.floor import checks
from terminal.floor.desks.linkage.detection import report_offender
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.trade_throughs import Satisfaction, TradeThroughs
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.clock import Time, local
from terminal.model.day.business_day import Opened
from terminal.model.linkage.satisfaction import (
    AwayOpening,
    MitigationPriced,
    SatisfactionCancelled,
    SatisfactionOpened,
    SatisfactionOverdue,
)
from terminal.model.linkage.trade_throughs import Ground, quote_word
from terminal.model.market import opposite
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series, terms
from terminal.rules.linkage import trade_throughs


def satisfaction(state: FloorState, id: str, trade: str = "", *, inbound: bool | None = None) -> Satisfaction:
    """The latest with this id, unless its trade is given, by any of its prints."""
    if through := state[TradeThroughs].by_trade.get(trade):
        trade = through.event.id
    order = state[TradeThroughs].by_key.get(f"{trade} {id}") if trade else state[TradeThroughs].by_id.get(id)
    if order is None or inbound not in (None, order.sent.inbound):
        way = {True: "incoming ", False: "outgoing ", None: ""}[inbound]
        raise state.rules.refusal("floor.state", f"There is no {way}Satisfaction Order {id[:64]}", "id")
    return order


def _overnight(state: FloorState, sent: SatisfactionOpened) -> bool:
    return trade_throughs.near_close(state.rules, sent.at, "satisfaction.overnight")


def _expiring(sent: SatisfactionOpened) -> bool:
    return terms(sent.series).expiry <= local(sent.at).date() + timedelta(days=1)


def establish_by(state: FloorState, order: Satisfaction) -> Time:
    """The end of the aggrieved party's time to establish its loss."""
    unanswered = order.sent.at + state.rules.span("satisfaction.establish_unanswered")
    if order.answered is None or order.answered > unanswered:
        return unanswered
    return order.answered + state.rules.span("satisfaction.establish")


def open_order(floor: Floor, sent: SatisfactionOpened) -> None:
    state = floor.state
    floor.emit(sent)
    order = satisfaction(state, sent.id)
    floor.start_timer("satisfaction_due", order.key, sent.at + floor.rules.span("satisfaction.respond"))
    if not _overnight(state, sent):
        floor.start_timer("mitigation", order.key, establish_by(state, order))
    elif _expiring(sent):  # just ahead of the bell, which empties the book
        floor.start_timer("mitigation", order.key, max(state.today_at("day.close") - 1, floor.now))


def stop_clocks(floor: Floor, order: Satisfaction) -> None:
    floor.stop_timer("satisfaction_due", order.key)
    floor.stop_timer("mitigation", order.key)


def cancel(floor: Floor, order: Satisfaction, why: Why, ground: Ground | None = None, initiator: str = "") -> None:
    sent = order.sent
    floor.emit(SatisfactionCancelled(id=sent.id, trade=sent.trade, why=why, ground=ground, initiator=initiator))
    if not order.unpaid:
        stop_clocks(floor, order)
        return
    floor.stop_timer("satisfaction_due", order.key)
    if not (order.mitigation or _overnight(floor.state, sent)):
        floor.start_timer("mitigation", order.key, establish_by(floor.state, order))


@fires("satisfaction_due")
def overdue(floor: Floor, key: str) -> None:
    ledger = floor.state[TradeThroughs]
    sent = ledger.by_key[key].sent
    floor.emit(SatisfactionOverdue(id=sent.id, trade=sent.trade))
    if sent.inbound:
        text = (
            f"{mention.member(sent.member)} has not answered {sent.exchange}'s Satisfaction Order "
            f"{mention.case(sent.id)} on {mention.trade(sent.trade)} within "
            f"{floor.rules.value_text('satisfaction.respond')}, and may be liable for the loss"
        )
        why = floor.rules.why("satisfaction.respond", text)
        floor.alert(why, who=sent.member, series=sent.series, trade=sent.trade, urgency="urgent")
        if ledger.by_trade[sent.trade].block:
            report_offender(floor, ledger.by_trade[sent.trade])


def _price(floor: Floor, order: Satisfaction, price: Price | None, source: str) -> None:
    text = f"The mitigation price is {price_text(price)}, {source}" if price is not None else "Nobody was offering"
    why = floor.rules.why("satisfaction.loss", text)
    floor.emit(MitigationPriced(id=order.sent.id, trade=order.sent.trade, price=price, why=why))


@fires("mitigation")
def mitigate(floor: Floor, key: str) -> None:
    """With no bid, a seller would have had nothing."""
    order = floor.state[TradeThroughs].by_key[key]
    book, facing = floor.state.books.get(order.sent.series), opposite(order.sent.side)
    price = book.nbbo().price(facing) if book else None
    when = "final" if _overnight(floor.state, order.sent) else "best"
    _price(floor, order, price or (ZERO if facing == "buy" else None), f"the {when} {quote_word(facing)}")


def awaiting_opening(state: FloorState) -> list[Satisfaction]:
    """Earlier days' orders whose mitigation price is the aggrieved exchange's opening."""
    return [
        order
        for order in state[TradeThroughs].by_key.values()
        if order.unpaid and not (order.mitigation or order.ruling or _expiring(order.sent))
        if _overnight(state, order.sent) and local(order.sent.at).date() < state.date
    ]


def _opened(floor: Floor, exchange: str, series: Series, price: Price | None, bid: Price, ask: Price) -> None:
    """`exchange` is "" for our own opening."""
    for order in awaiting_opening(floor.state):
        sent = order.sent
        if (sent.series, sent.exchange if sent.inbound else "") == (series, exchange):
            source = f"from {exchange}'s next opening" if exchange else "from our next opening"
            _price(floor, order, trade_throughs.opening_mitigation(sent.side, price, bid, ask), source)


@handles(AwayOpening, "feed", "official", live=True)
def away_opening(floor: Floor, command: AwayOpening) -> None:
    exchange = checks.text(floor.state, command.exchange, "exchange")
    if not 0 <= command.bid <= command.ask or (command.price or 0) < 0:
        raise floor.rules.refusal("floor.input", "No price may be negative, nor the bid above the offer", "bid")
    _opened(floor, exchange, command.series, command.price, command.bid, command.ask)


def take_opening_price(floor: Floor, openings: list[Opened]) -> None:
    waiting = {order.sent.series for order in awaiting_opening(floor.state)}
    for opening in (each for each in openings if each.series in waiting):
        ours = floor.state.books[opening.series].ours()
        _opened(floor, "", opening.series, opening.price, ours.bid, ours.ask)
