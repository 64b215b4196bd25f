"""A live venue as the matcher. What it holds changes only when it answers; an order in hand is still ours."""

from msgspec import structs

from terminal.floor.desks.venue.guards import guard
from terminal.floor.desks.venue.instructions import amend, instruct, withdraw
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.venue import VenueLedger
from terminal.model.base import Command, Why
from terminal.model.book.orders import OrderCancelled, OrderReplaced, Routed
from terminal.model.market import Quoted, opposite
from terminal.model.price import Price
from terminal.model.trades import Party, Traded
from terminal.model.venue import VENUE, InstructionKind


class VenueMatcher:
    live = True

    def __init__(self, floor: Floor) -> None:
        self._floor = floor
        self._venue = floor.state[VenueLedger]

    def admit(self, command: Command) -> None:
        guard(self._floor.state, command)

    def submit(self, order: OrderRecord) -> None:
        if not self._venue.holding(order.id):
            party = order.party()
            terms = {"side": order.side, "qty": order.leaves, "price": order.price, "tif": order.tif, "party": party}
            instruct(self._floor, "order", party.member, order.series, **terms)

    def cancel(self, order: OrderRecord, reason: str) -> None:
        floor = self._floor
        if working := self._venue.holding(order.id):
            withdraw(floor, working, working.party.member, floor.rules.why("live.venue", reason))
        else:
            floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason=reason))

    def replace(self, replaced: OrderReplaced) -> None:
        floor = self._floor
        order = floor.state.orders[replaced.id]
        if working := self._venue.holding(order.id):
            qty = working.at_venue.qty + replaced.qty - order.qty
            amend(floor, working, "replace", replaced.by, qty=qty, price=replaced.price)
        else:
            floor.emit(replaced)
            if order.place == "arriving":
                self.submit(order)

    def route(self, order: OrderRecord, broker: str, why: Why) -> None:
        if working := self._venue.holding(order.id):
            withdraw(self._floor, working, broker, why, to=broker)
        else:
            self._floor.emit(Routed(id=order.id, qty=order.leaves, broker=broker, why=why))

    def quote(self, quoted: Quoted) -> None:
        instruct(self._floor, "quote", quoted.who, quoted.series, quote=quoted.quote, width=quoted.limit)

    def record_trade(self, trade: Traded) -> None:
        """Who gets the book's share of a floor trade is for the venue to say, even if we think it is one of ours."""
        side = opposite(trade.taker or "buy")
        contra = trade.party(side)
        if contra.quote or self._venue.holding(contra.order):
            contra = Party(VENUE, VENUE, contra.account, why=contra.why)
        self._floor.emit(structs.replace(trade, pending=True, **{"buying" if side == "buy" else "selling": contra}))

    def bust(self, trade: str, why: Why) -> None:
        self._send_ruling("bust", trade, self._floor.state.trades[trade].price, why)

    def adjust(self, trade: str, price: Price, why: Why) -> None:
        self._send_ruling("adjust", trade, price, why)

    def _send_ruling(self, kind: InstructionKind, trade: str, price: Price, why: Why) -> None:
        event = self._floor.state.trades[trade].event
        instruct(self._floor, kind, "", event.series, price=price, qty=event.qty, trades=(trade,), why=why)
