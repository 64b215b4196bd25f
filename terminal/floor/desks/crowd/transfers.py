"""A transfer package from its offer to its acceptance, Rule 6.78(e)(1)."""

from datetime import date

from terminal.floor import checks, gate
from terminal.floor.desks import not_live
from terminal.floor.desks.broker.holdings import unheld_legs
from terminal.floor.desks.crowd.tickets import voice_party
from terminal.floor.engine import Floor
from terminal.floor.ledgers.crowd.transfers import Stage, Transfer, Transfers
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why
from terminal.model.clock import SECOND, time_text
from terminal.model.crowd.transfers import (
    AcceptTransfer,
    ApproveTransfer,
    DeclineTransfer,
    DisputeTransfer,
    DivideTransfer,
    DivisionDisputed,
    DivisionProposed,
    Ending,
    OfferTransfer,
    RespondToTransfer,
    TransferAccepted,
    TransferEnded,
    TransferOffered,
    TransferOpened,
    TransferQuoted,
    TransferResponsesEnded,
    shares_text,
)
from terminal.model.day.business_day import DayClosed, SeriesExpired
from terminal.model.day.halts import Halted, Resumed
from terminal.model.day.presence import MemberLeft
from terminal.model.market import opposite
from terminal.model.oversight.alerts import Urgency
from terminal.model.price import ZERO
from terminal.model.series import terms
from terminal.model.trades import Party
from terminal.rules.crowd import transfers

STAGES: dict[Stage, str] = {
    "approval": "waiting for approval",
    "responses": "taking responses",
    "decision": "with the transferor",
    "division": "being divided",
    "dispute": "in dispute",
    "ended": "over",
}
TIMERS = ("transfer_approval", "transfer_responses", "transfer_division")
_UNBOUND: tuple[Stage, ...] = ("approval", "responses", "decision")
_MINUTES_IN_A_DAY = 24 * 60


def _days_declined(state: FloorState, command: OfferTransfer) -> set[date]:
    """The days on which this member turned down a response for any of these positions, however it packaged them."""
    positions, days = {(leg.series, leg.side) for leg in command.legs}, set[date]()
    for each in state[Transfers].by_id.values():
        if each.offer.by != command.by or not positions & {(leg.series, leg.side) for leg in each.offer.legs}:
            continue
        if each.ended is None:
            raise state.rules.refusal("floor.state", f"Some of these positions are in {each.offer.id} already", "legs")
        if each.ended.ending == "done":
            days.clear()
        elif each.responses and (state.date - each.date).days <= state.rules.number("transfers.remembered_days"):
            days.add(each.date)
    return days


def _in_time(state: FloorState, field: str) -> None:
    if state.now > (latest := state.today_at("transfers.latest")):
        raise state.rules.refusal("transfers.latest", f"No package goes to the floor after {time_text(latest)}", field)


def approvals_needed(state: FloorState, command: OfferTransfer) -> tuple[int, tuple[Why, ...]]:
    """The response time in seconds, and what an official must approve. The ticket previews this too."""
    rules = state.rules
    if not command.legs or len({leg.series for leg in command.legs}) < len(command.legs):
        raise rules.refusal("transfers.offer", "A package has one or more series, each once", "legs")
    _in_time(state, "legs")
    for leg in command.legs:
        gate.admit(state, leg.series, "transfer")
        checks.size(state, leg.qty, "legs")
    if command.minutes is not None and not 0 < command.minutes <= _MINUTES_IN_A_DAY:
        raise rules.refusal("floor.input", f"A response time is from 1 to {_MINUTES_IN_A_DAY:,} minutes", "minutes")
    declined = _days_declined(state, command)
    if state.date in declined:
        text = "A response for these positions was turned down today: offer them on the next day"
        raise rules.refusal("transfers.accept", text, "legs")
    seconds = command.minutes * 60 if command.minutes else rules.number("transfers.response_time")
    mixed = bool(checks.text(state, command.other, "other", required=False))
    return seconds, transfers.approvals(rules, state.now, seconds, len(declined), mixed=mixed)


def _open(floor: Floor, offer: TransferOffered, officials: tuple[str, ...]) -> None:
    due = min(floor.now + offer.seconds * SECOND, floor.state.today_at("transfers.responses_end"))
    floor.emit(TransferOpened(id=offer.id, due=due, officials=officials))
    floor.stop_timer("transfer_approval", offer.id)
    floor.start_timer("transfer_responses", offer.id, due)


def _flag_unheld(floor: Floor, offer: TransferOffered, step: str) -> None:
    if found := unheld_legs(floor.state, offer.by, offer.legs):
        why = floor.rules.why("transfers.held", f"{offer.id} was {step}. " + ". ".join(each.marked for each in found))
        urgency: Urgency = "notice" if step == "offered" else "warning"
        floor.alert(why, who=offer.by, root=terms(offer.legs[0].series).root, urgency=urgency)


@handles(OfferTransfer, "broker", "maker", "firm", live=not_live.VENUE_TRANSFERS)
def offer_transfer(floor: Floor, command: OfferTransfer) -> None:
    seconds, needs = approvals_needed(floor.state, command)
    id, other = floor.state.next_id("TP", TransferOffered), command.other.strip()
    floor.emit(
        offer := TransferOffered(id=id, by=command.by, legs=command.legs, seconds=seconds, other=other, needs=needs)
    )
    _flag_unheld(floor, offer, "offered")
    if needs:
        floor.start_timer("transfer_approval", id, floor.state.today_at("transfers.latest"))
    else:
        _open(floor, offer, ())


def _at(state: FloorState, id: str, code: str, *stages: Stage) -> Transfer:
    transfer = state[Transfers].by_id.get(id)
    if transfer is None:
        raise state.rules.refusal("floor.state", f"There is no transfer {id[:64]}", "id")
    if transfer.stage not in stages:
        raise state.rules.refusal(code, f"{id} is {STAGES[transfer.stage]}", "id")
    return transfer


def _own(state: FloorState, transfer: Transfer, by: str) -> None:
    if by != transfer.offer.by:
        raise state.rules.refusal(
            "floor.role", f"{transfer.offer.id} is {mention.member(transfer.offer.by)}'s package", "id"
        )


def _end(floor: Floor, id: str, ending: Ending, note: str, trades: tuple[str, ...] = ()) -> None:
    for kind in TIMERS:
        floor.stop_timer(kind, id)
    floor.emit(TransferEnded(id=id, ending=ending, note=note, trades=trades))


@handles(ApproveTransfer, "official", live=True)
def approve(floor: Floor, command: ApproveTransfer) -> None:
    state = floor.state
    _in_time(state, "id")
    offer = _at(state, command.id, "floor.state", "approval").offer
    for leg in offer.legs:
        checks.accepting(state, leg.series)
    if all(why.code == "transfers.announce" for why in offer.needs):
        _open(floor, offer, (command.by,))
    else:
        _open(floor, offer, checks.officials(state, "transfers.officials", command.by, command.second))


@fires("transfer_approval")
def never_approved(floor: Floor, id: str) -> None:
    _end(floor, id, "lapsed", str(floor.rules.why("transfers.latest", f"Not approved by {time_text(floor.now)}")))


@handles(RespondToTransfer, "broker", "maker", "firm", live=True)
def respond(floor: Floor, command: RespondToTransfer) -> None:
    state, refusal = floor.state, floor.rules.refusal
    transfer = _at(state, command.id, "transfers.response_time", "responses")
    legs = transfer.offer.legs
    if command.by == transfer.offer.by:
        raise refusal("floor.role", "The transferor cannot respond to its own package", "id")
    if command.prices or command.by not in transfer.responses:
        if len(command.prices) != len(legs):
            raise refusal("transfers.prices", f"Give one price for each leg: {len(legs)} in all", "prices")
        for leg, price in zip(legs, command.prices, strict=True):
            checks.accepting(state, leg.series)
            checks.price(state, leg.series, price, "prices")
    net = transfers.net(legs, command.prices) if command.prices else ZERO
    floor.emit(TransferQuoted(id=command.id, by=command.by, prices=command.prices, net=net))


@fires("transfer_responses")
def responses_end(floor: Floor, id: str) -> None:
    if floor.state[Transfers].open[id].responses:
        floor.emit(TransferResponsesEnded(id=id))
    else:
        _end(floor, id, "lapsed", "Nobody responded")


@handles(DeclineTransfer, "broker", "maker", "firm", "official", live=True)
def decline(floor: Floor, command: DeclineTransfer) -> None:
    state = floor.state
    if official := state.members[command.by].role == "official":
        transfer = _at(state, command.id, "floor.state", "approval")
    else:
        _own(state, transfer := _at(state, command.id, "transfers.accept", *_UNBOUND), command.by)
    reason = checks.text(state, command.reason, required=official)
    ending: Ending = "denied" if official else "declined" if transfer.responses else "withdrawn"
    _end(floor, command.id, ending, f"By {mention.member(command.by)}" + (f": {reason}" if reason else ""))


def end_at_the_close(floor: Floor, _: list[DayClosed]) -> None:
    for id, transfer in list(floor.state[Transfers].open.items()):
        if transfer.stage in _UNBOUND:
            _end(floor, id, "lapsed", "Not accepted by the close")


def end_responses_in_a_halt(floor: Floor, halts: list[Halted]) -> None:
    """A price given before the news binds nobody after it."""
    roots = {halt.root for halt in halts}
    for id, transfer in list(floor.state[Transfers].open.items()):
        if transfer.stage in _UNBOUND and any(terms(leg.series).root in roots for leg in transfer.offer.legs):
            for who in list(transfer.responses):
                floor.emit(TransferQuoted(id=id, by=who, prices=(), net=ZERO))
            if transfer.stage == "decision":
                _end(floor, id, "lapsed", "A halt ended the responses before one was accepted")


def _obstacle(state: FloorState, transfer: Transfer) -> Why | None:
    return next(filter(None, (gate.obstacle(state, leg.series, "binding") for leg in transfer.offer.legs)), None)


def divide_when_resumed(floor: Floor, events: list[Resumed]) -> None:
    """Nothing could be agreed during the halt, so the time to agree starts again."""
    roots = {event.root for event in events}
    for id, transfer in list(floor.state[Transfers].open.items()):
        if transfer.stage == "division" and any(terms(leg.series).root in roots for leg in transfer.offer.legs):
            floor.start_timer("transfer_division", id, floor.now + floor.rules.span("transfers.agree_within"))


def end_when_expired(floor: Floor, _: list[SeriesExpired]) -> None:
    for id, transfer in list(floor.state[Transfers].open.items()):
        if any(leg.series not in floor.state.books for leg in transfer.offer.legs):
            text = f"{id} was accepted, but a series expired before it was divided: the parties must settle it in money"
            _end(floor, id, "lapsed", text)
            floor.alert(floor.rules.why("transfers.accept", text), who=transfer.offer.by, urgency="urgent")


def follow_departure(floor: Floor, events: list[MemberLeft]) -> None:
    for event in events:
        for id, transfer in list(floor.state[Transfers].open.items()):
            if transfer.stage in _UNBOUND and event.who in transfer.responses:
                floor.emit(TransferQuoted(id=id, by=event.who, prices=(), net=ZERO))
            unwanted = transfer.stage == "decision" and not transfer.responses
            if unwanted or (transfer.stage in _UNBOUND and event.who == transfer.offer.by):
                _end(floor, id, "withdrawn", f"{mention.member(event.who)} left the roster")


@handles(AcceptTransfer, "broker", "maker", "firm", live=True)
def accept(floor: Floor, command: AcceptTransfer) -> None:
    state = floor.state
    _own(state, transfer := _at(state, command.id, "transfers.response_time", "decision"), command.by)
    for leg in transfer.offer.legs:
        gate.admit(state, leg.series, "transfer")
    best = transfer.best
    floor.emit(TransferAccepted(id=command.id, takers=tuple(each.by for each in best), net=best[0].net))
    _flag_unheld(floor, transfer.offer, "accepted")
    if len(best) == 1:
        _print(
            floor, transfer, {}, f"All to {mention.member(best[0].by)}, whose response was the best", "transfers.accept"
        )
    else:
        floor.start_timer("transfer_division", command.id, floor.now + floor.rules.span("transfers.agree_within"))


def _print(
    floor: Floor, transfer: Transfer, percents: dict[str, int], how: str, code: str = "transfers.division"
) -> None:
    """Each taker trades at the leg prices that it named."""
    state, offer, trades = floor.state, transfer.offer, []
    giver = Party(offer.by, offer.by, state.members[offer.by].own_account, position="close")
    for place, leg in enumerate(offer.legs):
        market = state.market(leg.series)
        for who, qty in zip(transfer.takers, transfers.divide(leg.qty, transfer.takers, percents), strict=True):
            if qty:
                why = floor.rules.why(code, f"{qty:,} of {offer.id}'s {leg.qty:,}. {how}")
                taker, price = voice_party(state, who, why), transfer.responses[who].prices[place]
                side = opposite(leg.side)
                trades.append(
                    floor.trade(leg.series, price, qty, side, taker, giver, "transfer", market, path="binding")
                )
    _end(floor, offer.id, "done", floor.rules.why(code, how).marked_with_citation, tuple(trades))


def _party_to(state: FloorState, transfer: Transfer, by: str) -> None:
    if by not in transfer.takers:
        raise state.rules.refusal("transfers.division", f"{by} did not make one of the equal best responses", "id")


@handles(DivideTransfer, "broker", "maker", "firm", "official", live=True)
def divide(floor: Floor, command: DivideTransfer) -> None:
    state, shares = floor.state, command.percents
    transfer = _at(state, command.id, "transfers.division", "division", "dispute")
    if shares and (shares.keys() - set(transfer.takers) or min(shares.values()) < 0 or sum(shares.values()) != 100):
        text = f"Give percentages that add up to 100, among {', '.join(transfer.takers)}"
        raise floor.rules.refusal("transfers.division", text, "percents")
    if why := _obstacle(state, transfer):
        raise Refusal(why, "id")
    percents = {who: shares.get(who, 0) for who in transfer.takers}
    percents = percents if len(set(percents.values())) > 1 else {}
    how = shares_text({mention.member(who): percent for who, percent in percents.items()}) or "equally"
    if state.members[command.by].role == "official":
        _at(state, command.id, "transfers.ruling_officials", "dispute")
        officials = checks.officials(state, "transfers.ruling_officials", command.by, command.second)
        _print(floor, transfer, percents, f"Divided {how}, as {' and '.join(map(mention.member, officials))} ruled")
        return
    _party_to(state, transfer, command.by)
    floor.emit(DivisionProposed(id=command.id, by=command.by, percents=percents))
    if all(transfer.proposals.get(who) == percents for who in transfer.takers):
        _print(floor, transfer, percents, f"Divided {how}, by agreement")


@handles(DisputeTransfer, "broker", "maker", "firm", live=True)
def dispute(floor: Floor, command: DisputeTransfer) -> None:
    _party_to(floor.state, transfer := _at(floor.state, command.id, "transfers.division", "division"), command.by)
    floor.stop_timer("transfer_division", command.id)
    floor.emit(DivisionDisputed(id=command.id, by=command.by))
    text = (
        f"{mention.member(command.by)} disputes how {command.id} is divided among "
        f"{', '.join(map(mention.member, transfer.takers))}: "
        "a ruling is needed"
    )
    floor.alert(floor.rules.why("transfers.division", text), series=transfer.offer.legs[0].series, urgency="urgent")


@fires("transfer_division")
def divide_equally(floor: Floor, id: str) -> None:
    transfer = floor.state[Transfers].open[id]
    if not _obstacle(floor.state, transfer):
        how = f"Divided equally among {len(transfer.takers)} equal responses, odd contracts to the earliest"
        _print(floor, transfer, {}, how)
