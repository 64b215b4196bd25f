"""The venue's word on a maker's quote."""

from collections import Counter

from msgspec.structs import replace

from terminal.floor.desks.venue.common import (
    acknowledge,
    answer,
    differ,
    note_execution,
    print_trade,
    reject,
    venue_trade,
)
from terminal.floor.desks.venue.instructions import instruct
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.market import Quoted, Side, TwoSided
from terminal.model.price import ZERO
from terminal.model.series import Series, terms
from terminal.model.trades import Party
from terminal.model.venue import VenueSays


def hear(floor: Floor, about: Instruction, says: VenueSays) -> None:
    event, quotes = about.event, floor.state[VenueLedger].quotes
    place = (event.by, event.series)
    if says.kind == "superseded":
        answer(floor, about, "rejected", says.text)
    elif says.kind == "pending":
        acknowledge(floor, about)
    elif says.kind in ("rejected", "unsent") and about.open:
        reject(floor, about, says)
    elif about.open:
        answer(floor, about, "confirmed")
        if quotes[place] == event.ref:  # or else a later one is in force already
            floor.emit(Quoted(who=event.by, series=event.series, quote=event.quote or TwoSided(), limit=event.width))
    ends = says.kind in ("cancelled", "not_found", "rejected") and quotes.get(place) == event.ref
    if says.kind == "fill":
        _fill(floor, about, says)
    elif ends and _take_down(floor, about, says.side):
        text = f"The venue took down {mention.member(event.by)}'s quote in {event.series}. {says.text}".strip()
        floor.alert(floor.rules.why("live.venue", text), who=event.by, series=event.series)


def _take_down(floor: Floor, about: Instruction, side: Side | None = None) -> bool:
    """One side or both. Returns whether anything was showing."""
    event = about.event
    shown, left = floor.state.books[event.series].quote_of(event.by), TwoSided()
    if side:
        left = replace(shown, bid=ZERO, bid_size=0) if side == "buy" else replace(shown, ask=ZERO, ask_size=0)
    if left != shown:
        floor.emit(Quoted(who=event.by, series=event.series, quote=left, limit=event.width))
    return left != shown


def take_down_all(floor: Floor, says: VenueSays) -> None:
    """The venue has cancelled every quote in a series, in a class or anywhere."""
    venue = floor.state[VenueLedger]
    taken = Counter(
        who
        for (who, series), ref in venue.quotes.items()
        if says.quotes_in in ("*", series, terms(series).root) and _take_down(floor, venue.instructions[ref])
    )
    for who, count in taken.items():
        text = f"The venue took down {mention.member(who)}'s quotes in {count} series. {says.text}".strip()
        floor.alert(floor.rules.why("live.venue", text), who=who, urgency="urgent")


def hit(state: FloorState, says: VenueSays) -> Instruction | None:
    """The quote that a fill with no id of ours must be on. FIX 4.2 has no place in a fill for a QuoteID."""

    def fits(about: Instruction) -> bool:
        quote, side = about.event.quote, says.side
        if not (quote and side and about.event.series == says.series and about.standing != "rejected"):
            return False
        return quote.size(side) >= says.qty and quote.price(side) == says.price

    found = list(filter(fits, state[VenueLedger].today))
    return found[-1] if len({each.event.by for each in found}) == 1 else None


def _fill(floor: Floor, about: Instruction, says: VenueSays) -> None:
    event = about.event
    if says.side is None or says.price is None or says.series not in ("", event.series):
        differ(
            floor, f"The venue filled {says.qty} of the {event.marked_what}, and named no side of it. Ask the venue."
        )
        return
    showing = floor.state[VenueLedger].quotes.get((event.by, event.series)) == event.ref
    party = Party(event.by, event.by, "market_maker", quote=showing)
    id = print_trade(floor, venue_trade(floor, event.series, says.side, party, says.qty, says.price))
    note_execution(floor, event.ref, says, id, says.side)


def quoting(state: FloorState) -> list[tuple[str, Series]]:
    """Every maker and series with a quote that is, or may be, at the venue."""
    books, venue = state.books, state[VenueLedger]
    shown = [(who, series) for who, series in venue.quotes if books[series].quote_of(who) != TwoSided()]
    asked = [(each.event.by, each.event.series) for each in venue.open.values() if each.event.kind == "quote"]
    return list(dict.fromkeys(shown + asked))


def pull_all(floor: Floor) -> None:
    for who, series in quoting(floor.state):
        instruct(floor, "quote", who, series, quote=TwoSided())
