"""Requests for a net price, and spreads from agreement to print or release."""

from msgspec import Struct

from terminal.floor.ledgers.crowd.calls import Shout
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.consent import ShoutWithdrawn
from terminal.model.crowd.outcry import Voice
from terminal.model.crowd.spreads import (
    SpreadAgreed,
    SpreadReleased,
    SpreadRequested,
    SpreadResponded,
    SpreadTraded,
    StockLegDone,
    same_legs,
)
from terminal.model.day.business_day import DayBegan, DayClosed
from terminal.model.day.halts import Halted
from terminal.model.day.presence import MemberLeft, PresenceChanged
from terminal.model.price import Price
from terminal.model.series import terms


class Inquiry(Struct):
    request: SpreadRequested
    responses: dict[str, SpreadResponded] = {}  # each member's latest, in the order given
    done: int = 0  # units agreed since
    taken: dict[str, int] = {}  # of them, out of each member's latest response
    halted: bool = False  # since it was made, so it is no call for a cross

    @property
    def left(self) -> int:
        return self.request.qty - self.done

    def shouts(self) -> list[Shout]:
        """What each member will still do, the best net first."""
        said = sorted(self.responses.values(), key=lambda each: each.net)
        return [Shout(each.who, each.net, max(each.qty - self.taken.get(each.who, 0), 0), each.at) for each in said]

    def voices_at(self, net: Price) -> tuple[Voice, ...]:
        """Those who named this net or a better one. The same net at the same moment shares a turn."""
        willing = [each for each in self.shouts() if each.qty and each.price <= net]
        turns = sorted({(each.price, each.at) for each in willing})
        return tuple(Voice(each.who, each.qty, turns.index((each.price, each.at)) + 1) for each in willing)


class Spread(Struct):
    agreed: SpreadAgreed
    traded: SpreadTraded | None = None
    released: SpreadReleased | None = None
    bound: StockLegDone | None = None


class Spreads(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.inquiries: dict[str, Inquiry] = {}  # a broker's latest, until it has all traded
        self.by_id: dict[str, Spread] = {}  # today's
        self.held: dict[str, Spread] = {}

    def standing(self) -> list[Inquiry]:
        """The requests whose answers still count."""
        since = self.state.now - self.state.rules.span("outcry.call_stands")
        return [each for each in self.inquiries.values() if each.request.at >= since]

    def inquiry(self, id: str) -> Inquiry | None:
        return next((each for each in self.standing() if each.request.id == id), None)

    def held_for(self, order: str) -> list[tuple[SpreadAgreed, int]]:
        """The trades of a spread order that wait for their stock, each with its units of that order."""
        return [(each.agreed, qty) for each in self.held.values() if order and (qty := each.agreed.units_of(order))]

    @on(SpreadRequested)
    def _requested(self, event: SpreadRequested) -> None:
        self.inquiries[event.broker] = Inquiry(event)
        self.state.used_ids.add(event.id)

    @on(SpreadResponded)
    def _responded(self, event: SpreadResponded) -> None:
        if inquiry := self.inquiry(event.id):
            inquiry.responses.pop(event.who, None)
            inquiry.responses[event.who] = event
            inquiry.taken.pop(event.who, None)

    @on(ShoutWithdrawn)
    def _withdrawn(self, event: ShoutWithdrawn) -> None:
        if event.kind == "spread" and (inquiry := self.inquiry(event.subject)):
            del inquiry.responses[event.who]

    @on(SpreadAgreed)
    def _agreed(self, event: SpreadAgreed) -> None:
        self.by_id[event.id] = self.held[event.id] = Spread(event)
        self.state.used_ids.add(event.id)
        if inquiry := self.inquiries.get(event.broker):
            inquiry.done += event.qty
            for taker in event.takers:
                inquiry.taken[taker.who] = inquiry.taken.get(taker.who, 0) + taker.qty
            if inquiry.left <= 0 or not same_legs(inquiry.request.legs, event.legs):
                del self.inquiries[event.broker]

    @on(SpreadTraded)
    def _traded(self, event: SpreadTraded) -> None:
        self.held.pop(event.id).traded = event

    @on(SpreadReleased)
    def _released(self, event: SpreadReleased) -> None:
        self.held.pop(event.id).released = event

    @on(StockLegDone)
    def _bound(self, event: StockLegDone) -> None:
        self.held[event.id].bound = event

    @on(Halted)
    def _halted(self, event: Halted) -> None:
        for inquiry in self.inquiries.values():
            if terms(inquiry.request.legs[0].series).root == event.root:
                inquiry.responses.clear()
                inquiry.halted = True

    @on(MemberLeft, PresenceChanged)
    def _gone(self, event: MemberLeft | PresenceChanged) -> None:
        self.inquiries.pop(event.who, None)
        for inquiry in self.inquiries.values():
            inquiry.responses.pop(event.who, None)

    @on(DayClosed)
    def _day_closed(self, _: DayClosed) -> None:
        self.inquiries.clear()

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        """Options that are bound wait for as long as their halt lasts."""
        self.by_id = dict(self.held)
        self.state.used_ids.update(self.held)
