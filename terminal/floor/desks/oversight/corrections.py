"""What the desks that correct a trade share: who its parties are, and how it is adjusted or busted."""

from collections.abc import Collection

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.market import SIDES, Side, better_for, opposite
from terminal.model.members import FIRM
from terminal.model.price import Price, price_text


def our_trade(state: FloorState, id: str) -> TradeRecord:
    """A standing trade that this exchange may rule on."""
    trade = checks.standing_trade(state, id)
    event = trade.event
    if not event.made_here:
        exchange = event.party(opposite(event.taker or "buy")).name
        raise state.rules.refusal("errors.ours", f"{id} was made on {exchange}: take it up with that exchange", "trade")
    return trade


def sides_of(trade: TradeRecord, member: str) -> tuple[Side, ...]:
    return tuple(side for side in SIDES if member in trade.members(side))


def party_sides(state: FloorState, trade: TradeRecord, member: str, code: str, field: str = "by") -> tuple[Side, ...]:
    if not (sides := sides_of(trade, member)):
        raise state.rules.refusal(
            code, f"{member[:40] or 'Nobody'} is not a party to {mention.trade(trade.event.id)}", field
        )
    return sides


def own_side(trade: TradeRecord, member: str) -> Side | None:
    """The one side that is for the member's own firm."""
    own = []
    for side in sides_of(trade, member):
        party = trade.event.party(side)
        order = trade.orders.get(side)
        if party.account != "customer" and (party.name == FIRM or order is None or order.owner == member):
            own.append(side)
    return own[0] if len(own) == 1 else None


def acting_side(
    state: FloorState, trade: TradeRecord, member: str, named: Side | None, otherwise: Side, field: str = "by"
) -> Side:
    """A member who stands for both sides acts for one at a time: the one named, or else its own firm's."""
    sides = party_sides(state, trade, member, "errors.party", field)
    if named and named not in sides:
        text = (
            f"{mention.member(member)} is not the {'buyer' if named == 'buy' else 'seller'} "
            f"in {mention.trade(trade.event.id)}"
        )
        raise state.rules.refusal("errors.one_side", text, "side")
    return named or (sides[0] if len(sides) == 1 else own_side(trade, member) or otherwise)


def bust_took(state: FloorState, trade: TradeRecord) -> bool:
    """For a trade that was ruled busted. A live venue may have refused that, or have yet to answer."""
    asked = (each.event for each in state[VenueLedger].open.values())
    return not trade.stands or any(event.kind == "bust" and trade.event.id in event.trades for event in asked)


def correct(floor: Floor, trade: TradeRecord, price: Price | None, why: Why) -> None:
    """Adjust the trade to `price`, or with None bust it."""
    if price is None:
        floor.matcher.bust(trade.event.id, why)
    else:
        floor.matcher.adjust(trade.event.id, price, why)


def alert_beyond_limits(
    floor: Floor, trade: TradeRecord, price: Price, cause: str, accepted_by: Collection[str] = ()
) -> None:
    """An order made from a crowd ticket has the trade's price for its limit, so it tells nothing."""
    for side, order in trade.orders.items():
        limit = order.price if order.account == "customer" and order.place != "crowd" else None
        if limit and better_for(side, limit, price) and order.owner not in accepted_by:
            text = (
                f"{cause} on {mention.trade(trade.event.id)} sets {price_text(price)}, "
                f"beyond {mention.order(order.id)}'s limit of {price_text(limit)}: "
                "its customer has not accepted that price"
            )
            floor.alert(floor.rules.why("disputes.limit", text), series=order.series, trade=trade.event.id)
