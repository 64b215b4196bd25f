"""Refuses early, under the field at fault, what `check_instruction` would stop in any case."""

from terminal.floor.desks.book.quotes import checked_quote
from terminal.floor.desks.crowd.sizequote import open_request, plan
from terminal.floor.desks.venue.limits import OURS, check_fresh, check_link, check_quote, check_size, check_terms
from terminal.floor.desks.venue.matcher import GUARDS
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Command, name_of
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Cancel, Order, Replace
from terminal.model.crowd.crosses import Cross
from terminal.model.crowd.outcry import OutcryTrade
from terminal.model.crowd.sizequote import SizeQuoteExecute
from terminal.model.crowd.spreads import SpreadTrade
from terminal.model.market import SIDES, Quote
from terminal.model.members import FEED
from terminal.model.price import Price
from terminal.model.series import Series

_LINKAGE = (
    "principal_order", "pa_order", "pa_request", "pa_decline", "linkage_answer", "satisfaction_send", "satisfy",
)  # fmt: skip
VENUES_OWN = {
    **dict.fromkeys(("halt", "resume", "condition", "components_halted"), "halts and resumes its own classes"),
    **dict.fromkeys(_LINKAGE, "runs its own Linkage, and no Linkage order is sent from here"),
    **dict.fromkeys(("rotate", "closing_rotation", "delay_open"), "runs its own rotations"),
    **dict.fromkeys(("disengage", "engage"), "runs its own systems"),
    **dict.fromkeys(("confirm_outage", "paper_order", "paper_trade"), "takes no paper trades from here"),
    **dict.fromkeys(("transfer_offer", "make_good"), "takes no transfers from here"),
    "step_up": "runs its own Step-Up",
    "next_day": "keeps its own calendar",
    "list_series": "lists its own series",
}


def guard(state: FloorState, command: Command) -> None:
    do = name_of(type(command))
    if do in VENUES_OWN:
        raise state.rules.refusal("live.not_sent", f"Not in live mode: the venue {VENUES_OWN[do]}")
    if command.by == FEED:
        return
    if isinstance(command, Order) and not command.to:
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
        check_link(state)
        check_fresh(state, asked.series)
        check_terms(state, asked.series, asked.side, asked.qty, plan(state, command).price)
    elif isinstance(command, Cross) and command.kind == "electronic":
        raise state.rules.refusal(
            "live.not_sent", "Not in live mode: cross it in the crowd, or send two orders", "kind"
        )
    elif isinstance(command, CabinetOrder):
        check_link(state)
        check_size(state, command.qty)
    elif isinstance(command, OutcryTrade):
        check_link(state)
        _floor_trade(state, command.series, command.qty, command.price)
    elif isinstance(command, SpreadTrade):
        check_link(state)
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


GUARDS.append(guard)
