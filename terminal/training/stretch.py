"""Saves a stretch of a recording as a scenario: the market as it stood, then the commands that followed."""

import json
from collections.abc import Iterator
from typing import Any

import msgspec

from terminal.floor.ledgers.sizequotes import SizeQuotes
from terminal.formats.wire import command_as_written
from terminal.journal.codec import command_decoder
from terminal.model.alerts import Alerted
from terminal.model.base import Accepted, Command, Event, Rejected
from terminal.model.cabinet import CabinetOrder
from terminal.model.clock import Time, exact_time_text
from terminal.model.halts import FastMarket, Halt, StepUp
from terminal.model.market import (
    Away,
    AwayQuote,
    AwayQuoted,
    Quote,
    Quoted,
    TwoSided,
    Underlying,
    UnderlyingMoved,
    UnderlyingQuote,
    is_market_data,
)
from terminal.model.members import FEED
from terminal.model.orders import Order
from terminal.model.reliefs import Relief, ReliefGranted
from terminal.model.series import Series
from terminal.model.sizequotes import SizeQuoteRequest, SizeQuoteRespond
from terminal.model.trades import Traded
from terminal.training.recording import Recording
from terminal.views.day import Day


def stretch_as_scenario(recording: Recording, start: Time, end: Time) -> str:
    """Everything after `start`, up to and including `end`."""
    day = recording.day_at(start)
    lines = [_setup(day), *(command_as_written(command, day.now) for command in _standing(day))]
    earlier = {
        "T": day.counts[Traded],
        "A": day.counts[Alerted],
        "R": day.counts[ReliefGranted] - _reliefs_in_force(day),
    }
    for event in recording.events(recording.entry_at(start), recording.entry_at(end)):
        if command := _command_behind(event):
            lines.append(_renumbered(command_as_written(command, event.at), earlier))
    lines.append({"at": exact_time_text(min(end, recording.end)), "do": "wait"})
    return "".join(json.dumps(line, ensure_ascii=False) + "\n" for line in lines)


def _reliefs_in_force(day: Day) -> int:
    return sum(len(each.reliefs) for each in day.classes.values())


def _setup(day: Day) -> dict[str, Any]:
    waiting = any(book.phase == "preopen" for book in day.books.values())
    return {
        "at": exact_time_text(day.now),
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


def _standing(day: Day) -> Iterator[Command]:
    """Away quotes follow our own, and halts come last, so that nothing here is routed or refused."""
    officials = tuple(member.name for member in day.members.values() if member.role == "official")[:2]
    for root, each in day.classes.items():
        if each.underlying and any(book.phase != "preopen" for book in each.books):
            yield _stock(root, each.underlying)
        if each.fast:
            yield FastMarket(
                root=root, multiple=each.fast.multiple, reason=each.fast.reason, **_signed(each.fast.officials)
            )
        if each.step_up:
            yield StepUp(root=root, qty=each.step_up, **_signed(officials))
        for relief in each.reliefs.values():
            terms = {name: getattr(relief, name) for name in ("root", "kind", "series", "width", "reason")}
            yield Relief(**terms, **_signed(relief.officials))
    for book in day.books.values():
        yield from (_quote(who, book.series, book.quote_of(who)) for who in book.makers())
    yield from _orders(day)
    for book in day.books.values():
        yield from (_away(book.series, away) for away in book.away.values())
    for root, each in day.classes.items():
        if each.halt:
            yield Halt(root=root, reason=each.halt.reason, **_signed(each.halt.officials))


def _orders(day: Day) -> Iterator[Command]:
    for order in day.orders.live.values():
        terms = {name: getattr(order, name) for name in ("id", "series", "side", "price", "account", "position")}
        if order.place == "cabinet":
            yield CabinetOrder(by=order.owner, qty=order.leaves, **terms)
        elif order.place in ("book", "handheld"):
            to = order.broker if order.place == "handheld" else ""
            yield Order(
                by=order.owner,
                qty=order.leaves,
                tif=order.tif,
                to=to,
                give_up=order.give_up,
                client=order.client,
                **terms,
            )
    for id, sizequote in day[SizeQuotes].open.items():
        asked, order = sizequote.request, day.orders[sizequote.request.order]
        terms = {name: getattr(order, name) for name in ("series", "side", "account", "position")}
        yield SizeQuoteRequest(
            by=asked.broker, id=id, qty=asked.qty, price=asked.limit, order="" if order.id == id else order.id, **terms
        )
        yield from (
            SizeQuoteRespond(by=each.who, id=id, price=each.price, qty=each.qty)
            for each in sizequote.responses.values()
        )


def _command_behind(event: Event) -> Command | None:
    if isinstance(event, Quoted):
        return _quote(event.who, event.series, event.quote)
    if isinstance(event, AwayQuoted):
        return _away(event.series, event.away)
    if isinstance(event, UnderlyingMoved):
        return _stock(event.root, event.underlying)
    if isinstance(event, Accepted | Rejected) and event.command:
        command = command_decoder().decode(event.command)
        return command if isinstance(event, Rejected) or not is_market_data(command) else None
    return None


def _renumbered(line: dict[str, Any], earlier: dict[str, int]) -> dict[str, Any]:
    """A scenario counts trades, alerts and reliefs from 1. One from before the stretch becomes 0, which is refused."""
    for field in ("trade", "alert", *(["id"] if line["do"] == "end_relief" else [])):
        name = line.get(field)
        if isinstance(name, str) and name[:1] in earlier and name[1:].isdecimal():
            line[field] = f"{name[0]}{max(int(name[1:]) - earlier[name[0]], 0)}"
    return line
