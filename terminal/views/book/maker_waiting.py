"""The calls for a market and the SizeQuotes that wait for a maker, each with the answer that its sheet would give."""

from collections.abc import Callable
from typing import Literal

from msgspec import Struct

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.market import Quote, Side, opposite
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.views.book.quote_sheet import Pricing, around
from terminal.views.book.widths import calls_owed
from terminal.views.rows import Aid
from terminal.views.values import worth_text


class WaitingRow(Struct, frozen=True, kw_only=True):
    kind: Literal["call", "sizequote"]
    id: str
    by: str
    series: Series
    due: Time | None = None
    side: Side | None = None  # the maker's, in a SizeQuote
    qty: int | None = None  # likewise
    worth: Aid[Price | None] = None
    price: Aid[Price | None] = None  # the sheet's, on that side
    answer: Aid[Quote | None] = None  # to a call


def through_value(row: WaitingRow, price: Price) -> str:
    """A warning, if responding at that price would buy above the value or sell below it."""
    if row.worth is None or (price <= row.worth if row.side == "buy" else price >= row.worth):
        return ""
    way, sheet = ("above", "bids") if row.side == "buy" else ("below", "offers")
    now = f". The sheet {sheet} {price_text(row.price)}" if row.price else ""
    return f"{price_text(price)} is {way} its worth of {worth_text(row.worth)}{now}"


def waiting(state: FloorState, maker: str, pricing_of: Callable[[str], Pricing]) -> list[WaitingRow]:
    rows = []
    for call in calls_owed(state, maker):
        found = around(state, pricing_of(terms(call.series).root), call.series)
        quote, size = found.quote, max(call.size or 0, found.quote.ask_size)
        bid_size = size if quote.bid else 0
        answer = Quote(
            by=maker, series=call.series, bid=quote.bid, bid_size=bid_size, ask=quote.ask, ask_size=size, via="outcry"
        )
        rows.append(
            WaitingRow(
                kind="call",
                id=call.id,
                by=call.by,
                series=call.series,
                due=call.due,
                worth=found.worth,
                answer=answer if quote.ask_size else None,
            )
        )
    for each in state[SizeQuotes].open.values():
        asked, side = each.request, opposite(each.request.side)
        if maker not in each.responses and state.members[maker].at_post(root := terms(asked.series).root):
            found = around(state, pricing_of(root), asked.series)
            rows.append(
                WaitingRow(
                    kind="sizequote",
                    id=asked.id,
                    by=asked.broker,
                    series=asked.series,
                    side=side,
                    qty=asked.qty,
                    worth=found.worth,
                    price=found.quote.price(side),
                )
            )
    return rows
