"""Refuses early, under the field at fault, what `check_instruction` would stop in any case."""

from terminal.floor.desks.book.quotes import checked_quote
from terminal.floor.desks.crowd.sizequote import open_request, plan
from terminal.floor.desks.venue.limits import OURS, check_fresh, check_link, check_quote, check_size, check_terms
from terminal.floor.desks.venue.offers import why_not
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Cancel, Order, Replace
from terminal.model.broker.deck import WorkOrder
from terminal.model.crowd.crosses import Cross
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.crowd.sizequote import SizeQuoteExecute
from terminal.model.crowd.spreads import SpreadTrade
from terminal.model.market import SIDES, Quote
from terminal.model.members import FEED
from terminal.model.price import Price
from terminal.model.series import Series


def guard(state: FloorState, command: Command) -> None:
    if command.by == FEED:
        return
    if reason := why_not(state, command):
        raise state.rules.refusal("live.not_sent", f"Not in live mode: {reason}", "kind" * isinstance(command, Cross))
    if isinstance(command, Order) and not command.for_a_broker:
        check_link(state)
        if command.series in state.books:
            check_terms(state, command.series, command.side, command.qty, command.price)
    elif isinstance(command, Cancel | Replace):
        _change(state, command)
    elif isinstance(command, Quote) and command.via == "electronic":
        _, quote, _ = checked_quote(state, command)
        check_link(state)
        check_quote(state, command.series, quote)
    elif isinstance(command, SizeQuoteExecute):
        asked = open_request(state, command.id, command.by).request
        check_link(state, "cross")
        check_fresh(state, asked.series)
        check_terms(state, asked.series, asked.side, asked.qty, plan(state, command).price)
    elif isinstance(command, WorkOrder):
        check_link(state)
    elif isinstance(command, CabinetOrder):
        check_link(state, "cross")
        check_size(state, command.qty)
    elif isinstance(command, OutcryTrade):
        check_link(state, "cross")
        _floor_trade(state, command.series, command.qty, command.price)
    elif isinstance(command, SpreadTrade):
        check_link(state, "spread")
        for leg in command.legs:
            _floor_trade(state, leg.series, command.qty * leg.ratio, leg.price)


def _floor_trade(state: FloorState, series: Series, qty: int, price: Price) -> None:
    if series in state.books and price > 0:
        for side in SIDES:
            check_terms(state, series, side, qty, price)


def _change(state: FloorState, command: Cancel | Replace) -> None:
    working = state[VenueLedger].holding(command.id)
    if working is None:
        return
    check_link(state)
    waiting = [each.event.kind for each in (working.sent, *working.changes) if each.standing == "pending"]
    if working.cancelling or (waiting and isinstance(command, Replace)):
        text = f"{OURS}: the venue has yet to answer {command.id}'s {'entry' if waiting == ['order'] else waiting[-1]}"
        raise state.rules.refusal("floor.state", text, "id")
    if isinstance(command, Replace):
        order = state.orders[command.id]
        qty, price = command.qty or order.qty, command.price or order.price
        if price != order.price or qty > order.qty:
            check_terms(state, order.series, order.side, qty, price)
