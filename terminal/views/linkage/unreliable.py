"""Requests to declare an away market unreliable, and their Unusual Activity Reports, Rule 6.94(e)."""

from msgspec import Struct

from terminal.floor.desks.linkage.unreliable import possible_steps
from terminal.floor.ledgers.linkage.unreliable import Declaration, Declarations
from terminal.floor.state import FloorState
from terminal.model.clock import span_text, stamp_text, time_text
from terminal.model.linkage.unreliable import STEPS_DONE, Step, UnreliableRequested
from terminal.model.series import Series

UAR_HEADER = (
    "Report", "Exchange", "Issues", "Requested", "Requested by", "Logged by", "Facts",
    "Taken out", "Put back", "Duration", "Why put back", "Signed by", "Signed",
)  # fmt: skip


class DeclarationRow(Struct, frozen=True):
    request: UnreliableRequested
    status: str
    excluding: bool
    declared: bool
    next: Step | None
    guidance: str
    story: str
    steps: tuple[Step, ...]  # those that the viewer may take now


def _row(state: FloorState, declaration: Declaration, *, official: bool) -> DeclarationRow:
    taken, coming = declaration.steps, declaration.next
    latest = STEPS_DONE[next(reversed(taken))] if taken else "Requested"
    events = (declaration.request, *taken.values())
    return DeclarationRow(
        request=declaration.request,
        status="Out of the NBBO" if declaration.excluding else latest,
        excluding=declaration.excluding,
        declared="declare" in taken,
        next=coming,
        guidance=f"Next: {state.rules.summary(f'unreliable.{coming}')}" if coming else "",
        story="\n".join(f"{time_text(each.at)}  {each.audit_text().partition(': ')[2]}" for each in events),
        steps=tuple(possible_steps(declaration)) if official else (),
    )


def declarations(state: FloorState, member: str) -> list[DeclarationRow]:
    """Those under way first, then the newest."""
    official = state.members[member].role == "official"
    rows = [_row(state, each, official=official) for each in reversed(state[Declarations].by_id.values())]
    return sorted(rows, key=lambda row: not row.next)


def markets_now(state: FloorState, id: str, selected: Series) -> str:
    """Its quote beside ours, while a request is under way."""
    declaration = state[Declarations].by_id[id]
    series = declaration.request.series or selected
    if not (declaration.next and series and declaration.covers(series)):
        return ""
    away = state.books[series].away.get(declaration.request.exchange)
    return f"Now in {series}: {away.exchange} {away.quote}; ours {state.books[series].ours()}" if away else ""


def may_request(state: FloorState, member: str, series: Series) -> bool:
    return state.members[member].role == "official" or state.class_of(series).lmm == member


def exchanges(state: FloorState, series: Series) -> list[str]:
    return [*state.opened.liquidity, *state.books[series].away]


def steps_waiting(state: FloorState, member: str) -> int:
    """Watching an excluded market is no step to take now."""
    if state.members[member].role != "official":
        return 0
    return sum(each.next not in (None, "restore") for each in state[Declarations].by_id.values())


def unusual_activity_row(state: FloorState, declaration: Declaration) -> list[str]:
    """Rule 6.94(e)(C), under UAR_HEADER, for a market that was declared unreliable."""
    asked, out = declaration.request, declaration.steps["declare"]
    back, signed = declaration.steps.get("restore"), declaration.steps.get("sign")
    return [
        asked.id,
        asked.exchange,
        asked.scope,
        stamp_text(asked.at),
        asked.lmm or "Control Room",
        out.by,
        f"Disconnected from Linkage: {asked.reason}" if asked.disconnected else asked.reason,
        stamp_text(out.at),
        stamp_text(back.at) if back else "Still out",
        span_text((back.at if back else state.now) - out.at),
        back.note if back else "",
        signed.note if signed else "Unsigned",
        stamp_text(signed.at) if signed else "",
    ]


def unusual_activity_reports(state: FloorState) -> list[list[str]]:
    """Every day's, oldest first, under UAR_HEADER."""
    return [unusual_activity_row(state, each) for each in state[Declarations].by_id.values() if "declare" in each.steps]
