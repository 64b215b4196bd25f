"""Calls for makers, presence, firm quotes and citations, for panels and reports. Records span days."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.crowd.summons import gaps, reachable
from terminal.floor.desks.oversight.citations import penalty_for
from terminal.floor.desks.oversight.conduct import quotes_are_firm
from terminal.floor.ledgers.crowd.summons import Response, Summons, Summonses
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.ledgers.oversight.citations import Citation, Citations
from terminal.floor.ledgers.oversight.conduct import Presentation, Presentations
from terminal.floor.state import FloorState
from terminal.model.clock import Time, local, stamp_text, time_text
from terminal.model.crowd.summons import DEMANDS
from terminal.model.oversight.citations import VIOLATIONS
from terminal.model.price import money_text
from terminal.model.series import Series
from terminal.rules.crowd.summons import disorder
from terminal.rules.oversight.citations import suggested, violations

__all__ = ["Citation", "Citations", "Presence", "disorder", "penalty_for", "reachable", "suggested", "violations"]


class CallRow(Struct):
    """One maker on one call."""

    summons: Summons
    who: str

    @property
    def response(self) -> Response:
        return self.summons.responses[self.who]

    @property
    def result(self) -> str:
        response = self.response
        if response.judged:
            return response.judged.result.capitalize()
        if any(each.shortfall for each in response.quotes.values()):
            return "Fell short"
        return "Waiting" if response.arrived is None else "At the post"

    @property
    def market(self) -> str:
        """The latest that it made."""
        return next((str(each.quote) for each in reversed(self.response.quotes.values())), "")

    @property
    def story(self) -> str:
        made, response = self.summons.event, self.response
        lines = [f"{made.id}, by {made.by}, {DEMANDS[made.kind]}: {made.reason}", str(response.duty.why)]
        if response.arrived is not None:
            lines.append(f"Came at {time_text(response.arrived)}")
        told = [*list(response.quotes.values())[-1:], *filter(None, [response.judged])]
        return "\n".join(lines + [f"{time_text(event.at)} {event.audit_text()}" for event in told])


def call_record(state: FloorState, day: date | None = None) -> list[CallRow]:
    """The record that 6.53 sends to Surveillance, oldest first: of one day, or of all."""
    calls = (each for each in state[Summonses].by_id.values() if day in (None, each.date))
    return [CallRow(each, who) for each in calls for who in each.responses]


def call_due(state: FloorState, row: CallRow) -> Time | None:
    event = row.summons.event
    return state.timers.due("summons_gap", f"{event.id} {row.who}") if row.response.judged else event.due


def series_owed(state: FloorState, row: CallRow) -> list[Series]:
    if not row.summons.binds(row.who):
        return []
    return gaps(state, row.summons, row.who) if row.response.judged else row.response.owed(row.summons.event)


def calls_owed(state: FloorState, who: str) -> list[CallRow]:
    """What a maker must act on now, soonest first."""
    rows = (CallRow(each, who) for each in state[Summonses].open.values())
    return sorted((row for row in rows if series_owed(state, row)), key=lambda row: call_due(state, row) or 0)


def same_expiry(state: FloorState, series: Series) -> tuple[Series, ...]:
    expiry = state.books[series].terms.expiry
    return tuple(book.series for book in state.class_of(series).books if book.terms.expiry == expiry)


class Cover(Struct):
    root: str
    lead: str
    backup: str
    acting: str


def cover(state: FloorState) -> list[Cover]:
    presence = state[Presence]
    return [
        Cover(root, presence.lead(root), presence.backups.get(root, ""), presence.now_acting(root))
        for root in state.classes
    ]


class FirmRow(Struct):
    """One responsible maker on one presented order."""

    presentation: Presentation
    who: str
    result: str


def firm_quotes(state: FloorState, day: date | None = None) -> list[FirmRow]:
    def result(each: Presentation, who: str) -> str:
        if who in each.backed_away:
            return "Backed away"
        if each.owed(who) and each.event.id in state[Presentations].open and quotes_are_firm(state, each.event.series):
            return "Held"
        return "Traded" if each.traded[who] else "Released"

    event = (each for each in state[Presentations].by_id.values() if day in (None, local(each.event.at).date()))
    return [FirmRow(each, who, result(each, who)) for each in event for who in each.event.sizes]


def citations(state: FloorState, who: str = "") -> list[Citation]:
    """Citations and summary sanctions, oldest first: of one member, or of all."""
    return [each for each in state[Citations].by_id.values() if who in ("", each.event.who)]


def unsigned(state: FloorState, who: str) -> list[Citation]:
    return [each for each in citations(state, who=who) if each.stands and not each.signed]


def fine_text(citation: Citation) -> str:
    if citation.fine is not None:
        return money_text(citation.fine)
    return "" if not citation.stands else "Proceeding" if citation.penalty.proceeding else "Not in notice"


def citation_story(citation: Citation) -> str:
    made, officials = citation.event, " and ".join(citation.event.officials)
    lines = [
        f"{made.id}, {stamp_text(made.at)}, by {officials} to {made.who}: {VIOLATIONS[made.violation]}, {made.rule}",
        made.facts,
        str(made.penalty.why),
    ]
    if made.imposed is not None:
        own = "" if made.imposed == made.penalty.fine else ", an amount that the official set"
        lines.append(f"Summary sanction of {money_text(made.imposed)}{own}")
    return "\n".join(lines + [event.audit_text() for event in (citation.signed, citation.closed) if event])
