"""Whoever matches orders: our own book, or a live venue. A desk asks it, and never changes the book itself."""

from typing import Protocol

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.model.base import Command, Why
from terminal.model.book.orders import OrderReplaced
from terminal.model.market import Quoted
from terminal.model.price import Price
from terminal.model.trades import Traded


class Matcher(Protocol):
    """The local book acts at once. A venue is sent an instruction, and the state changes when it answers."""

    live: bool

    def admit(self, command: Command) -> None:
        """Raise a Refusal, before the command's own desk runs, if the matcher could not act on it."""

    def submit(self, order: OrderRecord) -> None:
        """Take an accepted order as far as it can go."""

    def cancel(self, order: OrderRecord, reason: str) -> None:
        """Cancel all that is left of an order."""

    def replace(self, replaced: OrderReplaced) -> None: ...

    def route(self, order: OrderRecord, broker: str, why: Why) -> None:
        """Put all that is left of an order on a broker's handheld, taking it out of the book if it is there."""

    def quote(self, quoted: Quoted) -> None:
        """Show a maker's quote in place of its last. It may raise a Refusal, so a desk calls it before it emits."""

    def record_trade(self, trade: Traded) -> None:
        """Print a trade that a desk has made."""

    def bust(self, trade: str, why: Why) -> None: ...

    def adjust(self, trade: str, price: Price, why: Why) -> None: ...
