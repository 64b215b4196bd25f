"""The report of spread orders."""

from datetime import date

from terminal.floor.ledgers.crowd.spread_orders import SpreadOrderRecord, SpreadOrders
from terminal.floor.state import FloorState
from terminal.model.book.orders import instructions_text
from terminal.model.clock import Time, local
from terminal.model.crowd.spread_orders import SpreadOrderFilled, SpreadOrderRepresented
from terminal.model.crowd.spreads import legs_text
from terminal.views.broker.spread_orders import standing_fills
from terminal.views.reports.table import Field, Report, count, dollars, stamp


class _Line:
    """An order as it stands now."""

    def __init__(self, state: FloorState, order: SpreadOrderRecord) -> None:
        self.order = order
        self.entered = order.entered
        self.done, self.average, self.uneven = standing_fills(state, order)
        self.trades = [
            each.event.id for leg in order.legs for each in state[SpreadOrders].prints(order, leg) if each.stands
        ]

    def first(self, kind: type) -> Time | None:
        return next((each.at for each in self.order.history if isinstance(each, kind)), None)


def _orders(state: FloorState, day: date) -> list[_Line]:
    """Those entered that day, or to which something happened on it."""
    return [
        _Line(state, order)
        for order in state[SpreadOrders].history
        if any(local(event.at).date() == day for event in (order.entered, *order.history))
    ]


REPORT = Report(
    "spreads",
    "Spread orders",
    _orders,
    (
        Field("Order", lambda line: line.order.id),
        stamp("Received", lambda line: line.entered.at),
        Field("From", lambda line: line.entered.owner),
        Field("Broker", lambda line: line.order.broker),
        Field("Account", lambda line: line.entered.account),
        Field("Legs", lambda line: legs_text(line.order.legs)),
        Field("Stock", lambda line: line.order.stock_for(line.order.qty)),
        count("Units", lambda line: line.order.qty),
        dollars("Net limit", lambda line: line.order.net),
        Field(
            "Instructions",
            lambda line: line.entered.tif + instructions_text(line.entered.not_held, line.entered.all_or_none),
        ),
        stamp("Represented", lambda line: line.first(SpreadOrderRepresented)),
        stamp("First fill", lambda line: line.first(SpreadOrderFilled)),
        count("Standing", lambda line: line.done),
        dollars("Average net", lambda line: line.average),
        count("Cancelled", lambda line: line.order.cancelled),
        count("Left", lambda line: line.order.leaves),
        Field("Trades", lambda line: " ".join(line.trades)),
        Field(
            "Note", lambda line: "Legs uneven" if line.uneven else line.order.withdrawn and line.order.withdrawn.reason
        ),
    ),
    ("Units", "Standing", "Cancelled", "Left"),
)
