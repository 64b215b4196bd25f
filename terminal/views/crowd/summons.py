"""An official's calls for makers, and the record of how each responded. The record spans days."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.crowd.summons import gaps, reachable
from terminal.floor.ledgers.crowd.summons import Response, Summons, Summonses
from terminal.floor.state import FloorState
from terminal.model.clock import Time, time_text
from terminal.model.crowd.summons import DEMANDS, Demand, MakersCalled
from terminal.model.market import TwoSided
from terminal.model.series import Series
from terminal.rules.crowd.summons import disorder


class CallRow(Struct, frozen=True):
    """One maker on one call."""

    number: int
    call: MakersCalled
    who: str
    result: str
    arrived: Time | None
    market: str  # the latest that it made
    due: Time | None
    story: str
    may_release: bool
    may_mark_arrived: bool


def _result(response: Response) -> str:
    if response.judged:
        return response.judged.result.capitalize()
    if any(each.shortfall for each in response.quotes.values()):
        return "Fell short"
    return "Waiting" if response.arrived is None else "At the post"


def _story(call: MakersCalled, response: Response) -> str:
    lines = [f"{call.id}, by {call.by}, {DEMANDS[call.kind]}: {call.reason}", str(response.duty.why)]
    if response.arrived is not None:
        lines.append(f"Came at {time_text(response.arrived)}")
    latest = [*list(response.quotes.values())[-1:], *filter(None, [response.judged])]
    return "\n".join(lines + [f"{time_text(event.at)} {event.audit_text()}" for event in latest])


def _due(state: FloorState, summons: Summons, who: str) -> Time | None:
    call = summons.event
    return state.timers.due("summons_gap", f"{call.id} {who}") if summons.responses[who].judged else call.due


def _row(state: FloorState, number: int, summons: Summons, who: str) -> CallRow:
    call, response = summons.event, summons.responses[who]
    return CallRow(
        number=number,
        call=call,
        who=who,
        result=_result(response),
        arrived=response.arrived,
        market=next((str(each.quote) for each in reversed(response.quotes.values())), ""),
        due=_due(state, summons, who),
        story=_story(call, response),
        may_release=summons.ended is None,
        may_mark_arrived=call.kind == "post" and _result(response) == "Waiting",
    )


def call_record(state: FloorState, day: date | None = None) -> list[CallRow]:
    """The record that 6.53 sends to Surveillance, oldest first: of one day, or of all."""
    calls = [
        (number, each) for number, each in enumerate(state[Summonses].by_id.values(), 1) if day in (None, each.date)
    ]
    return [_row(state, number, each, who) for number, each in calls for who in each.responses]


class OwedCall(Struct, frozen=True):
    """What a maker must do next about one call."""

    call: MakersCalled
    series: Series
    nbbo: TwoSided
    due: Time | None
    must_come: bool  # to the post, before it can quote
    shortfall: str  # of its last try


def calls_owed(state: FloorState, who: str) -> list[OwedCall]:
    """Soonest first."""
    rows = []
    for summons in (each for each in state[Summonses].open.values() if each.binds(who)):
        call, response = summons.event, summons.responses[who]
        if owed := gaps(state, summons, who) if response.judged else response.owed(call):
            away = call.kind == "post" and not state.members[who].at_post(call.root)
            shortfall = tried.shortfall if (tried := response.quotes.get(owed[0])) else ""
            rows.append(
                OwedCall(call, owed[0], state.books[owed[0]].nbbo(), _due(state, summons, who), away, shortfall)
            )
    return sorted(rows, key=lambda row: row.due or 0)


def orderly_size(state: FloorState) -> int:
    return state.rules.number("summons.orderly_size")


def same_expiry(state: FloorState, series: Series) -> tuple[Series, ...]:
    expiry = state.books[series].terms.expiry
    return tuple(book.series for book in state.class_of(series).books if book.terms.expiry == expiry)


class CallPreview(Struct, frozen=True):
    may_name: tuple[str, ...]
    text: str


def preview_call(state: FloorState, kind: Demand, series: Series) -> CallPreview:
    book = state.books[series]
    root, ours = book.terms.root, book.ours()
    reached = ", ".join(reachable(state, kind, root, named=False)) or "nobody"
    seen = disorder(state.rules, ours) or "it looks orderly, so say what is lacking"
    text = f"{len(state.at_post(root, 'maker'))} at the post; this call reaches {reached}. Ours is {ours}: {seen}."
    return CallPreview(tuple(reachable(state, kind, root, named=True)), text)
