"""A SizeQuote's prices side by side, and its receipt."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.desks.crowd.sizequote import intended_price, match_price, plan, stride
from terminal.floor.desks.crowd.sizequote_matching import Stance, stances
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.crowd.sizequote import SizeQuote
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.state import FloorState
from terminal.model.base import Refusal, Why
from terminal.model.clock import Time
from terminal.model.crowd.sizequote import MATCH_CLOCK, SizeQuoteAskMatch, SizeQuoteExecute
from terminal.model.market import Side, TwoSided, better_for, opposite
from terminal.model.members import FIRM
from terminal.model.price import Price, money_text, premium
from terminal.views.book.blotter import protected_price
from terminal.views.book.market import trade_status


class Allotment(Struct, frozen=True):
    who: str
    qty: int
    why: Why


class Option(Struct, frozen=True, kw_only=True):
    """One price at which the order might be executed now."""

    title: str
    price: Price | None = None
    refusal: Why | None = None
    portions: tuple[Allotment, ...] = ()
    firm: int = 0
    saving: Price | None = None  # in dollars, against the NBBO
    through: bool = False  # an away market on the far side, which the broker has confirmed
    undecided: tuple[str, ...] = ()  # who may still match, and must have the chance before it is executed


class Matching(Struct, frozen=True, kw_only=True):
    """Where those who gave the best price stand on matching one increment better."""

    price: Price | None = None
    voices: tuple[str, ...] = ()  # the broker records their answers
    unasked: tuple[str, ...] = ()
    awaited: tuple[str, ...] = ()
    silent: tuple[str, ...] = ()
    answers: str = ""
    ask: SizeQuoteAskMatch | None = None
    due: Time | None = None


_STANCES: dict[Stance, str] = {"yes": "Matching", "no": "Said no", "silent": "No answer", "asked": "Deciding"}


def matching(state: FloorState, sizequote: SizeQuote) -> Matching:
    asked, price = sizequote.request, match_price(state, sizequote)
    taken = stances(state, sizequote, price) if price else {}

    def those(wanted: Stance) -> tuple[str, ...]:
        return tuple(who for who, stance in taken.items() if stance == wanted)

    askable = those("unasked") or those("silent")
    return Matching(
        price=price,
        voices=those("voice"),
        unasked=those("unasked"),
        awaited=those("asked"),
        silent=those("silent"),
        answers=".  ".join(f"{title}: {', '.join(those(each))}" for each, title in _STANCES.items() if those(each)),
        ask=SizeQuoteAskMatch(by=asked.broker, id=asked.id, price=price) if askable else None,
        due=state.timers.due(MATCH_CLOCK, asked.id),
    )


def saving(side: Side, qty: int, price: Price, nbbo: TwoSided) -> Price | None:
    national = nbbo.price(opposite(side))
    return None if national is None else premium(national - price if side == "buy" else price - national, qty)


def _option(state: FloorState, sizequote: SizeQuote, title: str, command: SizeQuoteExecute) -> Option:
    asked, price = sizequote.request, None
    try:
        price = intended_price(state, sizequote, command)
        planned = plan(state, command)
    except Refusal as refusal:
        return Option(title=title, price=price, refusal=refusal.why)
    allocation = planned.allocation
    far = state.books[asked.series].nbbo().price(asked.side)
    portions = [Allotment(f"Booked {share.to.name}", share.qty, share.why) for share in allocation.booked]
    portions += [Allotment(share.to.who, share.qty, share.why) for share in allocation.crowd]
    portions.append(Allotment(FIRM, allocation.facilitated, allocation.why))
    return Option(
        title=title,
        price=price,
        portions=tuple(portions),
        firm=allocation.facilitated,
        undecided=tuple(who for who, stance in planned.stances.items() if stance in ("unasked", "asked")),
        through=far is not None and better_for(asked.side, price, far),
        saving=saving(asked.side, asked.qty, price, state.books[asked.series].nbbo()),
    )


def options(
    state: FloorState, sizequote: SizeQuote, voices: Sequence[str], own: Price | None, *, through: bool = False
) -> list[Option]:
    """The three prices of 6.47(f)(ii). A fourth is the broker's own, or the NBBO when that beats the first."""
    asked = sizequote.request
    plain = SizeQuoteExecute(by=asked.broker, id=asked.id, matching=tuple(voices), trade_through=through)
    doubled = " (doubled)" if stride(state, sizequote.request.series) > 1 else ""
    titles = ("Crowd's best" if sizequote.responses else "At the NBBO", f"One better{doubled}", f"Two better{doubled}")
    found = [_option(state, sizequote, title, replace(plain, improve=improve)) for improve, title in enumerate(titles)]
    if own is not None or found[0].refusal:
        title = "At the NBBO" if own is None else "Your price"
        fourth = _option(state, sizequote, title, replace(plain, price=own))
        if own is not None or fourth.price not in [each.price for each in found]:
            found.append(fourth)
    return found


def next_step(state: FloorState, sizequote: SizeQuote) -> SizeQuoteExecute | SizeQuoteAskMatch:
    """Towards executing at the default price, which is one increment better where the NBBO beats the crowd by one."""
    execute = SizeQuoteExecute(by=sizequote.request.broker, id=sizequote.request.id)
    standing = matching(state, sizequote)
    must_ask = standing.unasked and _option(state, sizequote, "", execute).undecided
    return standing.ask if must_ask and standing.ask else execute


def likely_prices(state: FloorState, sizequote: SizeQuote) -> list[Price]:
    """What the crowd is likely to shout: legal prices around the NBBO, low to high."""
    asked = sizequote.request
    nbbo, ladder = state.books[asked.series].nbbo(), state.class_of(asked.series).increments
    middle = nbbo.price(opposite(asked.side)) or asked.limit or nbbo.price(asked.side)
    if middle is None:
        return []
    start = ladder.at_or_below(middle)
    nearby = {ladder.improved_for(asked.side, start, steps) for steps in range(-1, 4)}
    return sorted(nearby - {0})


def fills(state: FloorState, sizequote: SizeQuote) -> list[TradeRecord]:
    return [state.trades[id] for id in sizequote.executed.trades] if sizequote.executed else []


def receipt(state: FloorState, sizequote: SizeQuote) -> list[TradeRecord]:
    """Its fills, then whatever a ruling has printed in their place."""
    made = fills(state, sizequote)
    return made + [each for trade in made if not trade.stands for each in state[Reprints].standing(trade)]


def standing(state: FloorState, sizequote: SizeQuote) -> str:
    if sizequote.cancelled:
        return "Cancelled"
    statuses = set(map(trade_status, fills(state, sizequote)))
    if not statuses:
        return "Open"
    if statuses - {"pending", "confirmed"}:
        return "Corrected"
    return "Pending" if "pending" in statuses else "Confirmed"


def standing_fills(state: FloorState, sizequote: SizeQuote) -> list[TradeRecord]:
    return [trade for trade in receipt(state, sizequote) if trade.stands]


def customer_saving(state: FloorState, sizequote: SizeQuote) -> Price | None:
    """Against the NBBO at execution, on the fills that stand, at the prices that the customer gets in the end."""
    side, done = sizequote.request.side, sizequote.executed
    if done is None or done.market.nbbo.price(opposite(side)) is None:
        return None
    kept = ((trade.event.qty, protected_price(state, trade, side)) for trade in standing_fills(state, sizequote))
    return Price(sum(saving(side, qty, price, done.market.nbbo) or 0 for qty, price in kept))


def outcome(state: FloorState, sizequote: SizeQuote) -> str:
    """The premium and the saving, of the fills as they stand now."""
    asked, done = sizequote.request, sizequote.executed
    if done is None:
        return ""
    kept = standing_fills(state, sizequote)
    paid = Price(sum(premium(protected_price(state, trade, asked.side), trade.event.qty) for trade in kept))
    text = f"Premium {money_text(paid)}."
    if (saved := customer_saving(state, sizequote)) is not None:
        verb = "saved" if saved >= 0 else "lost"
        text += f" The NBBO was {done.market.nbbo}, so the customer {verb} {money_text(abs(saved))}."
    stand = sum(trade.event.qty for trade in kept)
    return text if stand == asked.qty else f"{stand:,} of {asked.qty:,} stand. {text}"
