"""Sending an instruction to the venue. It is in the journal before it leaves, and passes the last check first."""

from typing import Any

from terminal.floor.desks.venue.common import start_waiting
from terminal.floor.desks.venue.limits import check_instruction
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import VenueLedger, Working
from terminal.model.base import Refusal, Why
from terminal.model.clock import SECOND
from terminal.model.members import FEED
from terminal.model.series import Series
from terminal.model.venue import Instructed, InstructionKind, VenueReport, VenueSays


def instruct(floor: Floor, kind: InstructionKind, by: str, series: Series, **terms: Any) -> None:
    # The floor's opening time keeps the refs of one journal apart from those of any other.
    ref = floor.state.next_id(f"{floor.state.opened.at // SECOND:X}-", Instructed)
    venue = floor.state[VenueLedger]
    by_hand = _goes_by_hand(venue, kind, terms.get("trades", ()))
    instruction = Instructed(ref=ref, kind=kind, by=by, series=series, by_hand=by_hand, **terms)
    floor.emit(instruction)
    try:
        check_instruction(floor.state, instruction)
    except Refusal as refusal:
        # Once the desk has finished, it is treated as if the venue had refused it at once.
        floor.follow_up(VenueReport(by=FEED, says=VenueSays(kind="unsent", ref=ref, text=refusal.why.text)))
    else:
        if by_hand:
            text = (
                f"The venue has no message for the {instruction.marked_what}. Report it by hand, and mark it reported."
            )
            why = floor.rules.why("live.by_hand", text)
            floor.alert(why, who=by, series=series, trade=instruction.trades[0], urgency="urgent")
        elif not venue.limits.rate:
            start_waiting(floor, ref)


def _goes_by_hand(venue: VenueLedger, kind: InstructionKind, trades: tuple[str, ...]) -> bool:
    if kind not in ("bust", "adjust"):
        return kind in ("cross", "spread") and kind in venue.lacks
    # A trade that was reported by hand has no execution for a message to name.
    reported = (each for each in venue.instructions.values() if each.event.by_hand and trades[0] in each.trades)
    return "ruling" in venue.lacks or any(reported)


def amend(floor: Floor, working: Working, kind: InstructionKind, by: str, **terms: Any) -> None:
    first = working.sent.event
    # FIX chains each change to the last one sent, answered or not.
    replacing = [each.event for each in working.changes if each.standing == "pending" and each.event.kind == "replace"]
    of = replacing[-1].ref if replacing else working.at_venue.current
    instruct(floor, kind, by, first.series, side=first.side, tif=first.tif, party=working.party, of=of, **terms)


def withdraw(floor: Floor, working: Working, by: str, why: Why, to: str = "") -> None:
    """Ask the venue to cancel an order. With `to`, what is left then goes to that broker's handheld."""
    if not working.cancelling:
        amend(floor, working, "cancel", by, qty=working.at_venue.qty, why=why, to=to)
