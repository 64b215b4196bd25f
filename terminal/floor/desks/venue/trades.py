"""Floor trades go out as crosses and multileg orders. What the venue fills is booked as it filled it."""

from math import gcd

from msgspec.structs import replace

from terminal.floor.desks.venue.common import (
    acknowledge,
    answer,
    averages_differ,
    differ,
    note_execution,
    print_trade,
    refusal_text,
    reject,
)
from terminal.floor.desks.venue.instructions import instruct
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.model import mention
from terminal.model.book.orders import FillWithdrawn, OrderReopened, Routed, limit_text
from terminal.model.market import SIDES, opposite
from terminal.model.price import ZERO, Price, nearest, price_text
from terminal.model.trades import Party, TradeAdjusted, TradeBusted, TradeConfirmed, Traded, TradeRefused
from terminal.model.venue import ENDED, VENUE, ExecutionNoted, InstructionKind, VenueSays


def send_floor_trades(floor: Floor, trades: list[Traded]) -> None:
    spreads: dict[tuple[str, str], list[Traded]] = {}
    for trade in (each for each in trades if each.pending):
        side = trade.taker or "buy"
        party = trade.party(side)
        if trade.venue == "spread":
            spreads.setdefault((party.name, trade.party(opposite(side)).name), []).append(trade)
        elif whole := _spread_order(floor, party):  # its legs take the venue's book together, or not at all
            spreads.setdefault((whole, VENUE), []).append(trade)
        else:
            _send_one(floor, trade)
    for legs in spreads.values():
        if len(legs) == 1:  # one option, tied to stock
            _send_one(floor, legs[0])
            continue
        party, units = legs[0].party(legs[0].taker or "buy"), gcd(*(leg.qty for leg in legs))
        net = sum(leg.price * leg.qty // units * (-1 if leg.taker == "sell" else 1) for leg in legs)
        ids = tuple(leg.id for leg in legs)
        instruct(floor, "spread", party.member, legs[0].series, qty=units, price=net, party=party, trades=ids)


def _spread_order(floor: Floor, party: Party) -> str:
    order = floor.state.orders.by_id.get(party.order)
    return order.spread if order else ""


def _send_one(floor: Floor, trade: Traded) -> None:
    side = trade.taker or "buy"
    party = trade.party(side)
    terms = {"side": side, "qty": trade.qty, "price": trade.price, "party": party, "trades": (trade.id,)}
    kind: InstructionKind = "take" if trade.party(opposite(side)).member == VENUE else "cross"
    instruct(floor, kind, party.member, trade.series, tif="fok", **terms)


def hear_floor_trade(floor: Floor, about: Instruction, says: VenueSays) -> None:
    """Each is sent all or none, so it stands once the venue has it filled."""
    filled = _fill(floor, about, says) if says.kind == "fill" else None
    if says.status == "filled":
        _complete(floor, about, says, filled)
    elif says.kind in ("rejected", "unsent", "not_found", "cancelled") or says.status in ENDED:
        _unfilled(floor, about, says)
    elif filled and about.standing == "confirmed":
        _true_up(floor, filled, final=False)
    elif says.kind != "fill":
        acknowledge(floor, about)
    if says.kind == "status" and not about.open:
        _compare(floor, about, says)


def _trades(floor: Floor, about: Instruction) -> list[TradeRecord]:
    return [floor.state.trades[id] for id in about.trades]


def _executions(floor: Floor, trade: TradeRecord) -> list[list[ExecutionNoted]]:
    """By side, the better reported first. Each side of a cross is the whole trade."""
    noted = [each for each in floor.state[VenueLedger].of_trade.get(trade.event.id, ()) if each.qty]
    return sorted(([each for each in noted if each.side == side] for side in SIDES), key=_size, reverse=True)


def _size(executions: list[ExecutionNoted]) -> int:
    return sum(each.qty for each in executions)


def _fill(floor: Floor, about: Instruction, says: VenueSays) -> TradeRecord | None:
    """Ties a fill to the trade that it is part of, and returns that. One that fits none is booked by itself."""
    assert says.price is not None
    event = about.event
    if event.kind == "spread" and not says.series:
        note_execution(floor, event.ref, replace(says, qty=0), event.trades[0], event.side)
        if abs(says.price) != abs(event.price or 0):
            prices = f"{price_text(says.price)} net, not {price_text(event.price or ZERO)}"
            differ(floor, f"The venue filled the {event.marked_what} at {prices}. Check each leg's price.")
        return None
    trades = [each for each in _trades(floor, about) if says.series in ("", each.event.series)]
    if not trades:
        differ(
            floor, f"The venue filled {says.qty} {says.series} as part of the {event.marked_what}. It is not booked."
        )
        return None
    side = says.side if event.kind == "cross" and says.side else trades[0].event.taker or "buy"

    def room(trade: TradeRecord) -> int:
        noted = floor.state[VenueLedger].of_trade.get(trade.event.id, [])
        return trade.event.qty - _size([each for each in noted if each.side == side]) if trade.stands else 0

    fitting = (each for each in trades if (room(each), each.price) == (says.qty, says.price))
    if trade := next(fitting, None) or next((each for each in trades if room(each) > 0), None):
        note_execution(floor, event.ref, says, trade.event.id, side)
        return trade
    if not trades[0].stands:
        floor.emit(FillWithdrawn(trade=trades[0].event.id))
    id = _copy(floor, trades[0], says.qty, says.price, freed=0)
    note_execution(floor, event.ref, says, id, side)
    had = "refused" if about.standing == "rejected" else "complete"
    differ(
        floor,
        f"The venue filled {says.qty} of the {event.marked_what} after we had it as {had}. "
        f"{mention.trade(id)} books them.",
    )
    return None


def _complete(floor: Floor, about: Instruction, says: VenueSays, filled: TradeRecord | None) -> None:
    event, first = about.event, about.standing != "confirmed"
    answer(floor, about, "confirmed")
    for trade in _trades(floor, about) if first else [filled] if filled else []:
        average = says.average if event.kind != "spread" and first else None
        if trade.status == "refused":
            same = (each for each in _trades(floor, about) if each.stands and each.event.series == trade.event.series)
            short = trade.event.qty - sum(each.event.qty for each in same)
            if short > 0 and not (says.kind == "fill" and says.series):  # a leg's own fill books that leg
                id = reprint(floor, trade, short, average or trade.price, freed=0)
                _tie(floor, about, id)
                late = f"The venue filled {mention.trade(trade.event.id)} after we had it as refused"
                differ(floor, f"{late}. {mention.trade(id)} books it.")
            continue
        # A total above the fills that we saw means that some were missed, and not that the trade is smaller.
        final = trade is filled and (says.filled or 0) <= _size(_executions(floor, trade)[0])
        if not _true_up(floor, trade, final=final) and average and trade.stands:
            _reprice(floor, trade, average)
        if trade.status == "pending":
            floor.emit(TradeConfirmed(trade=trade.event.id))


def _true_up(floor: Floor, trade: TradeRecord, *, final: bool) -> bool:
    """Makes a trade agree with its executions, unless more are to come."""
    executions, others = _executions(floor, trade)
    size, prices = _size(executions), {each.price for each in executions}
    if not trade.stands or not size or (size < trade.event.qty and not final):
        return False
    if _size(others) == size and {each.price for each in others} != prices:
        differ(
            floor,
            f"The venue filled the two sides of {mention.trade(trade.event.id)} at different prices. Ask the venue.",
        )
    if size == trade.event.qty and len(prices) == 1:
        _reprice(floor, trade, prices.pop())
        return True
    fills = ", ".join(f"{each.qty} at {price_text(each.price)}" for each in executions)
    ours = f"{trade.event.qty} at {price_text(trade.price)}"
    text = f"The venue filled {mention.trade(trade.event.id)} as {fills}, not {ours}"
    if trade.status == "pending":
        floor.emit(TradeRefused(trade=trade.event.id, reason=text))
    else:
        floor.emit(TradeBusted(trade=trade.event.id, why=floor.rules.why("live.venue", text)))
    differ(floor, f"{text}. Booked as {', '.join(_split(floor, trade))}.")
    return True


def _reprice(floor: Floor, trade: TradeRecord, price: Price) -> None:
    if price != trade.price:
        text = f"The venue filled {mention.trade(trade.event.id)} at {price_text(price)}, not {price_text(trade.price)}"
        floor.emit(TradeAdjusted(trade=trade.event.id, price=price, why=floor.rules.why("live.venue", text)))
        differ(floor, f"{text}.")


def _split(floor: Floor, trade: TradeRecord) -> list[str]:
    """A trade for each execution, in place of one that no longer stands."""
    executions, others = _executions(floor, trade)
    floor.emit(FillWithdrawn(trade=trade.event.id))
    ids: list[str] = []
    freed = trade.event.qty
    for each in executions:
        ids.append(_copy(floor, trade, each.qty, each.price, freed=freed))
        freed = max(0, freed - each.qty)
        floor.emit(replace(each, trade=ids[-1]))
    for each, id in zip(others, ids, strict=False):
        floor.emit(replace(each, trade=id))
    return ids


def _tie(floor: Floor, about: Instruction, trade: str) -> None:
    floor.emit(ExecutionNoted(ref=about.event.ref, exec_id="", trade=trade, side=about.event.side, qty=0, price=ZERO))


def _unfilled(floor: Floor, about: Instruction, says: VenueSays) -> None:
    event, trades = about.event, _trades(floor, about)
    # A status is compared figure by figure, and a venue may have forgotten what it filled.
    asked = says.kind == "status" or (says.kind == "not_found" and event.ref in floor.state[VenueLedger].fills)
    if about.standing == "confirmed" and not asked and any(each.stands for each in trades):
        text = (
            f"The venue filled the {event.marked_what}, and then said otherwise. {refusal_text(says)}. Ask the venue."
        )
        differ(floor, text)
    if not about.open:
        return
    reject(floor, about, says)
    booked = []
    for trade in (each for each in trades if each.status == "pending"):
        floor.emit(TradeRefused(trade=trade.event.id, reason=refusal_text(says)))
        seen = _size(_executions(floor, trade)[0])
        booked += _split(floor, trade) if seen else []
        if (unseen := min(says.filled or 0, event.qty) * trade.event.qty // event.qty - seen) > 0:
            price = says.average if says.average and event.kind != "spread" else trade.price
            floor.emit(FillWithdrawn(trade=trade.event.id))
            booked.append(_copy(floor, trade, unseen, price, freed=unseen))
            _tie(floor, about, booked[-1])
    if booked:
        differ(floor, f"The venue filled only part of the {event.marked_what}. Booked as {', '.join(booked)}.")
    elif says.kind == "not_found":
        differ(floor, f"The venue has no record of the {event.marked_what}, so it does not stand. Tell the parties.")
    if event.kind != "spread" and trades[0].event.venue != "spread":  # a spread order's own desk takes it back
        done = sum(floor.state.trades[id].event.qty for id in booked)
        _hand_back(floor, trades[0], event.qty - done, refusal_text(says))


def _compare(floor: Floor, about: Instruction, says: VenueSays) -> None:
    trades = _trades(floor, about)
    if about.event.kind == "spread":  # its status gives no legs, so it shows only whether it was filled
        if says.filled == 0 and any(each.stands for each in trades):
            differ(floor, f"The venue has none of the {about.event.marked_what} filled, and we do. Ask the venue.")
        return
    qty = sum(each.event.qty for each in trades if each.stands)
    value = sum((each.event.qty * each.price for each in trades if each.stands), ZERO)
    ruled = any(each.status == "busted" or (each.stands and each.note) for each in trades)
    if ruled and says.filled == about.event.qty:  # many venues leave a bust or an adjustment out of an order's totals
        return
    if says.filled not in (None, qty) or averages_differ(says.average, value, qty):
        ours = f"{qty} at {price_text(nearest(value, qty))}" if qty else "none"
        theirs = f"{says.filled} at {limit_text(says.average)}" if says.filled else "none"
        differ(
            floor, f"The venue has {theirs} of the {about.event.marked_what} filled, and we have {ours}. Ask the venue."
        )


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


def _copy(floor: Floor, trade: TradeRecord, qty: int, price: Price, *, freed: int) -> str:
    event, parties = trade.event, {}
    for side, name in zip(SIDES, ("buying", "selling"), strict=True):
        party = event.party(side)
        today = party.order and floor.state.orders.by_id.get(party.order) is trade.orders[side]
        parties[name] = replace(party, quote=False, order=party.order if today else "")
    return print_trade(floor, replace(event, qty=qty, price=price, **parties), freed=freed)


def reprint(
    floor: Floor, trade: TradeRecord, qty: int, price: Price, *, freed: int, without: ExecutionNoted | None = None
) -> str:
    """The venue's version of a trade that no longer stands. It takes over every execution but `without`."""
    floor.emit(FillWithdrawn(trade=trade.event.id))
    id = _copy(floor, trade, qty, price, freed=freed)
    for noted in floor.state[VenueLedger].of_trade.get(trade.event.id, ()):
        if noted is not without:
            floor.emit(replace(noted, trade=id))
    return id
