"""Floor trades go out as crosses and multileg orders. Busts and corrections go both ways."""

from math import gcd

from msgspec.structs import replace

from terminal.floor.desks.venue.common import answer, differ, note_execution, print_trade, refusal_text, reject
from terminal.floor.desks.venue.instructions import instruct
from terminal.floor.desks.venue.orders import set_leaves, state_order
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.book.orders import FillWithdrawn, OrderReopened, Routed
from terminal.model.market import SIDES, opposite
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.trades import TradeAdjusted, TradeBusted, TradeConfirmed, Traded, TradeRefused
from terminal.model.venue import VENUE, ExecutionNoted, InstructionKind, VenueSays


def send_floor_trades(floor: Floor, trades: list[Traded]) -> None:
    spreads: dict[tuple[str, str], list[Traded]] = {}
    for trade in (each for each in trades if each.pending):
        side = trade.taker or "buy"
        party = trade.party(side)
        if trade.venue == "spread":
            spreads.setdefault((party.name, trade.party(opposite(side)).name), []).append(trade)
        else:
            terms = {"side": side, "qty": trade.qty, "price": trade.price, "party": party, "trades": (trade.id,)}
            kind: InstructionKind = "take" if trade.party(opposite(side)).member == VENUE else "cross"
            instruct(floor, kind, party.member, trade.series, tif="fok", **terms)
    for legs in spreads.values():
        party, units = legs[0].party(legs[0].taker or "buy"), gcd(*(leg.qty for leg in legs))
        net = sum(leg.price * leg.qty // units * (-1 if leg.taker == "sell" else 1) for leg in legs)
        ids = tuple(leg.id for leg in legs)
        instruct(floor, "spread", party.member, legs[0].series, qty=units, price=net, party=party, trades=ids)


def hear_floor_trade(floor: Floor, about: Instruction, says: VenueSays) -> None:
    """Each is sent all or none, so it stands once the venue has it filled."""
    event, trades = about.event, [floor.state.trades[id] for id in about.event.trades]
    named = trades if event.kind != "spread" else [each for each in trades if each.event.series == says.series]
    if says.kind == "fill" and named:
        note_execution(floor, event.ref, says, named[0].event.id, says.side or event.side)
    if says.complete:
        _filled(floor, about, trades, says)
    elif says.kind in ("rejected", "unsent", "not_found", "cancelled") or (says.kind == "status" and says.leaves == 0):
        _unfilled(floor, about, trades, says)


def _filled(floor: Floor, about: Instruction, trades: list[TradeRecord], says: VenueSays) -> None:
    event = about.event
    if about.standing == "confirmed":
        return
    answer(floor, about, "confirmed")
    for trade in trades:
        price = (says.average or says.price or trade.price) if event.kind != "spread" else trade.price
        if trade.status == "refused":
            id = reprint(floor, trade, trade.event.qty, price, freed=0)
            differ(
                floor,
                f"The venue filled {mention.trade(trade.event.id)} after we had it as refused. "
                f"{mention.trade(id)} books it.",
            )
        elif trade.status == "pending":
            floor.emit(TradeConfirmed(trade=trade.event.id))
            if price != trade.price:
                text = (
                    f"The venue filled {mention.trade(trade.event.id)} at {price_text(price)}, "
                    f"not {price_text(trade.price)}"
                )
                floor.emit(TradeAdjusted(trade=trade.event.id, price=price, why=floor.rules.why("live.venue", text)))
                differ(floor, f"{text}.")


def _unfilled(floor: Floor, about: Instruction, trades: list[TradeRecord], says: VenueSays) -> None:
    event = about.event
    if about.standing == "confirmed":
        differ(
            floor, f"The venue filled the {event.what}, and then said otherwise. {refusal_text(says)}. Ask the venue."
        )
    if not about.open:
        return
    if says.filled and event.kind == "spread":
        answer(floor, about, "unknown", f"The venue filled only {says.filled} of {event.qty}")
        differ(floor, f"The venue filled only {says.filled} of {event.qty} of the {event.what}. Ask the venue.")
        return
    reject(floor, about, says)
    for trade in trades:
        if trade.status == "pending":
            floor.emit(TradeRefused(trade=trade.event.id, reason=refusal_text(says)))
    if says.filled:
        id = reprint(floor, trades[0], says.filled, says.average or trades[0].price, freed=event.qty)
        differ(floor, f"The venue filled only {says.filled} of the {event.what}. {mention.trade(id)} books those.")
    elif says.kind == "not_found":
        differ(floor, f"The venue has no record of the {event.what}, so it does not stand. Tell the parties.")
    if event.kind != "spread":
        _hand_back(floor, trades[0], event.qty - (says.filled or 0), refusal_text(says))


def _hand_back(floor: Floor, trade: TradeRecord, qty: int, reason: str) -> None:
    """The order that a broker took into the crowd is still to be done."""
    state, side = floor.state, trade.event.taker or "buy"
    order, broker = trade.orders.get(side), trade.event.party(side).member
    if order is None or state.orders.by_id.get(order.id) is not order or trade.status != "refused" or qty <= 0:
        return
    if order.place in ("crowd", "handheld") and state.members[broker].role == "broker" and not state.closed:
        floor.emit(FillWithdrawn(trade=trade.event.id))
        if order.cancelled == qty:  # or else its owner has since cancelled what was left
            floor.emit(OrderReopened(id=order.id, qty=qty))
            why = floor.rules.why("live.venue", f"{mention.trade(trade.event.id)} does not stand. {reason}")
            floor.emit(Routed(id=order.id, qty=order.leaves, broker=broker, why=why))


def reprint(floor: Floor, trade: TradeRecord, qty: int, price: Price, *, freed: int, without: str = "") -> str:
    """The venue's version of a trade that no longer stands. It takes over every execution but `without`."""
    event, parties = trade.event, {}
    floor.emit(FillWithdrawn(trade=event.id))
    for side, name in zip(SIDES, ("buying", "selling"), strict=True):
        party = event.party(side)
        today = party.order and floor.state.orders.by_id.get(party.order) is trade.orders[side]
        parties[name] = replace(party, quote=False, order=party.order if today else "")
    id = print_trade(floor, replace(event, qty=qty, price=price, **parties), freed=freed)
    for noted in floor.state[VenueLedger].of_trade.get(event.id, ()):
        if noted.exec_id != without:
            floor.emit(replace(noted, trade=id))
    return id


def hear_ruling(floor: Floor, about: Instruction, says: VenueSays) -> None:
    """The answer to a bust or an adjustment by one of our officials."""
    event, trade = about.event, floor.state.trades[about.event.trades[0]]
    if says.kind == "accepted" and about.standing != "confirmed" and event.why:
        answer(floor, about, "confirmed")
        _amend(floor, trade, event.price if event.kind == "adjust" else None, event.why)
    elif says.kind in ("rejected", "unsent", "not_found") and about.open:
        reject(floor, about, says)
        differ(floor, f"The {event.what} was ruled here, but the trade stands as it was. {refusal_text(says)}.")


def _amend(floor: Floor, trade: TradeRecord, price: Price | None, why: Why) -> None:
    if trade.stands and price is None:
        floor.emit(TradeBusted(trade=trade.event.id, why=why))
    elif trade.stands and price is not None and price != trade.price:
        floor.emit(TradeAdjusted(trade=trade.event.id, price=price, why=why))


def hear_correction(floor: Floor, says: VenueSays) -> None:
    venue, busted = floor.state[VenueLedger], says.kind == "bust"
    ref = venue.first_ref(says.ref)
    known = venue.executions.get(says.corrects, [])
    ours = ref in venue.instructions and venue.instructions[ref].event.kind not in ("bust", "adjust")
    noted = next((each for each in reversed(known) if each.ref == ref or not ours), None)
    if noted is None:
        act = "busted" if busted else "corrected"
        differ(floor, f"The venue {act} execution {says.corrects} of {says.ref}, which is not booked here by that id.")
        return
    trade = floor.state.trades[noted.trade]
    if not trade.stands:
        return
    event = trade.event
    qty, price = _corrected(trade, noted, says, whole=_is_whole(floor, noted))
    why = _ruling(floor, event.id, price if qty else None) or _venues_own(floor, trade, qty, price, says.text)
    working, old = venue.orders.get(noted.ref), event.qty * trade.price
    _amend(floor, trade, price if qty == event.qty else None, why)
    resized = qty not in (0, event.qty)
    id = reprint(floor, trade, qty, price, freed=event.qty, without=noted.exec_id) if resized else event.id
    if not busted:
        note_execution(floor, noted.ref, replace(says, qty=says.qty or noted.qty), id, noted.side)
    if working:
        was = working.at_venue
        # Venues differ on whether a bust comes off the order's filled size.
        filled = was.filled if says.filled == was.filled else was.filled + qty - event.qty
        leaves = max(0, was.leaves - max(0, qty - event.qty))
        value, inferred_in = (
            was.value + qty * price - old,
            [id if each == event.id else each for each in was.inferred_in],
        )
        state_order(floor, working, filled=filled, leaves=leaves, value=value, inferred_in=tuple(inferred_in))
        if qty != event.qty and says.leaves is not None and says.leaves != leaves:
            floor.emit(FillWithdrawn(trade=event.id))
            set_leaves(floor, working, says.leaves, why.text)


def _is_whole(floor: Floor, noted: ExecutionNoted) -> bool:
    """Each side of a cross is the whole trade, so the second side's correction only repeats the first's."""
    about = floor.state[VenueLedger].instructions.get(noted.ref)
    return about is not None and about.event.kind == "cross"


def _corrected(trade: TradeRecord, noted: ExecutionNoted, says: VenueSays, *, whole: bool) -> tuple[int, Price]:
    """The trade's new size and price. One with the venue's book may be several executions, of which this is one."""
    qty, price = (0, ZERO) if says.kind == "bust" else (says.qty or noted.qty, says.price or noted.price)
    others = trade.event.qty - noted.qty
    if whole or others <= 0:
        return qty, price or trade.price
    value = trade.event.qty * trade.price - noted.qty * noted.price + qty * price
    return others + qty, nearest(value, others + qty)


def _ruling(floor: Floor, trade: str, price: Price | None) -> Why | None:
    """Our official's reasons, where this is the venue carrying out that ruling."""
    for each in list(floor.state[VenueLedger].open.values()):
        event = each.event
        same = event.kind == "bust" if price is None else (event.kind, event.price) == ("adjust", price)
        if same and event.trades == (trade,):
            answer(floor, each, "confirmed")
            return event.why
    return None


def _venues_own(floor: Floor, trade: TradeRecord, qty: int, price: Price, text: str) -> Why:
    event = trade.event
    act = (
        f"corrected {mention.trade(event.id)} to {qty} at {price_text(price)}"
        if qty
        else f"busted {mention.trade(event.id)}"
    )
    why = floor.rules.why("live.venue", f"The venue {act}. {text}".strip())
    if (qty, price) != (event.qty, trade.price):
        who = next((party.member for party in (event.buying, event.selling) if party.order), event.buying.member)
        floor.alert(why, who=who, series=event.series, trade=event.id, urgency="urgent")
    return why
