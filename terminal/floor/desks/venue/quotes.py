"""The venue's word on a maker's quote."""

from terminal.floor.desks.venue.common import answer, differ, note_execution, print_trade, reject, venue_trade
from terminal.floor.desks.venue.instructions import instruct
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.market import Quoted, TwoSided
from terminal.model.series import Series
from terminal.model.trades import Party
from terminal.model.venue import VenueSays


def hear(floor: Floor, about: Instruction, says: VenueSays) -> None:
    event = about.event
    who, series, quote = event.by, event.series, event.quote or TwoSided()
    if says.kind in ("rejected", "unsent") and about.open:
        reject(floor, about, says)
    elif says.kind in ("cancelled", "not_found"):
        if about.open:
            answer(floor, about, "confirmed")
        elif quote != TwoSided() and floor.state[VenueLedger].quotes.get((who, series)) == event.ref:
            text = f"The venue took down {mention.member(who)}'s quote in {mention.series(series)}. {says.text}".strip()
            floor.alert(floor.rules.why("live.venue", text), who=who, series=series)
        if floor.state[VenueLedger].quotes.get((who, series)) == event.ref:
            floor.emit(Quoted(who=who, series=series, quote=TwoSided()))
    elif says.kind in ("accepted", "fill") and about.open:
        answer(floor, about, "confirmed")
        floor.emit(Quoted(who=who, series=series, quote=quote, limit=event.width))
    if says.kind == "fill":
        _fill(floor, about, says)


def _fill(floor: Floor, about: Instruction, says: VenueSays) -> None:
    event = about.event
    if says.side is None or says.price is None:
        differ(floor, f"The venue filled {says.qty} of the {event.what}, and did not say which side. Ask the venue.")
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
