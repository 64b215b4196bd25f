"""Whether a command can make a trade, and its terms in a few words, for a button or a screen that asks first."""

from msgspec import Struct

from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.state import FloorState
from terminal.formats.wire import command_as_written
from terminal.model.base import Command, name_of
from terminal.model.book.orders import Order
from terminal.model.broker.deck import MakeGood
from terminal.model.broker.risk import HedgeStock
from terminal.model.crowd.spread_orders import SpreadOrder, net_limit_text
from terminal.model.crowd.spreads import SpreadRespond, net_text
from terminal.model.market import SIDES, Quote, Side, better_for, opposite, two_sided
from terminal.model.price import Price, price_text
from terminal.model.series import terms
from terminal.views.broker.commitments import TRADING, Commitment, commitments
from terminal.views.rows import Aid

_MOST_LEGS = 4  # or the slider would be pushed off a small screen
_ON_AN_ORDER = {
    "book_order": "Book {id}",
    "make_good": "Make good {id}",
    "pa_order": "Send {order} to {exchange}",
    "pa_request": "Ask for a P/A Order for {order}",
    "replace": "Change {id}",
    "work_order": "Work {id}",
}


def marketable_sides(state: FloorState, quote: Quote) -> dict[Side, Price]:
    """The sides of a quote that would trade on arrival, and the price that each meets, past the maker's own."""
    book = state.books.get(quote.series)
    if book is None or quote.via != "electronic" or book.phase != "open":
        return {}
    sides = two_sided(quote.bid, quote.bid_size, quote.ask, quote.ask_size)
    found = {}
    for side in SIDES:
        facing = book.sides[opposite(side)]
        own = facing.resting.get(quote.by)
        others = (level.price for level in facing if not (own and (own.price, own.qty) == (level.price, level.qty)))
        price, best = sides.price(side), next(others, None)
        if price is not None and best is not None and not better_for(side, price, best):
            found[side] = best
    return found


def can_trade(state: FloorState, command: Command) -> bool:
    if isinstance(command, Quote):
        return bool(marketable_sides(state, command))
    return name_of(type(command)) in TRADING and not (isinstance(command, Order) and command.to)


def _price(each: Commitment) -> str:
    if each.price:
        return f" at {price_text(each.price)}"
    return " at market" if each.pricing == "limit" else ""


def in_brief(state: FloorState, command: Command) -> str:
    """The side, size, series and price, even where the command only names an order: nobody can check an id."""
    if isinstance(command, Quote):
        sides = two_sided(command.bid, command.bid_size, command.ask, command.ask_size)
        return f"Quote {terms(command.series).short}: {sides}"
    if isinstance(command, HedgeStock):
        return f"{'BUY' if command.shares > 0 else 'SELL'} {abs(command.shares):,} shares of {command.root}"
    said = command_as_written(command, state.now)
    lines = [
        f"{each.side.upper()} {each.qty:,} {terms(each.series).short}{_price(each)}"
        for each in commitments(state, command)
    ]
    if len(lines) > _MOST_LEGS:
        lines[_MOST_LEGS - 1 :] = [f"and {len(lines) - _MOST_LEGS + 1} more legs"]
    if lines and said["do"] in _ON_AN_ORDER:
        if said.get("id") in state[SpreadOrders].by_id and (net := getattr(command, "price", None)) is not None:
            lines.append(f"at {net_text(net)}")
        return f"{_ON_AN_ORDER[said['do']].format_map(said)}: {', '.join(lines)}"
    if len(lines) == 1 and "trade" not in said:
        return lines[0]
    facts = [f"{name} {said[name]}" for name in ("id", "qty", "price", "net") if name in said]
    if trade := state.trades.by_id.get(said.get("trade", "")):
        series = terms(trade.event.series).short
        facts.insert(0, f"{trade.event.id}, {trade.event.qty:,} {series} at {price_text(trade.price)}")
    return "\n".join([f"{said['do'].replace('_', ' ').capitalize()}: {', '.join(facts)}", *lines])


class ButtonTerms(Struct, frozen=True):
    """A line for each side or leg, or none for a command that commits to nothing."""

    stated: tuple[str, ...] = ()
    worked_out: Aid[tuple[str, ...]] = ()  # by the rules, where the command gives no side

    @property
    def lines(self) -> list[str]:
        return [*self.stated, *self.worked_out]


def button_terms(state: FloorState, command: Command) -> ButtonTerms:
    lines = tuple(_term_lines(state, command))
    fixed = any(each.pricing == "fixed" for each in commitments(state, command))
    return ButtonTerms(worked_out=lines) if fixed and not hasattr(command, "side") else ButtonTerms(lines)


def _term_lines(state: FloorState, command: Command) -> list[str]:
    committed = commitments(state, command)
    if isinstance(command, Quote) and committed:
        sides = two_sided(command.bid, command.bid_size, command.ask, command.ask_size)
        return [f"{terms(command.series).short} {sides}"]
    lines = [f"{each.side} {each.qty:,} {terms(each.series).short}{_price(each)}" for each in committed]
    if len(lines) > _MOST_LEGS:
        lines[_MOST_LEGS - 1 :] = [f"and {len(lines) - _MOST_LEGS + 1} more"]
    if lines and isinstance(command, MakeGood):
        lines.append("or better; what our book lacks, from your own account")
    if lines and isinstance(command, SpreadRespond):
        lines.append(f"at {net_text(-command.net)} for you")
    if lines and isinstance(command, SpreadOrder):
        lines.append(f"at {net_limit_text(command.net)}")
    return lines
