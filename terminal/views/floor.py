"""What many screens need to know of the floor: its day, its members, and what is listed."""

from msgspec import Struct

from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.market import TwoSided
from terminal.model.members import Member, Role
from terminal.model.price import ZERO, Price
from terminal.model.series import Series, Terms


class DayRow(Struct, frozen=True):
    rulebook: str
    closed: bool
    preopen: Time
    open: Time
    close: Time
    simulated: bool  # it has simulated traders


def today(state: FloorState) -> DayRow:
    preopen, bell, close = map(state.today_at, ("day.preopen", "day.open", "day.close"))
    return DayRow(state.rules.name, state.closed, preopen, bell, close, bool(state.opened.pricing))


def member(state: FloorState, name: str) -> Member:
    return state.members[name]


def members(state: FloorState, *roles: Role) -> list[Member]:
    return [each for each in state.members.values() if each.role in roles]


def roots(state: FloorState) -> list[str]:
    return list(state.classes)


def listed(state: FloorState) -> list[Terms]:
    return [book.terms for book in state.books.values()]


def is_listed(state: FloorState, series: Series) -> bool:
    return series in state.books


def nbbo(state: FloorState, series: Series) -> TwoSided:
    return state.books[series].nbbo()


def stepped_price(state: FloorState, series: Series, price: Price | None, steps: int) -> Price:
    """So many increments on. With no price yet, the side of the NBBO that the step points to."""
    start = state.books[series].nbbo().price("sell" if steps > 0 else "buy") if price is None else None
    return start or state.class_of(series).increments.step(price or ZERO, steps)


def takes_two(state: FloorState, clause: str) -> bool:
    """Whether the rulebook wants a second official for what this clause governs."""
    return state.rules.number(clause) > 1
