"""The switch itself: on a live floor no desk can change what the venue holds, only ask the venue to."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from terminal.floor.desks.venue.limits import check_instruction
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.venue import VenueLedger, Working
from terminal.floor.registry import REACTIONS, Handler
from terminal.floor.state import FloorState
from terminal.model.base import Command, Event, Refusal, Why
from terminal.model.book.orders import OrderCancelled, OrderReplaced, Routed
from terminal.model.clock import SECOND, Time
from terminal.model.market import Quoted, opposite
from terminal.model.members import FEED
from terminal.model.series import Series
from terminal.model.trades import Party, TradeAdjusted, TradeBusted, Traded
from terminal.model.venue import VENUE, Instructed, InstructionKind, VenueDepth, VenueReport, VenueSays

# Each is asked before a command's own desk, and may raise a Refusal.
GUARDS: list[Callable[[FloorState, Command], None]] = []
# The venue opens, rotates and closes its own series.
_VENUES_OWN_DESKS = ("terminal.floor.desks.day.business_day", "terminal.floor.desks.day.rotations")


class LiveFloor(Floor):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.venue = state[VenueLedger]
        self.reactions = {
            kind: [each for each in reactions if each.__module__ not in _VENUES_OWN_DESKS]
            for kind, reactions in REACTIONS.items()
        }
        self._unsent: list[VenueSays] = []

    def handle(self, command: Command, at: Time, key: str = "") -> list[Event]:
        self.recording = not isinstance(command, VenueDepth)  # market data is not worth keeping twice
        events = super().handle(command, at, key)
        while self._unsent:  # once the desk has finished, as if the venue had answered at once
            events = events + super().handle(VenueReport(by=FEED, says=self._unsent.pop(0)), at)
        return events

    def _handler_for(self, command: Command) -> Handler:
        handler = super()._handler_for(command)
        for guard in GUARDS:
            guard(self.state, command)
        return handler

    def record(self, event: Event) -> None:
        """What the venue says has happened."""
        super().emit(event)

    def emit(self, event: Event) -> None:
        """What a desk decides. Where that is the venue's to do, the venue is asked, and nothing changes yet."""
        if isinstance(event, OrderCancelled | OrderReplaced | Routed) and (working := self.venue.holding(event.id)):
            self._change(working, event)
        elif isinstance(event, Quoted):
            self.instruct("quote", event.who, event.series, quote=event.quote, width=event.limit)
        elif isinstance(event, TradeBusted | TradeAdjusted):
            trade = self.state.trades[event.trade]
            terms = {"qty": trade.event.qty, "trades": (event.trade,), "why": event.why}
            if isinstance(event, TradeBusted):
                self.instruct("bust", "", trade.event.series, price=trade.price, **terms)
            else:
                self.instruct("adjust", "", trade.event.series, price=event.price, **terms)
        elif isinstance(event, Traded):
            self.record(self._proposed(event))
        else:
            self.record(event)

    def _proposed(self, trade: Traded) -> Traded:
        """Who gets the book's share of a floor trade is for the venue to say, even if we think it is one of ours."""
        side = opposite(trade.taker or "buy")
        contra = trade.party(side)
        if contra.quote or self.venue.holding(contra.order):
            contra = Party(VENUE, VENUE, contra.account, why=contra.why)
        return replace(trade, pending=True, **{"buying" if side == "buy" else "selling": contra})

    def _change(self, working: Working, event: OrderCancelled | OrderReplaced | Routed) -> None:
        order = self.state.orders[event.id]
        if isinstance(event, OrderReplaced):
            self._amend(
                working, "replace", event.by, qty=working.at_venue.qty + event.qty - order.qty, price=event.price
            )
        elif isinstance(event, Routed):
            self.cancel(working, event.broker, event.why, to=event.broker)
        else:
            self.cancel(working, working.party.member, self.rules.why("live.venue", event.reason))

    def cancel(self, working: Working, by: str, why: Why, to: str = "") -> None:
        if not working.cancelling:
            self._amend(working, "cancel", by, qty=working.at_venue.qty, why=why, to=to)

    def _amend(self, working: Working, kind: InstructionKind, by: str, **terms: Any) -> None:
        first = working.sent.event
        # FIX chains each change to the last one sent, answered or not.
        replacing = [
            each.event for each in working.changes if each.standing == "pending" and each.event.kind == "replace"
        ]
        of = replacing[-1].ref if replacing else working.at_venue.current
        self.instruct(kind, by, first.series, side=first.side, tif=first.tif, party=working.party, of=of, **terms)

    def send_order(self, order: OrderRecord) -> None:
        if not self.venue.holding(order.id):
            party, terms = order.party(), {"side": order.side, "qty": order.leaves, "price": order.price}
            self.instruct("order", party.member, order.series, tif=order.tif, party=party, **terms)

    def instruct(self, kind: InstructionKind, by: str, series: Series, **terms: Any) -> None:
        # The floor's opening time keeps the refs of one journal apart from those of any other.
        ref = self.state.next_id(f"{self.state.opened.at // SECOND:X}-", Instructed)
        made = Instructed(ref=ref, kind=kind, by=by, series=series, **terms)
        self.record(made)
        try:
            check_instruction(self.state, made)
        except Refusal as refusal:
            self._unsent.append(VenueSays(kind="unsent", ref=ref, text=refusal.why.text))
        else:
            self.start_timer("venue_answer", ref, self.now + self.rules.span("live.answer"))


def floor_on(state: FloorState) -> Floor:
    return LiveFloor(state) if state.opened.mode == "live" else Floor(state)
