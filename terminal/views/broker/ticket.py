"""An order's terms, whether it is held or still being keyed, with its market and its worth."""

from typing import Any, Literal

from msgspec import Struct

from terminal.floor.desks.linkage.sending import agent_request
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.book.orders import Position, TimeInForce, limit_text
from terminal.model.clock import Time
from terminal.model.crowd.spreads import Leg, Stock, net_text
from terminal.model.linkage.orders import AgentRequest
from terminal.model.market import Side, TwoSided
from terminal.model.members import Account
from terminal.model.price import Price, money_text, price_text
from terminal.model.series import Series, terms
from terminal.rules.crowd.strategies import strategy_of
from terminal.values.trades import Edge, Lookup, spread_value
from terminal.views.broker.spread_orders import spoken_market
from terminal.views.crowd.spreads import legs_short
from terminal.views.linkage import orders as linkage
from terminal.views.rows import Aid, aid
from terminal.views.values import delta_text, greek_text, vol_text, worth_text

Way = Literal["crowd", "sizequote", "cross", "book", "away", "cab", "manage"]


class NewOrder(Struct, frozen=True, kw_only=True):
    """What another panel hands over to start a ticket."""

    series: Series = ""
    side: Side | None = None
    price: Price | None = None
    qty: int | None = None
    way: Way | None = None


class OrderTerms(Struct, frozen=True, kw_only=True):
    """A spread has `legs`, or `stock`. Its series is the first leg's, and its limit is a net: a debit is positive."""

    id: str = ""  # none while it is only on the ticket
    series: Series
    side: Side
    qty: int  # what is left
    limit: Price | None = None
    account: Account = "customer"
    position: Position = "open"
    tif: TimeInForce = "day"
    give_up: str = ""
    client: str = ""
    cmta: str = ""
    legs: tuple[Leg, ...] = ()
    stock: Stock | None = None

    @property
    def whose(self) -> dict[str, Any]:
        """The fields that say whose order it is, for a command that may key one."""
        if self.id:
            return {"order": self.id, "account": self.account, "position": self.position}
        return {name: getattr(self, name) for name in ("account", "position", "give_up", "client", "cmta")}

    def __str__(self) -> str:
        if self.legs:
            return (
                f"{self.qty:,} × {legs_short(self.legs)} at {'market' if self.limit is None else net_text(self.limit)}"
            )
        return f"{self.side} {self.qty:,} {terms(self.series).short} at {limit_text(self.limit)}"


class MarketRow(Struct, frozen=True):
    """A spread's is the net of its legs' markets, as it is spoken, and it has no sizes."""

    bid: Price | None = None
    ask: Price | None = None
    bid_size: int = 0
    ask_size: int = 0
    ours: str = ""

    def __str__(self) -> str:
        return " – ".join("none" if each is None else price_text(each) for each in (self.bid, self.ask))


def market(state: FloorState, series: Series, legs: tuple[Leg, ...] = ()) -> MarketRow:
    if legs:
        return MarketRow(*spoken_market(state, legs))
    if (book := state.books.get(series)) is None:
        return MarketRow()
    nbbo = book.nbbo()
    ours = f"Our book {book.ours()}" if book.phase == "open" else f"Not open: {book.phase}"
    return MarketRow(nbbo.price("buy"), nbbo.price("sell"), nbbo.bid_size, nbbo.ask_size, ours)


@aid("")
def worth_line(
    state: FloorState, value_of: Lookup, series: Series, legs: tuple[Leg, ...] = (), *, brief: bool = False
) -> str:
    """The value and Greeks of one contract, or of one unit of a spread, to its buyer."""
    sign = -1 if legs and strategy_of(legs).side == "sell" else 1
    weights = [(leg.series, sign * leg.weight) for leg in legs]
    worth = spread_value(value_of, weights or [(series, 1)])
    if worth.value is None or worth.delta is None:
        return "No value" if brief else f"No value. {worth.reason}"
    parts = [f"Worth {worth_text(worth.value)}", f"Δ {delta_text(worth.delta)}"]
    if not legs and (iv := value_of(series).iv) is not None:
        parts.append(f"IV {vol_text(iv)}")
    greeks = {"Γ": worth.gamma, "vega": worth.vega, "Θ": worth.theta}
    parts += [f"{name} {greek_text(each or 0)}" for name, each in greeks.items() if not brief]
    return " · ".join(parts)


def edge_text(edge: Edge, between: str = " · ") -> str:
    if edge.dollars is None or edge.delta is None:
        return "Edge unknown"
    dollars = money_text(abs(edge.dollars)).partition(".")[0]
    sign = "−" if edge.dollars < 0 else "+"
    return between.join((f"Edge {sign}{dollars}", f"Δ {edge.delta:+,}", edge.hedge_text.capitalize()))


def parity_warning(edge: Edge) -> str:
    return f"▲ {price_text(edge.below_parity)} below parity" if edge.below_parity else ""


class AwayRow(Struct, frozen=True):
    """Sending a customer's order to another exchange, which only the LMM can do."""

    quotes: tuple[tuple[str, TwoSided, str], ...]  # each exchange, its quote and its standing
    status: str
    due: Time | None
    best: Aid[str] = ""
    refusal: Aid[Why | None] = None
    may_ask: Aid[bool] = True  # only a customer's order can go


def away(state: FloorState, broker: str, id: str) -> AwayRow:
    order = state.orders[id]
    quotes = tuple((row.exchange or "Ours", row.quote, row.status.text) for row in linkage.montage(state, order.series))
    row = next((each for each in linkage.customer_orders(state, broker) if each.id == id), None)
    refusal = None
    try:
        agent_request(state, AgentRequest(by=broker, order=id))
    except Refusal as refused:
        refusal = refused.why
    best = f"{row.away.exchange} at {price_text(row.away.price)}" if row and row.away else ""
    status, due = (row.status.text, row.status.due) if row else ("", None)
    return AwayRow(quotes, status, due, best, refusal, may_ask=order.account == "customer")


# The names of panels that the order in hand has replaced, which drill files may still give.
FORMER_PANELS = {"ticket": NewOrder(way="book"), "outcry": NewOrder(way="crowd")}
