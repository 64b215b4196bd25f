"""Rule 6.80: who may enter the cabinet, and in what order it trades."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from terminal.model.book.orders import Position
from terminal.model.market import Side, better_for
from terminal.model.members import Account
from terminal.model.price import ZERO, Price, money_text, premium
from terminal.rules.rulebook import Rulebook


class Ticket(Protocol):
    @property
    def side(self) -> Side: ...
    @property
    def position(self) -> Position: ...
    @property
    def price(self) -> Price | None: ...


T = TypeVar("T", bound=Ticket)


def check_account(rules: Rulebook, account: Account, position: Position) -> None:
    if position == "open" and account not in ("customer", "firm"):
        raise rules.refusal("cabinet.opening", "Only customers and firms may open in the cabinet", "position")


def price_of(rules: Rulebook, asked: Price | None) -> Price:
    standard = rules.price("cabinet.price")
    if asked is None or asked == standard:
        return standard
    per_contract = money_text(premium(standard, 1))
    if not rules.flag("cabinet.below_price"):
        raise rules.refusal("cabinet.price", f"A cabinet order is priced at {per_contract} a contract", "price")
    if not 0 <= asked < standard:
        raise rules.refusal("cabinet.below_price", f"A cabinet price is from $0 to {per_contract} a contract", "price")
    return asked


def in_priority(arrivals: Iterable[T]) -> list[T]:
    """One side's orders, given in time order: closing before opening, then by price, then by time."""
    return sorted(
        arrivals, key=lambda order: (order.position == "open", (order.price or 0) * (-1 if order.side == "buy" else 1))
    )


def can_match(arriving: Ticket, resting: Ticket) -> bool:
    """Opening orders never match each other."""
    both_open = arriving.position == resting.position == "open"
    return not both_open and not better_for(arriving.side, arriving.price or ZERO, resting.price or ZERO)
