"""Finding a trade, and what a member may do about it: claim it, dispute it, or give notice that it did not compare."""

from collections.abc import Reversible
from itertools import islice
from typing import Literal

from msgspec import Struct

from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.disputes import grounds_for, spoken
from terminal.floor.desks.oversight.errors import filing_deadline
from terminal.floor.desks.oversight.uncompared import notice_due
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import span_text, stamp_text, time_text
from terminal.model.market import SIDES, Side
from terminal.model.oversight.disputes import Ground
from terminal.model.trades import Traded
from terminal.views.oversight.error_workings import Workings, verdict, workings
from terminal.views.oversight.errors import claim_due, claim_status, latest_claim, preview, trade_flag, trade_line
from terminal.views.rows import Aid, aid

Shelf = Literal["mine", "suspect", "crowd", "all"]

_SHOWN = 300  # trades on a shelf; an older one is found by its id


class TradeIndex(Projection[FloorState]):
    """The trades of every day, since a notice or an appeal may come the morning after."""

    paged = ("by_member", "crowd")

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_member: dict[str, list[str]] = {}
        self.crowd: list[str] = []

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        trade = self.state.trades[event.id]
        for member in sorted(trade.members("buy") | trade.members("sell")):
            self.by_member.setdefault(member, []).append(event.id)
        if spoken(trade):
            self.crowd.append(event.id)


class TradeRow(Struct, frozen=True):
    number: int
    event: Traded
    flag: str
    parties: dict[str, str]  # each member who answers for it, with its side in words


def trade_row(state: FloorState, trade: TradeRecord) -> TradeRow:
    both = trade.members("buy") & trade.members("sell")
    parties = {
        who: f"{who} ({'both' if who in both else title})"
        for side, title in zip(SIDES, ("buyer", "seller"), strict=True)
        for who in sorted(trade.members(side))
    }
    return TradeRow(trade.number, trade.event, trade_flag(state, trade), parties)


def shelf(state: FloorState, which: Shelf, member: str) -> list[TradeRow]:
    """The newest first."""
    ids: dict[Shelf, Reversible[str]] = {
        "mine": state[TradeIndex].by_member.get(member, []),
        "suspect": state[Claims].suspects,
        "crowd": state[TradeIndex].crowd,
        "all": state.trades.by_id,
    }
    return [trade_row(state, state.trades[id]) for id in islice(reversed(ids[which]), _SHOWN)]


def find(state: FloorState, id: str) -> TradeRow | None:
    trade = state.trades.by_id.get(id)
    return trade_row(state, trade) if trade else None


@aid(instead="all")
def first_shelf(state: FloorState, member: str) -> Shelf:
    return "suspect" if state.members[member].role == "official" else "mine"


class Loser(Struct, frozen=True):
    side: Side
    member: str


@aid(instead=None)
def loser(state: FloorState, id: str) -> Loser | None:
    """The side that lost by a trade, where a claim would most likely start."""
    trade = state.trades[id]
    side = preview(state, trade, "").side
    return Loser(side, trade.event.party(side).member)


def stands_for_both(state: FloorState, id: str, member: str) -> bool:
    return len(sides_of(state.trades[id], member)) > 1


class TradeReview(Struct, frozen=True):
    line: str
    grounds: tuple[Ground, ...]  # for a dispute
    notice_due: str
    verdict: Aid[str] = ""
    upheld: Aid[bool] = False
    workings: Aid[Workings | None] = None
    filing: Aid[Literal["open", "late", "none", "unsaid"]] = "unsaid"
    filing_text: Aid[str] = ""


def review(state: FloorState, id: str, who: str, side: Side | None) -> TradeReview:
    trade = state.trades[id]
    finding = preview(state, trade, who, side)
    due = notice_due(state, trade)
    left = f"in {span_text(due - state.now)}" if state.now <= due else "which has passed"
    return TradeReview(
        trade_line(state, trade),
        tuple(grounds_for(trade)),
        str(state.rules.why("uncompared.notice", f"Due by {stamp_text(due)}, {left}")),
        verdict(finding),
        finding.upheld,
        workings(state, trade, finding),
        *_filing(state, trade, who, side),
    )


def _filing(
    state: FloorState, trade: TradeRecord, who: str, side: Side | None
) -> tuple[Literal["open", "late", "none"], str]:
    due, why = claim_due(state, trade, who, side), state.rules.why
    if due is not None and state.now <= due:
        text = f"{who} has {span_text(due - state.now)} left to claim, until {time_text(due)}"
        return "open", str(why(filing_deadline(state, trade, who, side).code, text))
    if due is not None:
        text = f"{who}'s time ended at {time_text(due)}. An official may admit it for unusual circumstances"
        return "late", str(why("errors.unusual", text))
    if not trade.event.made_here:
        return "none", str(why("errors.ours", "Another exchange made it, and rules on it"))
    if not sides_of(trade, who):
        return "none", str(why("errors.party", "Only a party to the trade may claim"))
    claim = latest_claim(state, trade)
    return "none", f"Claim: {claim_status(claim)}" if claim else f"It was {trade.status}"
