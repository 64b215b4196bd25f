"""The venue's calendar, its series, their trading status and its book."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.classes import OptionClass
from terminal.floor.ledgers.venue import Sales, VenueLedger
from terminal.floor.registry import handles
from terminal.model.book.orders import OrderCancelled
from terminal.model.day.business_day import DayBegan, DayClosed, SeriesExpired, SeriesListed
from terminal.model.day.halts import FastMarketDeclared, FastMarketEnded, Halted, Resumed
from terminal.model.price import ZERO
from terminal.model.series import terms
from terminal.model.venue import (
    DepthMirrored,
    PhaseStated,
    SaleCancelled,
    SalePrinted,
    VenueDay,
    VenueDepth,
    VenueSale,
    VenueSeries,
    VenueStatus,
)


@handles(VenueDay, "feed", live="only")
def day(floor: Floor, command: VenueDay) -> None:
    """One command ends a day and another begins the next, so that the desks follow the close on its own date.

    Orders at the venue are left for it to expire: it may have filled them while we were away.
    """
    state, date = floor.state, command.date
    if command.begins:
        if date and state.closed and date >= state.date:
            if expired := tuple(series for series, book in state.books.items() if book.terms.expiry < date):
                floor.emit(SeriesExpired(series=expired))
            floor.emit(DayBegan(date=date))
        return
    if not state.closed:
        floor.emit(DayClosed())
    for order in list(state.orders.live.values()):
        lapsed = order.tif != "gtc" or (date and terms(order.series).expiry < date)
        if lapsed and not floor.state[VenueLedger].holding(order.id):
            floor.emit(OrderCancelled(id=order.id, qty=order.leaves, reason="Expired at the close"))


@handles(VenueSeries, "feed", live="only")
def listed(floor: Floor, command: VenueSeries) -> None:
    state = floor.state
    new = [each for each in dict.fromkeys(command.series) if each not in state.books]
    if unexpired := tuple(each for each in new if terms(each).expiry >= state.date):
        floor.emit(SeriesListed(series=unexpired))


@handles(VenueStatus, "feed", live="only")
def status(floor: Floor, command: VenueStatus) -> None:
    state = floor.state
    option_class = checks.option_class(state, command.root)
    books = [checks.book(state, command.series)] if command.series else option_class.books
    if not command.series:
        _class_status(floor, option_class, command)
    phase = "open" if command.status == "fast" else command.status
    if not state.closed and (changed := tuple(book.series for book in books if book.phase != phase)):
        floor.emit(PhaseStated(series=changed, phase=phase))
        if command.series and option_class.halt and phase == "open":
            phases = {book.series: book.phase for book in option_class.books}
            floor.emit(Resumed(root=command.root, officials=(), reason=f"The venue opened {command.series}"))
            for kept in ("open", "halted"):
                if same := tuple(series for series, was in phases.items() if was == kept):
                    floor.emit(PhaseStated(series=same, phase=kept))


def _class_status(floor: Floor, option_class: OptionClass, command: VenueStatus) -> None:
    root, reason = option_class.root, command.text or "By the venue's status message"
    if command.status == "halted" and not option_class.halt:
        floor.emit(Halted(root=root, officials=(), reason=reason))
    elif command.status != "halted" and option_class.halt:
        floor.emit(Resumed(root=root, officials=(), reason=reason))
    if command.status == "fast" and not option_class.fast:
        # FIX does not say how wide a fast market may be quoted, so the table stands until an official says.
        floor.emit(FastMarketDeclared(root=root, officials=(), multiple=1, reason=reason))
    elif command.status == "open" and option_class.fast and not option_class.fast.officials:
        floor.emit(FastMarketEnded(root=root, officials=(), reason=reason))


@handles(VenueDepth, "feed", live="only")
def depth(floor: Floor, command: VenueDepth) -> None:
    checks.book(floor.state, command.series)
    floor.emit(
        DepthMirrored(
            series=command.series, bids=command.bids, asks=command.asks, late=command.late, doubted=command.doubted
        )
    )


@handles(VenueSale, "feed", live="only")
def sale(floor: Floor, command: VenueSale) -> None:
    series, sales = checks.book(floor.state, command.series).series, floor.state[Sales]
    known = sales.by_id.get((series, command.id))
    if known is None and command.action in ("recalled", "cancelled"):
        alike = (each for each in reversed(sales.by_series.get(series, ())) if _is_same_sale(each.event, command))
        known = next((each for each in alike if each.stands or command.action == "recalled"), None)
    if known and known.stands and command.action in ("corrected", "cancelled"):
        floor.emit(SaleCancelled(series=series, number=known.number))
    reused_id = known and command.action == "new" and not _is_same_sale(known.event, command)
    if command.action == "cancelled" or (known and command.action != "corrected" and not reused_id):
        return
    was = known.event if known and command.action == "corrected" else None
    price, qty = command.price or (was.price if was else ZERO), command.qty or (was.qty if was else 0)
    if price > 0:
        floor.emit(
            SalePrinted(
                series=series, price=price, qty=qty, id=command.id, market=command.market, traded=command.traded
            )
        )


def _is_same_sale(printed: SalePrinted, told: VenueSale) -> bool:
    if printed.id and told.id and printed.id != told.id:
        return False
    same_time = None in (printed.traded, told.traded) or printed.traded == told.traded
    return same_time and printed.price == told.price and told.qty in (0, printed.qty)
