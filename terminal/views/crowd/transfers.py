"""Transfer packages, with the step that is open to the viewer. The record spans days."""

import datetime
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from terminal.floor.desks.broker.holdings import own_positions, unheld_legs
from terminal.floor.desks.crowd.transfers import STAGES, TIMERS, approvals_needed
from terminal.floor.ledgers.crowd.transfers import Transfer, Transfers
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.clock import MINUTE, SECOND, Time, span_text
from terminal.model.crowd.transfers import OfferTransfer, TransferLeg, TransferOffered, TransferQuoted, shares_text
from terminal.model.market import Side
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.rules.crowd import transfers as rule

TransferStep = Literal["approve", "respond", "withdraw", "decide", "divide", "divide_or_dispute"]


class TransferRow(Struct, frozen=True):
    number: int
    offer: TransferOffered
    date: datetime.date
    stage: str
    status: str
    package: str
    due: Time | None
    responses: tuple[TransferQuoted, ...]  # the best for the transferor first
    best: tuple[str, ...]
    takers: tuple[str, ...]
    step: TransferStep | None
    takes_two: bool  # that step needs a second official
    awaits: bool  # the package waits for the viewer


def packages(state: FloorState, viewer: str) -> list[TransferRow]:
    """Newest first."""
    numbered = enumerate(state[Transfers].by_id.values(), 1)
    return [_row(state, number, transfer, viewer) for number, transfer in numbered][::-1]


def _row(state: FloorState, number: int, transfer: Transfer, viewer: str) -> TransferRow:
    official = state.members[viewer].role == "official"
    officials = "transfers.officials" if transfer.stage == "approval" else "transfers.ruling_officials"
    return TransferRow(
        number=number,
        offer=transfer.offer,
        date=transfer.date,
        stage=transfer.stage,
        status=(transfer.ended.ending if transfer.ended else STAGES[transfer.stage]).capitalize(),
        package=_package(transfer),
        due=_due(state, transfer),
        responses=tuple(sorted(transfer.responses.values(), key=lambda each: -each.net)),
        best=tuple(each.by for each in transfer.best),
        takers=tuple(transfer.takers),
        step=_step(transfer, viewer, official=official),
        takes_two=official and state.rules.number(officials) > 1,
        awaits=awaits(state, transfer.offer.id, viewer),
    )


def _package(transfer: Transfer) -> str:
    legs = [f"{leg.side} {leg.qty:,} {terms(leg.series).short}" for leg in transfer.offer.legs]
    return "; ".join([*legs, *filter(None, [transfer.offer.other])])


def _due(state: FloorState, transfer: Transfer) -> Time | None:
    if transfer.stage == "decision":
        return state.timers.due("close")
    return next(filter(None, (state.timers.due(kind, transfer.offer.id) for kind in TIMERS)), None)


def _step(transfer: Transfer, viewer: str, *, official: bool) -> TransferStep | None:
    stage = transfer.stage
    if official:
        return "approve" if stage == "approval" else "divide" if stage == "dispute" else None
    if viewer == transfer.offer.by and stage in ("approval", "responses", "decision"):
        return "decide" if stage == "decision" else "withdraw"
    if stage == "responses":
        return "respond"
    if viewer in transfer.takers and stage in ("division", "dispute"):
        return "divide_or_dispute" if stage == "division" else "divide"
    return None


def awaits(state: FloorState, id: str, who: str) -> bool:
    """Whether the next step is this member's."""
    transfer = state[Transfers].by_id[id]
    if state.members[who].role == "official":
        return transfer.stage in ("approval", "dispute")
    if who == transfer.offer.by:
        return transfer.stage == "decision"
    if transfer.stage == "responses":
        return who not in transfer.responses
    return transfer.stage == "division" and who in transfer.takers and who not in transfer.proposals


def waiting(state: FloorState, who: str) -> int:
    return sum(awaits(state, id, who) for id in state[Transfers].open)


def story(state: FloorState, id: str) -> str:
    transfer = state[Transfers].by_id[id]
    offer, rules = transfer.offer, state.rules
    lines = [f"{offer.by} would {_package(transfer)}"]
    if transfer.stage == "approval":
        lines += map(str, offer.needs)
    elif transfer.stage == "responses" and (opened := transfer.opened):
        text = f"{opened.audit_text()}, {span_text(opened.due - opened.at)} in all"
        lines.append(str(rules.why("transfers.response_time", text)))
    elif transfer.stage == "decision":
        lines.append(rules.summary("transfers.accept"))
    elif transfer.ended:
        lines.append(f"{transfer.ended.audit_text()} {', '.join(transfer.ended.trades)}")
    else:
        shares = (" / ".join(map(str, rule.divide(leg.qty, transfer.takers, {}))) for leg in offer.legs)
        text = f"Divided equally, {' / '.join(transfer.takers)} would get {', and '.join(shares)}"
        lines.append(str(rules.why("transfers.division", text)))
        lines += [f"{who} proposes: {shares_text(each) or 'equally'}" for who, each in transfer.proposals.items()]
    return "\n".join(lines)


def warnings(state: FloorState, id: str, viewer: str) -> str:
    """The legs that are not held now. Only the transferor and officials may know its positions."""
    transfer = state[Transfers].by_id[id]
    offer = transfer.offer
    if transfer.ended or (viewer != offer.by and state.members[viewer].role != "official"):
        return ""
    return unheld(state, offer.by, offer.legs)


def unheld(state: FloorState, member: str, legs: Iterable[TransferLeg]) -> str:
    return "\n".join(f"▲ {why}" for why in unheld_legs(state, member, legs))


def net_of_response(state: FloorState, id: str, prices: tuple[Price, ...]) -> Price:
    """To the transferor."""
    return rule.net(state[Transfers].by_id[id].offer.legs, prices)


class Held(Struct, frozen=True):
    text: str  # such as "long 100"
    closing_side: Side


def held(state: FloorState, member: str, series: Series) -> Held:
    position = own_positions(state, member).get(series, 0)
    return Held(rule.position_text(position), "buy" if position < 0 else "sell")


def usual_minutes(state: FloorState) -> int:
    return state.rules.span("transfers.response_time") // MINUTE


class OfferPreview(Struct, frozen=True):
    text: str
    outcome: Literal["refused", "needs_approval", "goes"]


def preview_offer(state: FloorState, offer: OfferTransfer) -> OfferPreview:
    try:
        seconds, needs = approvals_needed(state, offer)
    except Refusal as refusal:
        return OfferPreview(str(refusal), "refused")
    if needs:
        return OfferPreview("\n".join(["An official must approve it first.", *map(str, needs)]), "needs_approval")
    text = f"It goes to the floor at once, for {span_text(seconds * SECOND)}"
    return OfferPreview(str(state.rules.why("transfers.response_time", text)), "goes")
