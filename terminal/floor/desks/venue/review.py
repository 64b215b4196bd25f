"""What a person does about a venue: cancel everything, compare books, and settle what it left unsaid."""

from terminal.floor import checks
from terminal.floor.desks.venue import quotes
from terminal.floor.desks.venue.instructions import instruct, withdraw
from terminal.floor.desks.venue.limits import check_link
from terminal.floor.desks.venue.reports import hear
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.floor.ledgers.venue import Instruction, VenueLedger
from terminal.floor.registry import handles
from terminal.model import mention
from terminal.model.book.quote_sheet import QuotesPulled
from terminal.model.members import Role
from terminal.model.venue import (
    FLOOR_TRADES,
    Answered,
    CancelAll,
    CompareBooks,
    DifferenceReviewed,
    MarkReported,
    ReportKind,
    ReviewDifference,
    SettleUnknown,
    StatusAsked,
    Stray,
    VenueSays,
)

_PEOPLE: tuple[Role, ...] = ("broker", "maker", "official")


@handles(CancelAll, *_PEOPLE, live="only")
def cancel_all(floor: Floor, command: CancelAll) -> None:
    check_link(floor.state)
    venue = floor.state[VenueLedger]
    why = floor.rules.why("live.venue", f"Cancelled by {mention.member(command.by)}, with everything else")
    for working in list(venue.working.values()):
        withdraw(floor, working, command.by, why)
    for maker, root in list(floor.state[QuoteSheets].running):  # or they would quote again at once
        floor.emit(QuotesPulled(who=maker, root=root, reason=why.marked))
    quotes.pull_all(floor)
    for found in venue.differences.values():
        if found.stray:
            _cancel_stray(floor, command.by, found.stray)


def _cancel_stray(floor: Floor, by: str, stray: Stray) -> None:
    ended = floor.state[VenueLedger].orders.get(stray.ref)  # one of ours, that the venue has brought back
    party = ended.party if ended else None
    instruct(floor, "cancel", by, stray.series, side=stray.side, qty=stray.qty, of=stray.ref, party=party)


@handles(ReviewDifference, *_PEOPLE, live="only")
def review(floor: Floor, command: ReviewDifference) -> None:
    found = floor.state[VenueLedger].differences.get(command.difference)
    if found is None:
        raise floor.rules.refusal("floor.state", f"{command.difference[:64]} is not waiting for review", "difference")
    if command.cancel:
        if found.stray is None:
            raise floor.rules.refusal("floor.state", f"{found.id} is not about an order to cancel", "difference")
        check_link(floor.state)
        _cancel_stray(floor, command.by, found.stray)
    floor.emit(DifferenceReviewed(id=found.id, by=command.by))


@handles(SettleUnknown, *_PEOPLE, live="only")
def settle(floor: Floor, command: SettleUnknown) -> None:
    about = floor.state[VenueLedger].open.get(command.ref)
    if about is None or about.standing != "unknown":
        raise floor.rules.refusal("floor.state", f"{command.ref[:64]} is not unknown", "ref")
    text = f"{mention.member(command.by)} asked the venue: {checks.text(floor.state, command.note, 'note')}"
    _settle(floor, about, text, taken=command.taken)


@handles(MarkReported, *_PEOPLE, live="only")
def mark_reported(floor: Floor, command: MarkReported) -> None:
    about = floor.state[VenueLedger].by_hand.get(command.ref)
    if about is None:
        raise floor.rules.refusal("floor.state", f"{command.ref[:64]} is not waiting to be reported", "ref")
    text = f"{mention.member(command.by)} reported it by hand: {checks.text(floor.state, command.note, 'note')}"
    _settle(floor, about, text, taken=command.taken)


def _settle(floor: Floor, about: Instruction, text: str, *, taken: bool) -> None:
    event = about.event
    done: dict[str, ReportKind] = {"cancel": "cancelled", "replace": "replaced"}
    kind = done.get(event.kind, "accepted") if taken else "rejected"
    filled = taken and event.kind in FLOOR_TRADES
    hear(floor, VenueSays(kind=kind, ref=event.ref, text=text, status="filled" if filled else ""))
    floor.emit(Answered(ref=event.ref, standing="confirmed" if taken else "rejected", text=text))


@handles(CompareBooks, *_PEOPLE, live="only")
def compare(floor: Floor, command: CompareBooks) -> None:
    venue = floor.state[VenueLedger]
    check_link(floor.state)
    floor.emit(StatusAsked(refs=() if "status" in venue.lacks else venue.comparable(), by=command.by))
