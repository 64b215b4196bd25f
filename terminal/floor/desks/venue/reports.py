"""Takes each of the venue's reports to its desk, and gives a person what the venue leaves unsaid."""

from terminal.floor import checks
from terminal.floor.desks.venue import orders, quotes, trades
from terminal.floor.desks.venue.common import answer, differ, reject
from terminal.floor.desks.venue.instructions import instruct, withdraw
from terminal.floor.desks.venue.limits import check_link
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.registry import fires, handles
from terminal.model import mention
from terminal.model.book.orders import limit_text
from terminal.model.market import Away, AwayQuoted, TwoSided
from terminal.model.members import Role
from terminal.model.venue import (
    FLOOR_TRADES,
    Answered,
    CancelAll,
    DifferenceReviewed,
    LinkChanged,
    ReportKind,
    ReviewDifference,
    SettleUnknown,
    Stray,
    VenueLink,
    VenueReport,
    VenueSays,
    VenueTrouble,
)

_PEOPLE: tuple[Role, ...] = ("broker", "maker", "official")


@handles(VenueReport, "feed", live="only")
def report(floor: Floor, command: VenueReport) -> None:
    _hear(floor, command.says)


def _hear(floor: Floor, says: VenueSays) -> None:
    venue = floor.state[VenueLedger]
    about = venue.instructions.get(says.ref) or venue.instructions.get(says.of)
    if says.kind in ("bust", "correct"):
        trades.hear_correction(floor, says)
    elif about is None:
        _stray(floor, says)
    elif about.event.ref in venue.orders:
        orders.hear(floor, venue.orders[about.event.ref], about, says)
    elif about.event.kind == "quote":
        quotes.hear(floor, about, says)
    elif about.event.kind in FLOOR_TRADES:
        trades.hear_floor_trade(floor, about, says)
    elif about.event.kind in ("bust", "adjust"):
        trades.hear_ruling(floor, about, says)
    elif says.kind == "cancelled":  # what is left is the cancel of a stray order
        answer(floor, about, "confirmed")
    elif says.kind in ("rejected", "unsent", "not_found"):
        reject(floor, about, says)
    else:
        _stray(floor, says)


def _stray(floor: Floor, says: VenueSays) -> None:
    name, series = says.ref or says.venue_id, says.series or "of an unnamed series"
    if says.kind == "fill":
        text = f"{says.side} {says.qty} {series} at {limit_text(says.price)}, execution {says.exec_id}"
        differ(floor, f"The venue filled {name}, which this journal never sent: {text}. It is not booked.")
    elif says.leaves:
        known = says.side and says.ref and says.series in floor.state.books
        stray = Stray(says.ref, says.series, says.side, says.order_qty or says.leaves) if known and says.side else None
        text = f"{says.side} {says.leaves} {series} at {limit_text(says.limit)}"
        differ(floor, f"The venue is working {name}, which this journal never sent: {text}.", stray)


@handles(VenueTrouble, "feed", live="only")
def trouble(floor: Floor, command: VenueTrouble) -> None:
    differ(floor, command.text)


@handles(VenueLink, "feed", live="only")
def link(floor: Floor, command: VenueLink) -> None:
    venue = floor.state[VenueLedger]
    was_up = venue.up
    floor.emit(LinkChanged(up=command.up, text=command.text, limits=command.limits))
    if was_up and not command.up:
        for each in [*venue.open.values(), *(working.sent for working in venue.working.values())]:
            answer(floor, each, "unknown", "The link dropped: the venue will be asked when it is back")
        for book in floor.state.books.values():
            for away in [each for each in book.away.values() if each.quote != TwoSided()]:
                floor.emit(AwayQuoted(series=book.series, away=Away(away.exchange, TwoSided())))
    elif command.up and (quoted := quotes.quoting(floor.state)):
        # FIX 4.4 has no dependable way to ask after quotes, and their prices are old by now.
        doubted = [each for each in venue.open.values() if each.event.kind == "quote"]
        quotes.pull_all(floor)
        for each in doubted:
            answer(floor, each, "rejected", "The link dropped, so this terminal pulled it")
        differ(
            floor, f"The link was down, so this terminal is pulling its quotes in {len(quoted)} series. Quote again."
        )


@fires("venue_answer")
def unanswered(floor: Floor, ref: str) -> None:
    about, wait = floor.state[VenueLedger].instructions[ref], floor.rules.value_text("live.answer")
    answer(floor, about, "unknown", f"No answer from the venue in {wait}")
    why = floor.rules.why("live.answer", f"The venue has not answered the {about.event.what} in {wait}")
    floor.alert(why, who=about.event.by, series=about.event.series, urgency="urgent")


@handles(CancelAll, *_PEOPLE, live="only")
def cancel_all(floor: Floor, command: CancelAll) -> None:
    check_link(floor.state)
    venue = floor.state[VenueLedger]
    why = floor.rules.why("live.venue", f"Cancelled by {mention.member(command.by)}, with everything else")
    for working in list(venue.working.values()):
        withdraw(floor, working, command.by, why)
    quotes.pull_all(floor)
    for found in venue.differences.values():
        if found.stray:
            _cancel_stray(floor, command.by, found.stray)


def _cancel_stray(floor: Floor, by: str, stray: Stray) -> None:
    instruct(floor, "cancel", by, stray.series, side=stray.side, qty=stray.qty, of=stray.ref)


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
    text = f"{command.by} asked the venue: {checks.text(floor.state, command.note, 'note')}"
    done: dict[str, ReportKind] = {"cancel": "cancelled", "replace": "replaced"}
    kind = done.get(about.event.kind, "accepted") if command.taken else "rejected"
    _hear(floor, VenueSays(kind=kind, ref=command.ref, text=text, complete=command.taken))
    floor.emit(Answered(ref=command.ref, standing="confirmed" if command.taken else "rejected", text=text))
