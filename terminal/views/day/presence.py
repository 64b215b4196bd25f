"""Who is on the floor, and who stands in for each LMM."""

from msgspec import Struct

from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.state import FloorState
from terminal.model.clock import Time, span_text
from terminal.model.members import Member


class RosterRow(Struct, frozen=True):
    member: Member
    where: str
    alert_due: Time | None  # for an LMM who is away with nobody standing in
    may_stand_in: bool


def roster(state: FloorState) -> list[RosterRow]:
    return [
        RosterRow(
            each,
            _where(state, each),
            state.timers.due("lmm_away", each.name),
            each.role == "maker" and not (each.lead or each.remote),
        )
        for each in state.members.values()
        if each.role not in ("feed", "firm")
    ]


def _where(state: FloorState, member: Member) -> str:
    if member.present:
        return "Logged on" if member.remote else "On the floor"
    absence = state[Presence].away.get(member.name)
    return f"Away {span_text(state.now - absence.since)}" if absence else "Away"


def may_name_backup(state: FloorState, who: str) -> bool:
    member = state.members[who]
    return member.role == "official" or member.lead


class CoverRow(Struct, frozen=True):
    root: str
    lead: str
    backup: str
    acting: str


def cover(state: FloorState) -> list[CoverRow]:
    presence = state[Presence]
    return [
        CoverRow(root, presence.lead(root), presence.backups.get(root, ""), presence.now_acting(root))
        for root in state.classes
    ]
