"""Cabinet trades, Rule 6.80."""

from terminal.model.base import Command
from terminal.model.book.orders import Position
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import Price
from terminal.model.series import Series


class CabinetOrder(Command, tag="cabinet_order", frozen=True, kw_only=True):
    id: str
    series: Series
    side: Side
    qty: int
    account: Account
    position: Position
    price: Price | None = None  # per share; only an edition that allows less than $1 takes another
    order: str = ""  # one in the broker's deck, which this one replaces
    give_up: str = ""
    client: str = ""
    cmta: str = ""
