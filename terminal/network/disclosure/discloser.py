"""Turns each durable event into what each member's terminal is sent."""

import logging
from collections.abc import Sequence

from msgspec import Struct

from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.state import FloorState
from terminal.floor.wiring import EngineState
from terminal.journal.codec import encode
from terminal.model.base import Event, Rejected
from terminal.model.day.business_day import DayBegan, FloorOpened
from terminal.network.disclosure.entitlements import Disclosure, Entitlements, everyone, owners
from terminal.network.disclosure.notices import worded_refusal
from terminal.network.disclosure.table import TABLE
from terminal.network.disclosure.viewer import same_for_all
from terminal.session.rebuild import blank

log = logging.getLogger(__name__)


class EventsJson(Struct, array_like=True):
    """Events as JSON, with commas between."""

    whole: bytes  # for officials
    others: bytes | None = None  # for everyone not in `own`; None where that is the same as `whole`
    own: dict[str, bytes] = {}


class Discloser:
    """It must hear every event of a floor, in order."""

    def __init__(self) -> None:
        self.state: FloorState | None = None

    def tell(self, event: Event, body: bytes) -> EventsJson:
        if isinstance(event, FloorOpened):
            self.state = blank(EngineState, event)
            self._entitlements = Entitlements(self.state)
        rule = TABLE.get(type(event), owners)
        try:
            disclosure = None if rule is everyone and same_for_all(type(event)) else rule(self._entitlements, event)
        except Exception:  # the event is stored, so an exception would stop every host that reads it
            log.exception("Only officials were told of %r", event)
            disclosure = Disclosure()
        self._entitlements.state.apply(event)
        if isinstance(event, DayBegan):
            self._entitlements.new_day()
            self._entitlements.state.past.add([self._entitlements])
        if disclosure is None or (not disclosure.own and len(disclosure.others) == 1 and disclosure.others[0] is event):
            return EventsJson(body)

        def joined(events: Sequence[Event]) -> bytes:
            return b",".join(body if each is event else encode(each) for each in events)

        return EventsJson(
            body, joined(disclosure.others), {member: joined(events) for member, events in disclosure.own.items()}
        )

    def refusal(self, refusal: Rejected) -> Rejected:
        return worded_refusal(self._entitlements, refusal)

    def withholds(self, member: str, id: str) -> bool:
        """Whether this is the id of an order that the member has not been told of."""
        entitlements = self._entitlements
        state = entitlements.state
        return (id in state.orders.by_id or id in state[SpreadOrders].by_id) and not (
            member in entitlements.entitled(id) or entitlements.called_out(id)
        )
