"""Where a live floor stands with its venue."""

from collections.abc import Sequence
from itertools import islice
from typing import Literal

from msgspec import Struct

from terminal.floor.desks.venue.offers import LACKING, why_never, why_not
from terminal.floor.desks.venue.quotes import quoting
from terminal.floor.ledgers.venue import Instruction, Mirror, VenueLedger
from terminal.floor.state import FloorState
from terminal.model.base import Command
from terminal.model.clock import SECOND, Time, span_text
from terminal.model.market import SIDES
from terminal.model.price import money_text, price_text
from terminal.model.venue import FEED_TITLES, Standing

_MARKS: dict[Standing, str] = {
    "pending": "… Pending",
    "unknown": "? Unknown",
    "confirmed": "✓ Confirmed",
    "rejected": "✕ Rejected",
    "by_hand": "▲ To report",
}
_SHOWN = 300

Health = Literal["good", "warn", "bad"]


class SentRow(Struct, frozen=True):
    ref: str
    at: Time
    standing: Standing
    status: str
    what: str
    answer: str


class ByHandRow(Struct, frozen=True):
    ref: str
    at: Time
    what: str
    ticket: str  # all that the venue's desk will ask for
    reported: str  # who told whom, once that is done


class DifferenceRow(Struct, frozen=True):
    id: str
    at: Time
    text: str
    can_cancel: bool


class SessionRow(Struct, frozen=True):
    title: str
    health: Health
    text: str


class Attention(Struct, frozen=True):
    """How many things wait for a person."""

    unknown: int
    differences: int
    by_hand: int

    @property
    def total(self) -> int:
        return self.unknown + self.differences + self.by_hand


class NotOffered(Struct, frozen=True):
    reason: str = ""
    ever: bool = False  # whatever is typed in the form


def is_live(state: FloorState) -> bool:
    return state.opened.mode == "live"


def not_offered(state: FloorState, kinds: Sequence[type[Command]], command: Command | None) -> NotOffered:
    """For a button that sends one of `kinds`, and that would send `command` now."""
    reasons = [why_never(state, kind) for kind in kinds]
    if reasons and all(reasons):
        return NotOffered(f"Not in live mode: {reasons[0]}.", ever=True)
    reason = why_not(state, command) if command else ""
    return NotOffered(reason and f"Not in live mode: {reason}.")


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def sent_rows(state: FloorState) -> list[SentRow]:
    """All that is unanswered, then the latest of the rest."""
    venue = state[VenueLedger]
    answered = (each for each in reversed(venue.instructions.values()) if not (each.open or each.event.by_hand))
    return [
        SentRow(
            each.event.ref, each.event.at, each.standing, _MARKS[each.standing], _sentence(each.event.what), each.text
        )
        for each in (*reversed(venue.open.values()), *islice(answered, _SHOWN))
    ]


def by_hand_rows(state: FloorState) -> list[ByHandRow]:
    """All that is still to report, oldest first, then the day's others."""
    venue = state[VenueLedger]
    done = [each for each in reversed(venue.today) if each.event.by_hand and not each.open]
    return [
        ByHandRow(
            each.event.ref,
            each.event.at,
            _sentence(each.event.what),
            _ticket(state, each),
            "" if each.open else f"{_MARKS[each.standing]}. {each.text}",
        )
        for each in (*venue.by_hand.values(), *done)
    ]


def _ticket(state: FloorState, instruction: Instruction) -> str:
    lines = []
    for trade in (state.trades[id] for id in instruction.event.trades if id in state.trades.by_id):
        event = trade.event
        lines.append(f"{event.id}: {event.qty:,} {event.series} at {price_text(trade.price)}")
        for side in SIDES:
            party, order = event.party(side), trade.orders.get(side)
            terms = [party.member, party.account.replace("_", " "), f"to {party.position}"]
            terms += [f"give up {order.give_up}"] if order and order.give_up else []
            terms += [f"CMTA {order.cmta}"] if order and order.cmta else []
            terms += [f"for {order.client}"] if order and order.client else []
            lines.append(f"    {'Buyer' if side == 'buy' else 'Seller'} {', '.join(terms)}")
    return "\n".join([*lines, *([str(instruction.event.why)] if instruction.event.why else [])])


def difference_rows(state: FloorState) -> list[DifferenceRow]:
    found = state[VenueLedger].differences.values()
    return [DifferenceRow(each.id, each.at, each.text, each.stray is not None) for each in found]


def comparison_text(state: FloorState) -> str:
    venue = state[VenueLedger]
    if venue.asking:
        return f"… Waiting for the venue's record of {len(venue.asking)} of {len(venue.asking) + len(venue.compared)}."
    held = sum(venue.compared.values())
    gone = f" It no longer holds {len(venue.compared) - held}." if held < len(venue.compared) else ""
    return f"Last compared: {held} orders and floor trades.{gone}" if venue.compared else ""


def attention(state: FloorState) -> Attention:
    venue = state[VenueLedger]
    unknown = sum(each.standing == "unknown" for each in venue.open.values())
    return Attention(unknown, len(venue.differences), len(venue.by_hand))


def exposure(state: FloorState) -> tuple[int, int]:
    """How many orders and quotes are, or may be, at the venue."""
    return len(state[VenueLedger].working), len(quoting(state))


def stale_text(state: FloorState) -> str:
    """Empty while market data is flowing."""
    venue, mirror = state[VenueLedger], state[Mirror]
    if "prices" in venue.lacks:
        return "This venue sends no prices"
    if mirror.heard is None:
        return "No market data"
    if state.now - mirror.heard >= venue.limits.stale_seconds * SECOND:
        return f"Market data is STALE: {span_text(state.now - mirror.heard)} old"
    return f"Market data is STALE in {len(mirror.doubted)} series" if mirror.doubted else ""


def session_rows(state: FloorState) -> list[SessionRow]:
    """Orders, market data wherever it comes from, and the drop copy if there is one."""
    venue = state[VenueLedger]
    if venue.link is None:
        return []
    rows = [SessionRow("Orders", "good" if venue.up else "bad", venue.link.text)]
    stale = stale_text(state)
    if "market_data" not in venue.link.feeds:
        rows.append(SessionRow("Market data", "warn" if stale else "good", stale or "On the order session"))
    for name in venue.link.feeds:
        feed, title = venue.feeds.get(name), FEED_TITLES[name]
        if feed is None or not feed.up:
            rows.append(SessionRow(title, "bad", feed.text if feed else "Connecting"))
        elif name == "market_data" and stale:
            rows.append(SessionRow(title, "warn", stale))
        else:
            rows.append(SessionRow(title, "good", feed.text))
    return rows


def limits_text(state: FloorState) -> str:
    if (link := state[VenueLedger].link) is None:
        return ""
    most = link.limits
    rate = f" At most {most.rate:,} messages go out in a second, with cancels first." if most.rate else ""
    return (
        f"Each order, quote side or trade: at most {most.size:,} contracts and {money_text(most.premium)}, and no "
        f"further through the NBBO than {most.band_percent}% or {price_text(most.band_minimum)}, whichever is more. "
        f"Market data is stale after {most.stale_seconds} s (terminal, assumed).{rate}"
    )


def lacking_texts(state: FloorState) -> list[str]:
    return [f"{_sentence(LACKING[each])}." for each in state[VenueLedger].lacks]
