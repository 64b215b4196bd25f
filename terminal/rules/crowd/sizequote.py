"""Rule 6.47(f): the price of a SizeQuote order, and who trades with it."""

from collections.abc import Iterable, Sequence
from typing import Generic, Literal, TypeVar

from msgspec import Struct

from terminal.model.base import Why
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.market import Side, TwoSided, best_for, better_for, opposite
from terminal.model.price import Price, price_text
from terminal.rules.book.allocation import Interest, Share, in_time_order, pro_rata, total
from terminal.rules.book.increments import Increments
from terminal.rules.rulebook import Rulebook

Row = Literal["at_best", "one_better", "two_better", "unanswered"]
Booked = TypeVar("Booked", bound=Interest)


class Allocation(Struct, Generic[Booked], frozen=True):
    booked: list[Share[Booked]]
    crowd: list[Share[SizeQuoteResponded]]
    facilitated: int
    why: Why  # for the firm's part


def crowd_best(side: Side, responses: Iterable[SizeQuoteResponded]) -> Price | None:
    return best_for(side, *(response.price for response in responses))


def improved(ladder: Increments, side: Side, price: Price, increments: int, stride: int) -> Price:
    """(iii): `stride` is the number of ordinary steps in one increment, more than one under double width.

    Going down, an increment keeps the size that it has at its starting price, even where the steps below are finer.
    """
    for _ in range(increments):
        if side == "buy":
            price = ladder.at_or_below(price - stride * (price - ladder.step(price, -1)))
        else:
            price = ladder.step(price, stride)
    return price


def check_price(
    rules: Rulebook, side: Side, price: Price, nbbo: TwoSided, best: Price | None, limit: Price | None
) -> None:
    """Refuse a price inferior to the NBBO, to the crowd's best or to the customer's limit."""
    facing, near = nbbo.price(opposite(side)), "offer" if side == "buy" else "bid"
    for bound, code, title in (
        (facing, "sizequote.nbbo", f"the national best {near}"),
        (best, "sizequote.at_best", "the crowd's best"),
        (limit, "sizequote.limit", "the customer's limit"),
    ):
        if bound is not None and better_for(side, bound, price):
            raise rules.refusal(code, f"{price_text(price)} is worse than {title}, {price_text(bound)}", "price")


def check_far_side(
    rules: Rulebook, side: Side, price: Price, ours: TwoSided, nbbo: TwoSided, *, confirmed: bool
) -> None:
    """The crowd and the firm trade too. Our own book is never passed; an away market only on the broker's word."""
    word, booked, national = "bid" if side == "buy" else "offer", ours.price(side), nbbo.price(side)
    if booked is not None and better_for(side, price, booked):
        text = f"{price_text(price)} is through our own {word} of {price_text(booked)}, which must trade first"
        raise rules.refusal("sizequote.same_side", text, "price")
    if national is not None and better_for(side, price, national) and not confirmed:
        text = f"{price_text(price)} is through an away {word} of {price_text(national)}: confirm it to go on"
        raise rules.refusal("sizequote.far_side", text, "trade_through")


def row_for(rules: Rulebook, ladder: Increments, side: Side, price: Price, best: Price | None, stride: int) -> Row:
    """The price decides the row, however it was reached."""
    if best is None:
        return "unanswered"
    if price == best:
        return "at_best"
    one, two = (improved(ladder, side, best, increments, stride) for increments in (1, 2))
    if price == one:
        return "one_better"
    if not better_for(side, two, price):
        return "two_better"
    steps = ", ".join(price_text(step) for step in (best, one, two))
    text = f"{price_text(price)} is between increments: under double width the steps are {steps}"
    raise rules.refusal("sizequote.double_width_stride", text, "price")


def check_eligible(rules: Rulebook, at_best: Sequence[SizeQuoteResponded], named: Sequence[str]) -> None:
    names = [response.who for response in at_best]
    if outsiders := [who[:40] for who in named if who not in names]:
        text = f"{', '.join(outsiders)} did not respond at the best price, so may not match"
        raise rules.refusal("sizequote.one_better", text, "matching")


def sharing(row: Row, at_best: Sequence[SizeQuoteResponded], matching: Sequence[str]) -> Sequence[SizeQuoteResponded]:
    """The members of the crowd who share in the order."""
    if row == "one_better":
        return [response for response in at_best if response.who in matching]
    return at_best if row == "at_best" else ()


def allocate(
    rules: Rulebook, row: Row, order: int, customers: Iterable[Booked], crowd: Sequence[SizeQuoteResponded]
) -> Allocation[Booked]:
    """(ii): booked customers, then the crowd's best pro rata, then the firm."""
    code = f"sizequote.{row}"
    booked = in_time_order(rules, "sizequote.customers", order, customers, "Booked customer")
    shared = pro_rata(rules, code, order - total(booked), crowd)
    rest = order - total(booked) - total(shared)
    text = f"The firm takes the rest: {order} less {total(booked)} to booked customers and {total(shared)} to the crowd"
    return Allocation(booked, shared, rest, rules.why(code, text))
