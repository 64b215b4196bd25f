"""An order is told to its owner and to each broker who has held it.

Everyone else sees it only while it rests in a book: under a number, with only the terms that decide priority.
"""

from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.positions import Positions
from terminal.model.base import Event
from terminal.model.book.orders import (
    FillWithdrawn,
    OrderAccepted,
    OrderBooked,
    OrderCancelled,
    OrderReopened,
    OrderReplaced,
    Place,
    Routed,
)
from terminal.model.broker.positions import NearnessChanged
from terminal.model.clock import Time
from terminal.model.crowd.spread_orders import SpreadOrderAccepted, SpreadOrderPassed
from terminal.model.references import UNDISCLOSED
from terminal.model.withheld import OrderCaughtUp, OrderForgotten
from terminal.network.disclosure.entitlements import Disclosure, Entitlements
from terminal.network.disclosure.viewer import without_private


def _as_numbered(
    entitlements: Entitlements, order: OrderAccepted | OrderRecord, at: Time, qty: int, place: Place
) -> OrderAccepted:
    return OrderAccepted(
        at=at,
        id=entitlements.new_alias(order.id),
        owner=UNDISCLOSED,
        series=order.series,
        side=order.side,
        qty=qty,
        account=order.account,
        price=order.price,
        position=order.position if place == "cabinet" else "open",
        tif="opening" if order.tif == "opening" else "day",
        place=place,
    )


def _cancelled(at: Time, alias: str, qty: int, reason: str) -> OrderCancelled:
    return OrderCancelled(at=at, id=alias, qty=qty, reason=reason, mentions=())


def withdrawn(entitlements: Entitlements, id: str, at: Time) -> list[Event]:
    """To other members, an order that leaves the book is cancelled, wherever it went."""
    alias, order = entitlements.aliases.pop(id, ""), entitlements.state.orders[id]
    return [_cancelled(at, alias, order.leaves, "It left the book")] if alias else []


def _to_holders(entitlements: Entitlements, id: str, event: Event, others: Sequence[Event]) -> Disclosure:
    return entitlements.tell(entitlements.entitled(id), event, others)


def accepted(entitlements: Entitlements, event: OrderAccepted) -> Disclosure:
    client = entitlements.state.members.get(event.client)
    for_maker = client is not None and client.role == "maker" and event.account == "market_maker"
    entitlements.may_pick_up.pop(event.id, None)
    entitlements.grant(event.id, event.owner, event.broker, event.client if for_maker else "")
    others = [_as_numbered(entitlements, event, event.at, event.qty, "cabinet")] if event.place == "cabinet" else []
    return _to_holders(entitlements, event.id, event, others)


def spread_order(entitlements: Entitlements, event: Any) -> Disclosure:
    """It is never in a book, so only its owner and its brokers hear of it. A new broker gets its whole history."""
    key = f"spread order {event.id}"
    if isinstance(event, SpreadOrderAccepted):
        entitlements.files.pop(key, None)
        entitlements.grant(event.id, event.owner, event.broker)
    elif isinstance(event, SpreadOrderPassed):
        entitlements.grant(event.id, event.broker)
    return entitlements.file(key, event, *entitlements.entitled(event.id))


def _into_the_book(entitlements: Entitlements, order: OrderRecord, at: Time, qty: int) -> list[Event]:
    gone = withdrawn(entitlements, order.id, at)
    shown = _as_numbered(entitlements, order, at, qty, "arriving")
    return [*gone, shown, OrderBooked(at=at, id=shown.id, qty=qty)]


def booked(entitlements: Entitlements, event: OrderBooked) -> Disclosure:
    return _to_holders(
        entitlements,
        event.id,
        event,
        _into_the_book(entitlements, entitlements.state.orders[event.id], event.at, event.qty),
    )


def order_history(order: OrderRecord, at: Time) -> tuple[OrderAccepted, OrderCaughtUp]:
    """An order's terms and what has become of it, for a member who learns of it after its entry."""
    terms = {name: getattr(order, name) for name in OrderAccepted.__struct_fields__}
    done = OrderCaughtUp(at=at, id=order.id, traded=order.traded, cancelled=order.cancelled, trades=tuple(order.trades))
    return replace(OrderAccepted(**terms), place="arriving", broker=""), done


def public_order_history(order: OrderRecord, at: Time) -> list[Event]:
    """The same without its private fields, such as the client and the give-up."""
    accepted, done = order_history(order, at)
    return [without_private(accepted), done]


def routed(entitlements: Entitlements, event: Routed) -> Disclosure:
    """An order that nobody holds is shown to every broker, until one picks it up."""
    order, others = entitlements.state.orders[event.id], withdrawn(entitlements, event.id, event.at)
    may_pick_up = entitlements.may_pick_up.pop(event.id, set())
    entitlements.entitled(event.id).difference_update(may_pick_up)
    first: dict[str, list[Event]] = {member: [OrderForgotten(at=event.at, id=event.id)] for member in may_pick_up}
    brokers = {name for name, member in entitlements.state.members.items() if member.role == "broker"}
    newcomers = ({event.broker} if event.broker else brokers) - entitlements.entitled(event.id)
    for member in newcomers:
        past = order_history(order, event.at) if event.broker else public_order_history(order, event.at)
        first[member] = [*first.get(member, ()), *others, *past]
    entitlements.grant(event.id, *newcomers)
    if not event.broker:
        entitlements.may_pick_up[event.id] = newcomers
    disclosure = _to_holders(entitlements, event.id, event, others).own
    return Disclosure(
        {member: [*first.get(member, ()), *disclosure.get(member, others)] for member in {*first, *disclosure}}, others
    )


def reopened(entitlements: Entitlements, event: OrderReopened) -> Disclosure:
    order, others = entitlements.state.orders[event.id], list[Event]()
    if order.place == "book":
        others = _into_the_book(entitlements, order, event.at, order.leaves + event.qty)
    return _to_holders(entitlements, event.id, event, others)


def fill_withdrawn(entitlements: Entitlements, event: FillWithdrawn) -> Disclosure:
    orders = entitlements.state.trades[event.trade].orders.values()
    return entitlements.tell({member for order in orders for member in entitlements.entitled(order.id)}, event)


def nearness(entitlements: Entitlements, event: NearnessChanged) -> Disclosure:
    return entitlements.tell(entitlements.state[Positions].served_by.get(event.holder, ()), event)


def replaced(entitlements: Entitlements, event: OrderReplaced) -> Disclosure:
    alias, order = entitlements.aliases.get(event.id), entitlements.state.orders[event.id]
    if alias and event.keeps_place:
        others: list[Event] = [_cancelled(event.at, alias, order.qty - event.qty, "It was reduced")]
    else:
        others = withdrawn(entitlements, event.id, event.at)
    return _to_holders(entitlements, event.id, event, others)


def cancelled(entitlements: Entitlements, event: OrderCancelled) -> Disclosure:
    if event.qty == entitlements.state.orders[event.id].leaves or event.id not in entitlements.aliases:
        others = withdrawn(entitlements, event.id, event.at)
    else:
        others = [_cancelled(event.at, entitlements.aliases[event.id], event.qty, "It was reduced")]
    return _to_holders(entitlements, event.id, event, others)
