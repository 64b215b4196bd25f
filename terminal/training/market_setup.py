"""The market as it stood, as a scenario's setup and the commands that build it again."""

from collections.abc import Iterator
from datetime import time
from graphlib import TopologicalSorter
from itertools import chain, repeat
from typing import Any

import msgspec
from msgspec.structs import replace

from terminal.book.series import SeriesBook
from terminal.book.side import Level
from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.step_up import StepUps
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.day.presence import Presence
from terminal.model.base import Command, Event
from terminal.model.book.cabinet import CabinetOrder
from terminal.model.book.orders import Order
from terminal.model.book.reliefs import Relief
from terminal.model.book.step_up import StepUp
from terminal.model.clock import Time, exact_time_text, moment
from terminal.model.crowd.sizequote import SizeQuoteRequest, SizeQuoteRespond
from terminal.model.crowd.spread_orders import SpreadOrder
from terminal.model.day.halts import FastMarket, Halt
from terminal.model.day.presence import NameBackup
from terminal.model.market import (
    SIDES,
    Away,
    AwayQuote,
    AwayQuoted,
    Quote,
    Quoted,
    TwoSided,
    Underlying,
    UnderlyingMoved,
    UnderlyingQuote,
)
from terminal.model.members import FEED
from terminal.model.price import ZERO
from terminal.model.series import Series
from terminal.rules.book.allocation import holds_first_improved
from terminal.views.replica import FloorReplica


def setup_line(day: FloorReplica) -> dict[str, Any]:
    waiting = any(book.phase == "preopen" for book in day.books.values())
    return {
        "at": exact_time_text(_begins(day)),
        "do": "setup",
        "rulebook": day.rules.edition.base,
        "date": day.date.isoformat(),
        "phase": "preopen" if waiting else "open",
        "series": list(day.books),
        "liquidity": list(day.opened.liquidity),
        "roster": msgspec.to_builtins(list(day.members.values())),
        "classes": msgspec.to_builtins([each.listing for each in day.classes.values() if each.books]),
    }


def _quote(who: str, series: Series, quote: TwoSided) -> Quote:
    return Quote(by=who, series=series, **msgspec.structs.asdict(quote))


def _away(series: Series, away: Away) -> AwayQuote:
    prices = msgspec.structs.asdict(away.quote)
    return AwayQuote(by=FEED, exchange=away.exchange, series=series, firm=away.firm, rotation=away.rotation, **prices)


def _stock(root: str, stock: Underlying) -> UnderlyingQuote:
    return UnderlyingQuote(by=FEED, root=root, **msgspec.structs.asdict(stock))


def _signed(officials: tuple[str, ...]) -> dict[str, Any]:
    return dict(zip(("by", "second"), officials or (FEED,), strict=False))


def _begins(day: FloorReplica) -> Time:
    """Early enough for a quote to have stood alone."""
    quoted = any(book.makers() for book in day.books.values())
    return max(day.now - quoted * day.rules.span("allocation.first_improved_alone"), moment(day.date, time.min))


def scenery(day: FloorReplica) -> Iterator[tuple[Time, Command]]:
    yield from zip(repeat(_begins(day)), chain(_rulings(day), *(_improvers(day, book) for book in day.books.values())))
    yield from zip(repeat(day.now), _market(day))


def _rulings(day: FloorReplica) -> Iterator[Command]:
    officials = tuple(member.name for member in day.members.values() if member.role == "official")[:2]
    for root, each in day.classes.items():
        if each.underlying and any(book.phase != "preopen" for book in each.books):
            yield _stock(root, each.underlying)
        if backup := day[Presence].backups.get(root):
            yield NameBackup(by=day[Presence].lead(root), who=backup, root=root)
        if each.fast:
            yield FastMarket(
                root=root, multiple=each.fast.multiple, reason=each.fast.reason, **_signed(each.fast.officials)
            )
        if size := day[StepUps].of(root).size:
            yield StepUp(root=root, qty=size, **_signed(officials))
        for relief in each.reliefs.values():
            terms = {name: getattr(relief, name) for name in ("root", "kind", "series", "width", "reason")}
            yield Relief(**terms, **_signed(relief.officials))


def _first_improved(day: FloorReplica, level: Level) -> str:
    mark = level.improvement
    if mark is None:
        return ""
    alone_until = mark.joined or day.now + day.rules.span("allocation.first_improved_alone")
    return mark.who if holds_first_improved(day.rules, mark.since, alone_until, mark.traded) else ""


def _improvers(day: FloorReplica, book: SeriesBook) -> Iterator[Command]:
    """Each First Improved Quote betters the book again, worst first. A side with none starts from its best quote."""
    behind, shown = day.class_of(book.series).increments.improved_for, dict[str, TwoSided]()
    lowest = min((level.price for level in book.sides["buy"]), default=ZERO)
    low_bid = max(behind("buy", lowest, 1), ZERO) if lowest else ZERO  # an offer with no bid may be too wide
    for side in SIDES:
        levels = list(book.sides[side])
        moves = [(who, level.price) for level in reversed(levels) if (who := _first_improved(day, level))]
        if moves:
            moves.insert(0, (moves[0][0], behind(side, moves[0][1], 1)))
        else:
            moves = [(each.name, each.price) for level in levels for each in level.dealers.values() if each.quote][:1]
        for who, price in moves:
            was, size = shown.get(who, TwoSided(low_bid, int(low_bid > 0))), book.quote_of(who).size(side)
            shown[who] = TwoSided(price, size) if side == "buy" else replace(was, ask=price, ask_size=size)
            yield _quote(who, book.series, shown[who])


def _market(day: FloorReplica) -> Iterator[Command]:
    """Away quotes follow our own, and halts come last, so that nothing here is routed or refused."""
    yield from _interest(day)
    yield from _spread_orders(day)
    yield from _sizequotes(day)
    for book in day.books.values():
        yield from (_away(book.series, away) for away in book.away.values())
    for root, each in day.classes.items():
        if each.halt:
            yield Halt(root=root, reason=each.halt.reason, **_signed(each.halt.officials))


def _order(order: OrderRecord) -> Iterator[Command]:
    terms = {name: getattr(order, name) for name in ("id", "series", "side", "price", "account", "position")}
    if order.place == "cabinet":
        yield CabinetOrder(by=order.owner, qty=order.leaves, **terms)
    elif order.place in ("book", "handheld"):
        more = {name: getattr(order, name) for name in ("tif", "give_up", "client", "cmta", "not_held", "all_or_none")}
        more["not_held"] &= order.place == "handheld"  # one that its broker booked goes straight back there
        yield Order(by=order.owner, qty=order.leaves, to=order.broker * (order.place == "handheld"), **terms, **more)


def _spread_orders(day: FloorReplica) -> Iterator[Command]:
    for order in (each for each in day[SpreadOrders].live() if not each.withdrawn):
        entered = order.entered
        names = ("id", "legs", "account", "tif", "not_held", "all_or_none", "give_up", "client", "cmta")
        terms = {name: getattr(entered, name) for name in names}
        stock = order.stock_for(order.leaves, order.traded)
        yield SpreadOrder(by=entered.owner, to=order.broker, qty=order.leaves, net=order.net, stock=stock, **terms)


def _interest(day: FloorReplica) -> Iterator[Command]:
    """Quotes and orders, in an order that gives every queue in the book its time priority."""
    turns: TopologicalSorter[tuple[Series, str]] = TopologicalSorter()
    queues = [[("", id) for id, order in day.orders.live.items() if order.place != "book" or order.price is None]]
    for book in day.books.values():
        for level in chain(*book.sides.values()):
            for queue in (level.customers, level.dealers):
                queues.append([(book.series * each.quote, each.name) for each in queue.values()])
    for names in queues:
        for place, name in enumerate(names):
            turns.add(name, *names[:place][-1:])
    for series, who in turns.static_order():
        yield from [_quote(who, series, day.books[series].quote_of(who))] if series else _order(day.orders[who])


def _sizequotes(day: FloorReplica) -> Iterator[Command]:
    for id, sizequote in day[SizeQuotes].open.items():
        asked, order = sizequote.request, day.orders[sizequote.request.order]
        terms = {name: getattr(order, name) for name in ("series", "side", "account", "position")}
        yield SizeQuoteRequest(
            by=asked.broker, id=id, qty=asked.qty, price=asked.limit, order="" if order.id == id else order.id, **terms
        )
        yield from (
            SizeQuoteRespond(
                by=each.keyed_by or each.who,
                id=id,
                price=each.price,
                qty=each.qty,
                who=each.who if each.keyed_by else "",
            )
            for each in sizequote.responses.values()
        )


def market_command(event: Event) -> Command | None:
    """The journal keeps no command beside market data, whose event says all that it said."""
    if isinstance(event, Quoted):
        return _quote(event.who, event.series, event.quote)
    if isinstance(event, AwayQuoted):
        return _away(event.series, event.away)
    return _stock(event.root, event.underlying) if isinstance(event, UnderlyingMoved) else None
