"""Locked and crossed markets, whoever makes them, Rule 6.95."""

from collections.abc import Iterator, Sequence

from terminal.book.series import SeriesBook
from terminal.book.side import Resting
from terminal.floor.desks.linkage.access import ineligibility
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.orders import Locks
from terminal.floor.registry import fires
from terminal.model import mention
from terminal.model.base import Event, Why
from terminal.model.book.orders import OrderBooked, OrderReopened
from terminal.model.day.business_day import Opened
from terminal.model.linkage.orders import LinkageOpened, LockEnded, MarketLocked
from terminal.model.linkage.trade_throughs import quote_word
from terminal.model.linkage.unreliable import UnreliableStepped
from terminal.model.market import SIDES, AwayQuoted, Quoted, Side, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.rules.linkage.orders import participates


def _reached(floor: Floor, book: SeriesBook, side: Side, ours: Price) -> tuple[str, Price] | None:
    """The best Participant's quote that a price of ours locks or crosses."""
    found = None
    for away in book.protected() if book.phase == "open" else ():
        price = away.quote.price(opposite(side))
        if price is None or better_for(side, ours, price) or not participates(floor.rules, away.exchange):
            continue
        if found is None or better_for(side, price, found[1]):
            found = away.exchange, price
    return found


def _locking(floor: Floor, book: SeriesBook, side: Side) -> Iterator[Resting]:
    """All our interest on one side that locks or crosses an away market."""
    for level in book.sides[side]:
        if not _reached(floor, book, side, level.price):
            return
        yield from (*level.customers.values(), *level.dealers.values())


def _on_record(floor: Floor, book: SeriesBook, side: Side) -> set[str]:
    """The names that have a lock on this side. One that an away exchange made has the name ""."""
    return {each.name for each in floor.state[Locks].by_series.get(book.series, ()) if each.side == side}


def _record(floor: Floor, book: SeriesBook, side: Side, why: Why, member: str = "", name: str = "") -> None:
    id = floor.state.next_id("LK", MarketLocked)
    floor.emit(MarketLocked(id=id, member=member, name=name, series=book.series, side=side, why=why))
    floor.start_timer("lock", id, floor.now + floor.rules.span("linkage.lock_grace"))


def _look(floor: Floor, book: SeriesBook, name: str, side: Side) -> None:
    """A member has just shown this interest, so any lock that it makes is the member's."""
    resting = book.sides[side].resting.get(name)
    reached = _reached(floor, book, side, resting.price) if resting else None
    if not (resting and reached) or name in _on_record(floor, book, side) or resting.member not in floor.state.members:
        return
    exchange, price = reached
    eligible = ineligibility(floor.state, resting.member, book.terms.root) is None
    text = (
        f"{mention.member(resting.member)}'s {price_text(resting.price)} {quote_word(side)} "
        f"in {mention.series(book.series)} "
        f"{'locks' if price == resting.price else 'crosses'} {exchange}'s {price_text(price)} "
        f"{quote_word(opposite(side))}: it must move{', or send a Principal Order' if eligible else ''}"
    )
    why = floor.rules.why("linkage.lock_eligible" if eligible else "linkage.lock_other", text)
    _record(floor, book, side, why, resting.member, name)


def _look_away(floor: Floor, book: SeriesBook, side: Side) -> None:
    """An away quote has come to our price, so the lock is nobody's here."""
    best = book.sides[side].best
    reached = _reached(floor, book, side, best.price) if best else None
    if not (best and reached):
        return
    known = _on_record(floor, book, side)
    if "" not in known and any(each.name not in known for each in _locking(floor, book, side)):
        exchange, price = reached
        text = (
            f"{exchange}'s {price_text(price)} {quote_word(opposite(side))} in {mention.series(book.series)} "
            f"{'locks' if price == best.price else 'crosses'} our {price_text(best.price)} {quote_word(side)}: "
            f"it is for {exchange} to move"
        )
        _record(floor, book, side, floor.rules.why("linkage.lock_away", text))


def find_quote_locks(floor: Floor, quotes: list[Quoted]) -> None:
    for quote in quotes:
        book = floor.state.books[quote.series]
        for side in SIDES if book.away else ():
            _look(floor, book, quote.who, side)


def find_order_locks(floor: Floor, orders: list[OrderBooked] | list[OrderReopened]) -> None:
    for event in orders:
        order = floor.state.orders.by_id[event.id]
        book = floor.state.books[order.series]
        if book.away:
            _look(floor, book, order.id, order.side)


def find_opening_locks(floor: Floor, openings: list[Opened]) -> None:
    """What a rotation leaves in the book is shown only now."""
    for book in (floor.state.books[event.series] for event in openings):
        for side in SIDES if book.away else ():
            for resting in list(_locking(floor, book, side)):
                _look(floor, book, resting.name, side)


def find_away_locks(floor: Floor, quotes: list[AwayQuoted]) -> None:
    for event in quotes:
        book = floor.state.books[event.series]
        quote = event.away.quote
        bid = book.sides["buy"].best
        ask = book.sides["sell"].best
        if bid and quote.ask_size and quote.ask <= bid.price:
            _look_away(floor, book, "buy")
        if ask and quote.bid_size and quote.bid >= ask.price:
            _look_away(floor, book, "sell")


def find_restored_locks(floor: Floor, steps: list[UnreliableStepped]) -> None:
    """A market that comes back into the NBBO may be at our price."""
    if any(each.step == "restore" for each in steps):
        for book in floor.state.books.values():
            for side in SIDES:
                _look_away(floor, book, side)


def _end(floor: Floor, lock: MarketLocked, reason: str) -> None:
    floor.stop_timer("lock", lock.id)
    floor.emit(LockEnded(id=lock.id, reason=reason))


def end_cleared_locks(floor: Floor, _: Sequence[Event]) -> None:
    for lock in list(floor.state[Locks].by_id.values()):
        book = floor.state.books[lock.series]
        ours = book.sides[lock.side].resting.get(lock.name) if lock.name else book.sides[lock.side].best
        if ours is None or not _reached(floor, book, lock.side, ours.price):
            _end(floor, lock, "The market is no longer locked")


def note_orders_against_locks(floor: Floor, orders: list[LinkageOpened]) -> None:
    for sent in orders:
        for lock in list(floor.state[Locks].by_series.get(sent.series, ())):
            if not sent.inbound and sent.kind == "principal" and (lock.member, lock.side) == (sent.member, sent.side):
                _end(
                    floor,
                    lock,
                    f"{mention.member(sent.member)} sent Principal Order {mention.case(sent.id)} against it",
                )


@fires("lock")
def still_locked(floor: Floor, id: str) -> None:
    lock = floor.state[Locks].by_id[id]
    text = f"{lock.why.marked}. It has stood for {floor.rules.value_text('linkage.lock_grace')}, our assumed limit"
    why = floor.rules.why(lock.why.code, text)
    floor.alert(why, who=lock.member, series=lock.series, urgency="warning" if lock.member else "notice")
