"""Locked and crossed markets that our members make, Rule 6.95."""

from collections.abc import Sequence

from terminal.book.series import SeriesBook
from terminal.floor.desks.linkage.access import ineligibility
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.orders import Locks
from terminal.floor.registry import fires
from terminal.model.base import Event
from terminal.model.book.orders import OrderBooked
from terminal.model.linkage.orders import LinkageOpened, LockEnded, MarketLocked
from terminal.model.linkage.trade_throughs import quote_word
from terminal.model.market import SIDES, Quoted, Side, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.rules.linkage.orders import participates


def _reached(floor: Floor, book: SeriesBook, name: str, side: Side) -> tuple[str, Price] | None:
    """The best Participant's quote that this interest of ours locks or crosses."""
    resting, found = book.sides[side].resting.get(name), None
    if resting is None or book.phase != "open":
        return None
    for away in book.protected():
        price = away.quote.price(opposite(side))
        if price is None or better_for(side, resting.price, price) or not participates(floor.rules, away.exchange):
            continue
        if found is None or better_for(side, price, found[1]):
            found = away.exchange, price
    return found


def _look(floor: Floor, book: SeriesBook, name: str, side: Side) -> None:
    state, reached = floor.state, _reached(floor, book, name, side)
    if not reached or any(
        (each.name, each.side) == (name, side) for each in state[Locks].by_series.get(book.series, ())
    ):
        return
    resting, (exchange, price) = book.sides[side].resting[name], reached
    eligible = ineligibility(state, resting.member, book.terms.root) is None
    text = (
        f"{resting.member}'s {price_text(resting.price)} {quote_word(side)} in {book.series} "
        f"{'locks' if price == resting.price else 'crosses'} {exchange}'s {price_text(price)} "
        f"{quote_word(opposite(side))}: it must move{', or send a Principal Order' if eligible else ''}"
    )
    why = floor.rules.why("linkage.lock_eligible" if eligible else "linkage.lock_other", text)
    id = state.next_id("LK", MarketLocked)
    floor.emit(MarketLocked(id=id, member=resting.member, name=name, series=book.series, side=side, why=why))
    floor.start_timer("lock", id, floor.now + floor.rules.span("linkage.lock_grace"))


def find_quote_locks(floor: Floor, quotes: list[Quoted]) -> None:
    for quote in quotes:
        book = floor.state.books[quote.series]
        for side in SIDES if book.away else ():
            _look(floor, book, quote.who, side)


def find_order_locks(floor: Floor, orders: list[OrderBooked]) -> None:
    for order in (floor.state.orders[event.id] for event in orders):
        _look(floor, floor.state.books[order.series], order.id, order.side)


def _end(floor: Floor, lock: MarketLocked, reason: str) -> None:
    floor.stop_timer("lock", lock.id)
    floor.emit(LockEnded(id=lock.id, reason=reason))


def end_cleared_locks(floor: Floor, _: Sequence[Event]) -> None:
    for lock in list(floor.state[Locks].by_id.values()):
        if not _reached(floor, floor.state.books[lock.series], lock.name, lock.side):
            _end(floor, lock, "The market is no longer locked")


def note_orders_against_locks(floor: Floor, orders: list[LinkageOpened]) -> None:
    for sent in orders:
        for lock in list(floor.state[Locks].by_series.get(sent.series, ())):
            if not sent.inbound and sent.kind == "principal" and (lock.member, lock.side) == (sent.member, sent.side):
                _end(floor, lock, f"{sent.member} sent Principal Order {sent.id} against it")


@fires("lock")
def still_locked(floor: Floor, id: str) -> None:
    lock = floor.state[Locks].by_id[id]
    text = f"{lock.why.marked}. It has stood for {floor.rules.value_text('linkage.lock_grace')}, our assumed limit"
    floor.alert(floor.rules.why(lock.why.code, text), who=lock.member, series=lock.series)
