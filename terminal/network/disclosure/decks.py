"""An order is told to its owner and to each broker who has held it.

Everyone else sees it only while it rests in a book: under a number, with what priority depends on and no more.
"""

from collections.abc import Sequence

from msgspec.structs import replace

from terminal.floor.ledgers.orders import OrderRecord
from terminal.floor.ledgers.positions import Positions
from terminal.model.base import Event
from terminal.model.orders import (
    FillWithdrawn,
    OrderAccepted,
    OrderBooked,
    OrderCancelled,
    OrderReopened,
    OrderReplaced,
    Place,
    Routed,
)
from terminal.model.positions import NearnessChanged
from terminal.model.withheld import UNDISCLOSED, OrderCaughtUp, OrderForgotten
from terminal.network.disclosure.secrets import Secrets, Told


def _shown(secrets: Secrets, order: OrderAccepted | OrderRecord, at: int, qty: int, place: Place) -> OrderAccepted:
    return OrderAccepted(
        at=at,
        id=secrets.new_alias(order.id),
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


def withdrawn(secrets: Secrets, id: str, at: int) -> list[Event]:
    """It leaves the book, and nobody else learns where to."""
    alias, order = secrets.aliases.pop(id, ""), secrets.state.orders[id]
    return [OrderCancelled(at=at, id=alias, qty=order.leaves, reason="It left the book")] if alias else []


def _told(secrets: Secrets, id: str, event: Event, others: Sequence[Event]) -> Told:
    return secrets.tell(secrets.knowers(id), event, others)


def accepted(secrets: Secrets, event: OrderAccepted) -> Told:
    client = secrets.state.members.get(event.client)
    for_maker = client is not None and client.role == "maker" and event.account == "market_maker"
    secrets.onlookers.pop(event.id, None)
    secrets.confide(event.id, event.owner, event.client if for_maker else "")
    others = [_shown(secrets, event, event.at, event.qty, "cabinet")] if event.place == "cabinet" else []
    return _told(secrets, event.id, event, others)


def _into_the_book(secrets: Secrets, order: OrderRecord, at: int, qty: int) -> list[Event]:
    gone = withdrawn(secrets, order.id, at)
    shown = _shown(secrets, order, at, qty, "arriving")
    return [*gone, shown, OrderBooked(at=at, id=shown.id, qty=qty)]


def booked(secrets: Secrets, event: OrderBooked) -> Told:
    return _told(secrets, event.id, event, _into_the_book(secrets, secrets.state.orders[event.id], event.at, event.qty))


def so_far(order: OrderRecord, at: int) -> tuple[OrderAccepted, OrderCaughtUp]:
    """For a member whom the order reaches late."""
    terms = {name: getattr(order, name) for name in OrderAccepted.__struct_fields__}
    done = OrderCaughtUp(at=at, id=order.id, traded=order.traded, cancelled=order.cancelled, trades=tuple(order.trades))
    return replace(OrderAccepted(**terms), place="arriving"), done


def glimpse(order: OrderRecord, at: int) -> list[Event]:
    """The same, for one who has no need of its client or give-up."""
    accepted, done = so_far(order, at)
    return [replace(accepted, client="", give_up=""), done]


def routed(secrets: Secrets, event: Routed) -> Told:
    """An order that nobody holds is shown to every broker, until one picks it up."""
    order, others = secrets.state.orders[event.id], withdrawn(secrets, event.id, event.at)
    onlookers = secrets.onlookers.pop(event.id, set())
    secrets.knowers(event.id).difference_update(onlookers)
    first: dict[str, list[Event]] = {member: [OrderForgotten(at=event.at, id=event.id)] for member in onlookers}
    brokers = {name for name, member in secrets.state.members.items() if member.role == "broker"}
    newcomers = ({event.broker} if event.broker else brokers) - secrets.knowers(event.id)
    for member in newcomers:
        past = so_far(order, event.at) if event.broker else glimpse(order, event.at)
        first[member] = [*first.get(member, ()), *others, *past]
    secrets.confide(event.id, *newcomers)
    if not event.broker:
        secrets.onlookers[event.id] = newcomers
    told = _told(secrets, event.id, event, others).own
    return Told({member: [*first.get(member, ()), *told.get(member, others)] for member in {*first, *told}}, others)


def reopened(secrets: Secrets, event: OrderReopened) -> Told:
    order, others = secrets.state.orders[event.id], list[Event]()
    if order.place == "book":
        others = _into_the_book(secrets, order, event.at, order.leaves + event.qty)
    return _told(secrets, event.id, event, others)


def fill_withdrawn(secrets: Secrets, event: FillWithdrawn) -> Told:
    orders = secrets.state.trades[event.trade].orders.values()
    return secrets.tell({member for order in orders for member in secrets.knowers(order.id)}, event)


def nearness(secrets: Secrets, event: NearnessChanged) -> Told:
    return secrets.tell(secrets.state[Positions].served_by.get(event.holder, ()), event)


def replaced(secrets: Secrets, event: OrderReplaced) -> Told:
    alias, order = secrets.aliases.get(event.id), secrets.state.orders[event.id]
    if alias and event.keeps_place:
        others: list[Event] = [
            OrderCancelled(at=event.at, id=alias, qty=order.qty - event.qty, reason="It was reduced")
        ]
    else:
        others = withdrawn(secrets, event.id, event.at)
    return _told(secrets, event.id, event, others)


def cancelled(secrets: Secrets, event: OrderCancelled) -> Told:
    if event.qty == secrets.state.orders[event.id].leaves or event.id not in secrets.aliases:
        others = withdrawn(secrets, event.id, event.at)
    else:
        others = [OrderCancelled(at=event.at, id=secrets.aliases[event.id], qty=event.qty, reason="It was reduced")]
    return _told(secrets, event.id, event, others)
