"""A busted trade stays busted. To reinstate it, or give it other terms, a ruling prints a new one in its place."""

from msgspec.structs import replace

from terminal.floor import gate
from terminal.floor.desks.crowd.tickets import spare_id, voice_party
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.broker.positions import Positions
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.book.orders import OrderAccepted
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.broker.positions import Holder
from terminal.model.market import SIDES, Side, opposite
from terminal.model.members import FEED, FIRM
from terminal.model.oversight.disputes import Piece
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.trades import Party, Traded


def obstacle(state: FloorState, trade: TradeRecord) -> Why | None:
    """Why nothing can be printed in this trade's place, and what to do instead."""
    event = trade.event
    if state.opened.mode == "live":
        text = f"Only the venue can enter {mention.trade(event.id)} again: ask it to, or have the parties cross it anew"
    elif event.series not in state.books:
        text = (
            f"The series has expired, so {mention.trade(event.id)} cannot be entered again: "
            "the parties must settle it in money"
        )
    elif why := gate.obstacle(state, event.series, "ruling", *sorted(trade.members("buy") | trade.members("sell"))):
        text = f"{why.marked}. {mention.trade(event.id)} cannot be entered again: the parties must settle it in money"
    else:
        return None
    return state.rules.why("corrections.reprint", text)


def reprint(floor: Floor, trade: TradeRecord, piece: Piece, why: Why) -> str:
    """Returns the new trade's id. Its market is left out, so that it counts as no sale and trades through nothing."""
    event, side = trade.event, trade.event.taker or "buy"
    bare = why.saying(f"By a ruling, in place of {mention.trade(event.id)}")  # the whole floor can read it
    taker, contra = (_party(floor, trade, each, piece, bare) for each in (side, opposite(side)))
    id = floor.trade(
        event.series, piece.price, piece.qty, side, taker, contra, "ruling", UNKNOWN_MARKET, event.official
    )
    floor.emit(TradeReprinted(trade=id, original=event.id))
    return id


def reprints_text(state: FloorState, trade: TradeRecord) -> str:
    return ", ".join(each.event.id for each in state[Reprints].of(trade))


def _party(floor: Floor, trade: TradeRecord, side: Side, piece: Piece, why: Why) -> Party:
    """An order gets a copy to fill, so that the same account holds the contracts, on whatever day."""
    state, party, order = floor.state, trade.event.party(side), trade.orders.get(side)
    if piece.to and piece.side == side:
        return voice_party(state, piece.to, why)
    if party.why and party.why.code == "linkage.principal":  # which the quarter's Linkage volume goes by
        why = party.why
    holder = state[Positions].by_trade[trade.event.id][SIDES.index(side)].holder
    if order is None and holder == Holder(party.member, party.account):
        name = party.name if party.name == FIRM or party.member == FEED else party.member
        return replace(party, name=name, quote=False, why=why)
    id = spare_id(state, f"{party.name[:40]}-{state.next_id('T', Traded)}")
    copy = OrderAccepted(
        id=id,
        owner=order.owner if order else holder.member,
        series=trade.event.series,
        side=side,
        qty=piece.qty,
        account=party.account,
        price=piece.price,
        position=party.position,
        place="crowd",
        give_up=order.give_up if order else "",
        client=order.client if order else holder.client,
        cmta=order.cmta if order else "",
        spread=order.spread if order else "",
        broker=party.member if order and order.spread else "",
    )
    floor.emit(copy)
    if party.member != copy.owner and not copy.spread:
        floor.matcher.route(floor.state.orders[id], party.member, why)
    return replace(party, name=id, order=id, why=why)
