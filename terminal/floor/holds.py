"""The one answer to "what holds this order": work in progress that has a claim on its contracts.

Held contracts cannot be worked another way. The order's owner may still cancel it, which ends the work.
"""

from typing import Literal

from msgspec import Struct

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.crosses import Crosses
from terminal.floor.ledgers.crowd.outcry import Assignments
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrderRecord, SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why

HoldKind = Literal["sizequote", "cross", "agreed", "assignment", "linkage", "stock_leg", "transfer"]
AnyOrder = OrderRecord | SpreadOrderRecord


class Hold(Struct, frozen=True):
    kind: HoldKind
    id: str  # of the request, cross or package that holds it
    qty: int
    why: Why  # and what frees it


def on_order(state: FloorState, id: str, *, but: tuple[HoldKind, ...] = ()) -> list[Hold]:
    """`but` leaves out the kinds that the caller's own work completes."""
    why, found = state.rules.why, []
    if sizequote := state[SizeQuotes].working(id):
        asked = sizequote.request
        text = f"{mention.order(id)} is in SizeQuote {mention.case(asked.id)}: finish or cancel that first"
        found.append(Hold("sizequote", asked.id, asked.qty, why("deck.hold", text)))
    for shown in state[Crosses].exposed.values():
        if id in (shown.order, shown.contra):
            text = (
                f"{mention.order(id)} is in the electronic cross {mention.case(shown.id)}: wait until its exposure ends"
            )
            found.append(Hold("cross", shown.id, shown.qty, why("crosses.exposure", text)))
    for agreed, qty in state[Spreads].held_for(id):
        text = f"{qty:,} of {mention.order(id)} are agreed as {mention.case(agreed.id)}, whose options have not printed"
        found.append(Hold("stock_leg", agreed.id, qty, why("spreads.stock_first", text)))
    if (entry := state[Deck].by_id.get(id) or state[SpreadOrders].by_id.get(id)) and entry.agreed:
        text = f"{entry.agreed.qty:,} of {mention.order(id)} are agreed in the crowd: report them first"
        found.append(Hold("agreed", id, entry.agreed.qty, why("deck.report_within", text)))
    for request in (each.request for each in state[Assignments].open.values()):
        if request.order == id:
            text = f"{mention.order(id)} is waiting for an official to assign contracts"
            found.append(Hold("assignment", request.id, request.qty, why("outcry.assigned", text)))
    if out := state[Linkage].out_for(id):
        text = (
            f"P/A Order {mention.case(out.sent.id)} is out for {out.sent.qty:,} of {mention.order(id)}: "
            f"wait for {out.sent.exchange}'s answer"
        )
        found.append(Hold("linkage", out.sent.id, out.sent.qty, why("linkage.whole", text)))
    return [hold for hold in found if hold.kind not in but]


def free(state: FloorState, order: AnyOrder, *, but: tuple[HoldKind, ...] = ()) -> int:
    """How many of its contracts nothing holds."""
    return max(order.leaves - sum(hold.qty for hold in on_order(state, order.id, but=but)), 0)


def check_whole(state: FloorState, order: AnyOrder, qty: int, way: str = "") -> None:
    """An all-or-none order holds its own contracts together. `way` names a path that could fill only some."""
    if order.all_or_none and qty < order.leaves:
        text = f"{mention.order(order.id)} is all or none, " + (
            f"and {way} could fill it in part" if way else f"so it trades {order.leaves:,} at once, not {qty:,}"
        )
        raise state.rules.refusal("instructions.all_or_none", text, "qty")


def check_free(
    state: FloorState, order: AnyOrder, qty: int | None = None, *, but: tuple[HoldKind, ...] = (), field: str = "id"
) -> None:
    """That many contracts are free to trade, or with no `qty` the whole order."""
    if qty is not None:
        check_whole(state, order, qty)
    found = on_order(state, order.id, but=but)
    if found and (qty is None or qty > free(state, order, but=but)):
        raise Refusal(found[0].why, field)


def orders_of(state: FloorState, who: str) -> list[str]:
    """The live orders, of either kind, that a member owns or holds."""
    single = [order.id for order in state.orders.live.values() if who in (order.owner, order.broker)]
    return single + [order.id for order in state[SpreadOrders].live() if who in (order.entered.owner, order.broker)]


def on_member(state: FloorState, who: str) -> list[Hold]:
    """Trades that bind a member, or are about to, and have not printed. They have no order behind them yet."""
    why, found = state.rules.why, []
    for agreed in (each.agreed for each in state[Spreads].held.values()):
        if who in agreed.parties:
            text = f"{mention.member(who)} is a party to {mention.case(agreed.id)}, whose options have not printed"
            found.append(Hold("stock_leg", agreed.id, agreed.qty, why("spreads.stock_first", text)))
    for id, transfer in state[Transfers].open.items():
        if transfer.takers and who in (transfer.offer.by, *transfer.takers):
            text = f"{mention.member(who)} is a party to {mention.order(id)}, which is accepted and has not printed"
            found.append(
                Hold("transfer", id, sum(leg.qty for leg in transfer.offer.legs), why("transfers.accept", text))
            )
    for order in state[Linkage].open.values():
        sent = order.sent
        if sent.member == who and (order.held or not order.timed_out):
            text = f"{mention.member(who)}'s Linkage Order {mention.case(sent.id)} may still be filled"
            found.append(Hold("linkage", sent.id, sent.qty, why("linkage.response", text)))
    return found
