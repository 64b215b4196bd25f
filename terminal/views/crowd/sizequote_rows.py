"""SizeQuotes as a screen shows them: the request, what the crowd has said, the choices and the receipt."""

from collections.abc import Sequence

from msgspec import Struct

from terminal.floor.ledgers.crowd.sizequote import SizeQuote, SizeQuotes
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import Time, stamp_text
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.market import Side, TwoSided, opposite
from terminal.model.price import Price, price_text
from terminal.model.series import Series, terms
from terminal.views.book.market import trade_status
from terminal.views.book.receipts import fills_text, sentences
from terminal.views.crowd import sizequote
from terminal.views.crowd.sizequote import Matching, Option
from terminal.views.rows import Aid, aid


class SizeQuoteRow(Struct, frozen=True, kw_only=True):
    id: str
    order: str
    at: Time
    broker: str
    side: Side
    qty: int
    series: Series
    limit: Price | None
    best: Aid[Price | None] = None
    responses: tuple[SizeQuoteResponded, ...]  # the best first
    open: bool
    done_at: Price | None
    standing: str

    @property
    def headline(self) -> str:
        done = f"  at {price_text(self.done_at)}" if self.done_at else ""
        return f"{self.side.upper()} {self.qty:,}  {terms(self.series).short}{done}"


def _row(state: FloorState, each: SizeQuote) -> SizeQuoteRow:
    asked = each.request
    sign = 1 if asked.side == "buy" else -1
    return SizeQuoteRow(
        **{name: getattr(asked, name) for name in ("id", "order", "at", "broker", "side", "qty", "series", "limit")},
        best=each.best,
        responses=tuple(sorted(each.responses.values(), key=lambda response: response.price * sign)),
        open=not (each.executed or each.cancelled),
        done_at=each.executed.price if each.executed else None,
        standing=sizequote.standing(state, each),
    )


def today(state: FloorState) -> list[SizeQuoteRow]:
    """Newest first."""
    return [_row(state, each) for each in reversed(state[SizeQuotes].by_id.values())]


def one(state: FloorState, id: str) -> SizeQuoteRow | None:
    found = state[SizeQuotes].by_id.get(id)
    return _row(state, found) if found else None


def being_worked(state: FloorState, broker: str) -> list[str]:
    """The orders in the broker's own open requests."""
    return [each.request.order for each in state[SizeQuotes].open.values() if each.request.broker == broker]


def unanswered(state: FloorState, member: str) -> list[str]:
    """Other brokers' requests at the member's post."""
    return [
        id
        for id, each in state[SizeQuotes].open.items()
        if member not in (each.request.broker, *each.responses)
        and state.members[member].at_post(terms(each.request.series).root)
    ]


class Shouting(Struct, frozen=True):
    crowd: tuple[str, ...]
    likely: tuple[Price, ...]
    nbbo: TwoSided


def shouting(state: FloorState, id: str) -> Shouting:
    found = state[SizeQuotes].by_id[id]
    asked = found.request
    there = state.at_post(terms(asked.series).root, "maker", "broker")
    crowd = tuple(each.name for each in there if each.name != asked.broker)
    return Shouting(crowd, tuple(sizequote.likely_prices(state, found)), state.books[asked.series].nbbo())


class Choices(Struct, frozen=True):
    """Without options, the broker types the price."""

    cancelling: Aid[str] = "Cancel it?"
    options: Aid[tuple[Option, ...]] = ()


def matching(state: FloorState, id: str) -> Matching:
    return sizequote.matching(state, state[SizeQuotes].by_id[id])


def choices(state: FloorState, id: str, voices: Sequence[str], own: Price | None, *, through: bool) -> Choices:
    found = state[SizeQuotes].by_id[id]
    if found.best is None:
        text = "No response stands, so cancelling now is free"
    else:
        text = (
            f"The crowd has given {price_text(found.best)}. Cancelling alerts the official. If you then try "
            "a worse price for this order, or today in this series and side, "
            "you are presumed to have avoided the better one"
        )
    options = tuple(sizequote.options(state, found, voices, own, through=through))
    return Choices(f"▲ {state.rules.why('sizequote.cancel', text)}", options)


@aid("")
def too_small(state: FloorState, qty: int) -> str:
    least = state.rules.number("sizequote.minimum")
    return str(state.rules.why("sizequote.minimum", f"A SizeQuote needs {least} contracts")) if qty < least else ""


class FillRow(Struct, frozen=True):
    trade: str
    contra: str
    qty: int
    price: Price
    status: str
    why: Why | None
    note: str


class Receipt(Struct, frozen=True):
    fills: tuple[FillRow, ...]
    summary: str  # or why it was cancelled


def receipt(state: FloorState, id: str) -> Receipt:
    found = state[SizeQuotes].by_id[id]
    asked, fills = found.request, []
    for trade in sizequote.receipt(state, found):
        event = trade.event
        contra = event.party(opposite(asked.side))
        fills.append(
            FillRow(event.id, contra.name, event.qty, trade.price, trade_status(trade), contra.why, trade.note)
        )
    if found.executed is None:
        return Receipt(tuple(fills), found.cancelled.reason if found.cancelled else "")
    done = fills_text(asked.broker, sizequote.receipt(state, found), asked.side, who="The order")
    summary = f"{asked.id} by {asked.broker}, {stamp_text(found.executed.at)}. {sizequote.outcome(state, found)}"
    return Receipt(tuple(fills), sentences(done, summary))
