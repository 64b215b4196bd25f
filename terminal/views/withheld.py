"""Keeps a terminal's book and orders right where part of a trade or of an order's past was withheld from it."""

from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.members import Member
from terminal.model.references import UNDISCLOSED
from terminal.model.withheld import UNDISCLOSED_MAKER, OrderCaughtUp, OrderForgotten, QuoteReduced


class Withheld(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        state.members.former[UNDISCLOSED] = Member(UNDISCLOSED, "firm", present=False)
        state.members.former[UNDISCLOSED_MAKER] = Member(UNDISCLOSED_MAKER, "maker", present=False)

    @on(QuoteReduced)
    def _reduced(self, event: QuoteReduced) -> None:
        side = self.state.books[event.series].sides[event.side]
        if quote := side.resting.get(event.who):  # a live venue may fill more than was showing
            side.reduce(event.who, min(event.qty, quote.qty))

    @on(OrderCaughtUp)
    def _caught_up(self, event: OrderCaughtUp) -> None:
        order = self.state.orders[event.id]
        order.traded, order.cancelled, order.trades = event.traded, event.cancelled, list(event.trades)
        order.leaves = order.qty - event.traded - event.cancelled

    @on(OrderForgotten)
    def _forgotten(self, event: OrderForgotten) -> None:
        order, deck = self.state.orders.by_id.pop(event.id), self.state[Deck]
        self.state.orders.live.pop(event.id, None)
        entry = deck.by_id.pop(event.id)
        deck.by_series[order.series] = [each for each in deck.by_series[order.series] if each is not entry]
