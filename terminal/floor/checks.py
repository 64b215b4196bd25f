"""Checks that many desks make. Each returns what it looked up, or raises a Refusal that names the field."""

import re

from terminal.book.series import SeriesBook
from terminal.floor.ledgers.book.classes import OptionClass
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.members import FIRM, ROLE_TITLES, Member, Role
from terminal.model.price import MAX_CONTRACTS, Price, price_text
from terminal.model.series import Series

MAX_TEXT = 2000
_ID = re.compile(r"[^\x00-\x1f\x7f]{1,64}")


def book(state: FloorState, series: Series, field: str = "series") -> SeriesBook:
    found = state.books.get(series)
    if found is None:
        raise state.rules.refusal("floor.listed", f"{series[:60]} is not listed here", field)
    return found


def option_class(state: FloorState, root: str) -> OptionClass:
    if root not in state.classes:
        raise state.rules.refusal("floor.listed", f"The class {root[:40]!r} is not listed here", "class")
    return state.classes[root]


def own_lmm(state: FloorState, root: str, by: str, code: str) -> None:
    """The class's own LMM, and not its back-up."""
    if by != option_class(state, root).lead:
        raise state.rules.refusal(code, f"This is for the LMM appointed in {root}", "by")


def class_in_session(state: FloorState, root: str) -> OptionClass:
    found = option_class(state, root)
    if state.closed:
        raise state.rules.refusal("day.close", "Trading has closed for the day", "class")
    return found


def unexpired(state: FloorState, series: Series) -> SeriesBook:
    found = book(state, series)
    if found.terms.expiry < state.date:
        raise state.rules.refusal("day.expired", f"{series} has expired", "series")
    return found


def not_halted(state: FloorState, series: Series) -> None:
    option_class = state.class_of(series)
    if option_class.halt or state.books[series].phase == "halted":
        text = f"{option_class.root} is halted" + (f": {option_class.halt.reason}" if option_class.halt else "")
        raise state.rules.refusal("halts.no_trading", text, "series")


def accepting(state: FloorState, series: Series) -> SeriesBook:
    """The series takes orders and quotes, if only to hold them for a rotation."""
    found = unexpired(state, series)
    if found.phase == "halted":
        not_halted(state, series)
    if found.phase == "closed":
        raise state.rules.refusal("day.close", "Trading has closed for the day", "series")
    return found


def trading(state: FloorState, series: Series) -> SeriesBook:
    """The series is open."""
    found = accepting(state, series)
    if found.phase != "open":
        raise state.rules.refusal("day.open", f"{series} has not opened", "series")
    return found


def new_id(state: FloorState, id: str) -> None:
    if not (_ID.fullmatch(id) and id.strip()):
        raise state.rules.refusal("floor.id", "An id is 1 to 64 printable characters", "id")
    if id in state.used_ids:
        raise state.rules.refusal("floor.id", f"The id {id} has been used today", "id")
    if id in state.members or id == FIRM:
        raise state.rules.refusal("floor.id", f"{id} is a member's name, so cannot be an id", "id")


def size(state: FloorState, qty: int, field: str = "qty", *, least: int = 1) -> None:
    if not least <= qty <= MAX_CONTRACTS:
        raise state.rules.refusal("floor.input", f"A size is from {least} to {MAX_CONTRACTS:,}, not {qty:,}", field)


def price(state: FloorState, series: Series, value: Price, field: str = "price") -> None:
    """Above zero, and on the class's increments."""
    ladder = state.class_of(series).increments
    if value <= 0:
        raise state.rules.refusal("floor.input", f"A price must be above zero, not {price_text(value)}", field)
    if not ladder.allows(value):
        nearest = " or ".join(
            price_text(each) for each in (ladder.at_or_below(value), ladder.at_or_above(value)) if each
        )
        text = f"{price_text(value)} is off the {price_text(ladder.at(value))} increment: try {nearest}"
        raise state.rules.refusal(ladder.code, text, field)


def text(state: FloorState, value: str, field: str = "reason", *, required: bool = True) -> str:
    if required and not value.strip():
        raise state.rules.refusal("floor.input", f"Give the {field.replace('_', ' ')}: it goes on the record", field)
    if len(value) > MAX_TEXT:
        raise state.rules.refusal("floor.input", f"The {field} is longer than {MAX_TEXT:,} characters", field)
    return value.strip()


CLIENT_FIELDS = ("give_up", "client", "cmta")


def client_fields(state: FloorState, command: Command, prefix: str = "") -> None:
    """Whose order it is and who clears it, which every way of entering an order takes."""
    for field in CLIENT_FIELDS:
        text(state, getattr(command, prefix + field), prefix + field, required=False)


def member(state: FloorState, name: str, field: str, *roles: Role) -> Member:
    found = state.members.get(name)
    if found is None or found.role not in roles:
        wanted = " or ".join(ROLE_TITLES[role] for role in roles)
        raise state.rules.refusal("floor.member", f"{name[:40]!r} is not a {wanted} on this floor", field)
    return found


def at_post(state: FloorState, name: str, root: str, field: str, *roles: Role) -> Member:
    found = member(state, name, field, *roles)
    if not found.at_post(root):
        raise state.rules.refusal("floor.at_post", f"{name} is not at the {root} post", field)
    return found


def officials(state: FloorState, code: str, by: str, second: str) -> tuple[str, ...]:
    """Who signs an action for which the clause `code` gives the number of officials."""
    if second:
        member(state, second, "with", "official")
    signers = (by, second) if second and second != by else (by,)
    if len(signers) < state.rules.number(code):
        raise state.rules.refusal(code, "This takes two Trading Officials: name the other", "with")
    return signers


def live_order(state: FloorState, id: str, by: str, field: str = "id") -> OrderRecord:
    """An order with contracts left, which `by` owns or holds."""
    order = state.orders.by_id.get(id)
    if order is None:
        raise state.rules.refusal("floor.state", f"There is no order {id[:64]}", field)
    if by not in (order.owner, order.broker):
        raise state.rules.refusal("floor.role", f"{id} is not {by}'s order", field)
    if not order.leaves:
        raise state.rules.refusal("floor.state", f"{id} is {'cancelled' if order.cancelled else 'filled'}", field)
    return order


def standing_trade(state: FloorState, id: str, field: str = "trade") -> TradeRecord:
    trade = state.trades.by_id.get(id)
    if trade is None:
        raise state.rules.refusal("floor.state", f"There is no trade {id[:64]}", field)
    if not trade.stands:
        raise state.rules.refusal("floor.state", f"{id} was {trade.status}", field)
    return trade
