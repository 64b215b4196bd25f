"""Opening positions and simulated stock hedges. They count in a member's risk, and no rule looks at them."""

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.engine import Floor, NotLive
from terminal.floor.ledgers.broker.risk import market_mark
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.broker.risk import (
    HedgeStock,
    LoadPositions,
    OpeningOption,
    OpeningStock,
    PositionsLoaded,
    StockHedged,
)
from terminal.model.price import MAX_CONTRACTS, SHARES_PER_CONTRACT, Price

MOST_POSITIONS = 5000


def _check_qty(state: FloorState, qty: int, field: str, *, shares: bool) -> None:
    most = MAX_CONTRACTS * (SHARES_PER_CONTRACT if shares else 1)
    if not 0 < abs(qty) <= most:
        raise state.rules.refusal("floor.input", f"A quantity is from 1 to {most:,}, long or short, not {qty:,}", field)


def _check_opening(state: FloorState, by: str, each: OpeningOption | OpeningStock, field: str) -> None:
    _check_qty(state, each.qty, field, shares=isinstance(each, OpeningStock))
    checks.text(state, each.client, field, required=False)
    if each.price is not None and each.price < 0:
        raise state.rules.refusal("floor.input", "A price cannot be below zero", field)
    if each.client and state.members[by].role == "maker":
        raise state.rules.refusal("floor.input", "A Market Maker has one account, and no clients", field)


@handles(LoadPositions, "maker", "broker", live=True)
def load_positions(floor: Floor, command: LoadPositions) -> None:
    """One with no price is taken at the market now."""
    state = floor.state
    if len(command.options) + len(command.stock) > MOST_POSITIONS:
        raise state.rules.refusal("floor.input", f"Load at most {MOST_POSITIONS:,} positions", "options")
    options, stock = [], []
    for option in command.options:
        checks.book(state, option.series, "options")
        _check_opening(state, command.by, option, "options")
        options.append(replace(option, price=market_mark(state, option.series)) if option.price is None else option)
    for shares in command.stock:
        quote = checks.option_class(state, shares.root).underlying
        _check_opening(state, command.by, shares, "stock")
        stock.append(replace(shares, price=quote.last) if shares.price is None and quote else shares)
    floor.emit(PositionsLoaded(who=command.by, options=tuple(options), stock=tuple(stock)))


def hedge_price(state: FloorState, command: HedgeStock) -> Price:
    """The worse side of the stock's quote, even while that is inverted."""
    option_class = checks.class_in_session(state, command.root)
    _check_qty(state, command.shares, "shares", shares=True)
    stock = option_class.underlying
    if option_class.halt or state[Halts].conditions.get(command.root):
        raise state.rules.refusal("floor.state", f"{command.root} is halted, or its price is in doubt", "class")
    if stock is None or not (stock.bid and stock.ask):
        raise state.rules.refusal("floor.state", f"{command.root}'s stock has no quote", "class")
    return max(stock.bid, stock.ask) if command.shares > 0 else min(stock.bid, stock.ask)


@handles(HedgeStock, "maker", "broker", live=NotLive("no stock is traded from here: hedge it elsewhere"))
def hedge_stock(floor: Floor, command: HedgeStock) -> None:
    price = hedge_price(floor.state, command)
    floor.emit(StockHedged(who=command.by, root=command.root, shares=command.shares, price=price))
