"""A typed line as the order that it would send, in words, with what the floor would say to it."""

from typing import Any

from msgspec import Struct

from terminal.floor.desks.book.orders import check_order
from terminal.formats.shorthand import Reading, read_line
from terminal.model.base import Refusal
from terminal.model.book.orders import Order, limit_text
from terminal.model.market import better_for, opposite
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import money_text, premium, price_text
from terminal.model.series import strike_text, terms
from terminal.views.replica import FloorReplica


class Draft(Struct, frozen=True):
    reading: Reading
    said: str  # as much as was understood
    order: Order | None = None  # only where it could be sent
    note: str = ""
    warning: str = ""


def _said(reading: Reading) -> str:
    fields = reading.fields
    words = [fields.get("side", "").capitalize(), f"{fields['qty']:,}" if "qty" in fields else ""]
    if "series" in fields:
        series = terms(fields["series"])
        right = "call" if series.right == "C" else "put"
        words.append(f"{series.root} {series.expiry:%d %b %Y} {strike_text(series.strike)} {right}")
    if "price" in fields:
        words.append(f"at {limit_text(fields['price'])}")
    return " ".join(filter(None, words))


def _order(day: FloorReplica, member: str, reading: Reading) -> Order:
    """Raises ValueError for words that this member cannot use."""
    maker = day.members[member].role == "maker"
    fields: dict[str, Any] = {"account": "market_maker" if maker else "customer"} | reading.fields
    if maker and fields["account"] != "market_maker":
        raise ValueError("A Market Maker trades for its own account")
    if fields.pop("deck", ""):
        if maker:
            raise ValueError("Only a broker has a deck: send it to one, as in 'to FB1'")
        fields["to"] = member
    if (to := fields.get("to")) and to not in day.members:
        fields["to"] = next((name for name in day.members if name.lower() == to.lower()), to)
    return Order(by=member, id=day.free_id(member, "O"), **fields)


def draft(day: FloorReplica, member: str, line: str, *, checked: bool = True) -> Draft:
    """Unless it is `checked`, as in an exam, a refusal comes only when it is sent."""
    reading = read_line(line, [book.terms for book in day.books.values()])
    said = _said(reading)
    if reading.problem:
        series = reading.fields.get("series")
        return Draft(reading, said, note=f"NBBO {day.books[series].nbbo()}" if series else "")
    try:
        order = _order(day, member, reading)
        if checked:
            check_order(day, order)
    except (ValueError, Refusal) as error:
        return Draft(Reading(reading.fields, str(error), wrong=True), said)
    nbbo = day.books[order.series].nbbo()
    facing = nbbo.price(opposite(order.side))
    where = "to the book" if not order.to else "to your deck" if order.to == member else f"to {order.to}'s handheld"
    facts = [" ".join(filter(None, (ACCOUNT_TITLES[order.account], order.client))), f"to {order.position}"]
    facts += [order.tif.upper(), order.give_up and f"give-up {order.give_up}", where]
    if price := order.price or facing:
        facts.append(f"{'' if order.price else 'about '}{money_text(premium(price, order.qty))}")
    warning = ""
    if order.price and facing and better_for(order.side, facing, order.price):
        beyond = price_text(abs(order.price - facing))
        warning = f"▲ The limit is {beyond} {'above the offer' if order.side == 'buy' else 'below the bid'}"
    return Draft(reading, said, order, " · ".join(filter(None, [*facts, f"NBBO {nbbo}"])), warning)
