"""Rule 6.67(d): an official confirms and ends an outage, and brokers then enter their paper as-of."""

from terminal.floor import checks, gate, holds
from terminal.floor.desks import not_live
from terminal.floor.desks.broker.deck import check_part, in_hand
from terminal.floor.desks.crowd.tickets import voice_party
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.broker.outages import Outages
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.book.orders import OrderAccepted
from terminal.model.broker.outages import (
    UNKNOWN_MARKET,
    ConfirmOutage,
    EndOutage,
    EnteredAsOf,
    OutageConfirmed,
    OutageEnded,
    PaperFill,
    PaperOrder,
    PaperTrade,
)
from terminal.model.clock import EPOCH, Time, moment, parse_time, time_text
from terminal.model.market import Side, better_for
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms

_TERMS = ("id", "series", "side", "qty", "account", "price", "position", *checks.CLIENT_FIELDS)


def _today(state: FloorState, text: str, field: str) -> Time:
    try:
        return moment(state.date, parse_time(text))
    except ValueError as error:
        raise state.rules.refusal("floor.input", str(error), field) from None


@handles(ConfirmOutage, "official", code="outage.officials", live=not_live.VENUE_PAPER)
def confirm(floor: Floor, command: ConfirmOutage) -> None:
    state, outages = floor.state, floor.state[Outages]
    if outages.current:
        raise floor.rules.refusal("floor.state", "An outage is already confirmed")
    reason = checks.text(state, command.reason)
    officials = checks.officials(state, "outage.officials", command.by, command.second)
    since = _today(state, command.since, "since") if command.since else floor.now
    if since > floor.now:
        raise floor.rules.refusal("floor.input", f"{time_text(since)} has not come yet", "since")
    floor.emit(OutageConfirmed(officials=officials, reason=reason, since=since))


@handles(EndOutage, "official", code="outage.as_of", live=True)
def end(floor: Floor, command: EndOutage) -> None:
    if not floor.state[Outages].current:
        raise floor.rules.refusal("floor.state", "There is no outage to end")
    floor.emit(OutageEnded(by=command.by))


def _check_mended(state: FloorState) -> None:
    if state[Outages].current:
        raise state.rules.refusal("outage.as_of", "Keep to paper until an official ends the outage")
    if not state[Outages].today:
        raise state.rules.refusal("outage.officials", "No official has confirmed an outage today")


def _on_paper(state: FloorState, text: str, field: str, earliest: Time = EPOCH) -> Time:
    """A time on a ticket: during an outage, and not before the event that it follows."""
    at, outages = _today(state, text, field), state[Outages].today
    if not any(outage.covers(at) for outage in outages):
        spans = " and ".join(
            f"{time_text(each.confirmed.since)} to {time_text(each.ended.at)}" for each in outages if each.ended
        )
        raise state.rules.refusal("outage.as_of", f"{time_text(at)} is outside the outage, {spans}", field)
    if at < earliest:
        text = f"It cannot have been {field} at {time_text(at)}, before its earlier stamp of {time_text(earliest)}"
        raise state.rules.refusal("outage.as_of", text, field)
    return at


def _fill_times(
    state: FloorState, fills: tuple[PaperFill, ...], series: Series, side: Side, limit: Price | None, earliest: Time
) -> list[Time]:
    for fill in fills:
        checks.member(state, fill.contra, "contra", "maker", "broker")
        checks.size(state, fill.qty, "filled")
        checks.price(state, series, fill.price, "fill_price")
        if limit is not None and better_for(side, limit, fill.price):
            text = f"{price_text(fill.price)} is beyond the order's limit of {price_text(limit)}"
            raise state.rules.refusal("outage.as_of", text, "fill_price")
    return [_on_paper(state, fill.executed, "executed", earliest) for fill in fills]


def _print(floor: Floor, order: OrderRecord, fills: tuple[PaperFill, ...], times: list[Time]) -> dict[str, Time]:
    executed = {}
    for fill, at in zip(fills, times, strict=True):
        why = floor.rules.why("outage.as_of", f"Traded on paper at {time_text(at)}, and entered as-of")
        contra = voice_party(floor.state, fill.contra, why)
        id = floor.trade(
            order.series,
            fill.price,
            fill.qty,
            order.side,
            order.party(),
            contra,
            "outcry",
            UNKNOWN_MARKET,
            path="paper",
        )
        executed[id] = at
        if floor.state[Halts].covered(terms(order.series).root, at):
            text = f"{mention.trade(id)} was made on paper at {time_text(at)}, while the class was halted"
            why = floor.rules.why("halts.no_trading", text)
            floor.alert(why, who=order.party().member, series=order.series, trade=id, urgency="urgent")
    return executed


@handles(PaperOrder, "broker", code="outage.as_of", live=not_live.VENUE_PAPER)
def paper_order(floor: Floor, command: PaperOrder) -> None:
    state = floor.state
    _check_mended(state)
    checks.new_id(state, command.id)
    gate.admit(state, command.series, "paper")
    checks.size(state, command.qty)
    if command.price is not None:
        checks.price(state, command.series, command.price)
    checks.client_fields(state, command)
    received = _on_paper(state, command.received, "received")
    represented = _on_paper(state, command.represented, "represented", received) if command.represented else None
    times = _fill_times(state, command.fills, command.series, command.side, command.price, represented or received)
    if (filled := sum(fill.qty for fill in command.fills)) > command.qty:
        raise floor.rules.refusal(
            "floor.input", f"{filled:,} traded is more than the order's {command.qty:,}", "filled"
        )
    latest = max([represented or received, *times])
    cancelled = _on_paper(state, command.cancelled, "cancelled", latest) if command.cancelled else None

    floor.emit(OrderAccepted(owner=command.by, place="crowd", **{name: getattr(command, name) for name in _TERMS}))
    order = state.orders[command.id]
    executed = _print(floor, order, command.fills, times)
    floor.emit(
        EnteredAsOf(
            id=order.id,
            broker=command.by,
            executed=executed,
            received=received,
            represented=represented,
            cancelled=cancelled,
        )
    )
    if order.leaves and (cancelled or state.closed):
        reason = f"Cancelled on paper at {time_text(cancelled)}" if cancelled else "Expired at the close"
        floor.matcher.cancel(order, reason)
    elif order.leaves:
        why = floor.rules.why("outage.as_of", "The balance of a paper ticket")
        floor.matcher.route(order, command.by, why)
    _note_if_late(floor, order, command.by)


@handles(PaperTrade, "broker", code="outage.as_of", live=not_live.VENUE_PAPER)
def paper_trade(floor: Floor, command: PaperTrade) -> None:
    state = floor.state
    _check_mended(state)
    if state.closed and command.id in state.orders.by_id and command.id not in state.orders.live:
        text = f"{command.id} is no longer live after the close: enter its trades as a new paper order"
        raise floor.rules.refusal("outage.as_of", text, "id")
    entry = in_hand(state, command.id, command.by)
    order = entry.order
    times = _fill_times(state, command.fills, order.series, order.side, order.price, entry.received[0].at)
    filled = sum(fill.qty for fill in command.fills)
    check_part(state, order, filled)
    # A trade on paper has happened, so it overtakes a request. It cannot take what another exchange may be filling.
    holds.check_free(state, order, filled, but=("agreed", "assignment", "sizequote"))
    floor.emit(EnteredAsOf(id=order.id, broker=command.by, executed=_print(floor, order, command.fills, times)))
    _note_if_late(floor, order, command.by)


def _note_if_late(floor: Floor, order: OrderRecord, broker: str) -> None:
    """A late ticket is still a record, so it is taken. An outage that outlasted the close left no time to be in."""
    close = floor.state.today_at("day.close")
    if floor.state.closed and not floor.state[Outages].today[-1].covers(close):
        text = (
            f"{mention.member(broker)} entered the paper ticket for {mention.order(order.id)} "
            f"after the close at {time_text(close)}"
        )
        floor.alert(floor.rules.why("outage.as_of", text), who=broker, series=order.series)
