"""Obvious error claims of every day, and what a ruling needs that the trade itself does not hold."""

from datetime import date
from typing import Literal

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.business_day import DayBegan
from terminal.model.market import Side
from terminal.model.oversight.errors import (
    AppealDecided,
    AwayVolumeReported,
    ClaimAppealed,
    ClaimClosed,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    Neighbour,
    NeighboursNoted,
    Outcome,
    RemedyProposed,
    TradeSuspected,
)

Stage = Literal["filed", "upheld", "denied"] | Outcome


class Claim(Struct):
    filed: ClaimFiled
    trade: TradeRecord
    ruling: ClaimUpheld | ClaimDenied | None = None
    proposals: dict[Side, RemedyProposed] = {}  # each side's latest, in the order made
    closed: ClaimClosed | None = None
    appeal: ClaimAppealed | None = None
    review: AppealDecided | None = None

    @property
    def id(self) -> str:
        return self.filed.id

    @property
    def stage(self) -> Stage:
        if self.closed:
            return self.closed.outcome
        if self.ruling is None:
            return "filed"
        return "upheld" if self.ruling.finding.upheld else "denied"

    @property
    def open(self) -> bool:
        return self.stage in ("filed", "upheld")

    @property
    def on_appeal(self) -> bool:
        return self.appeal is not None and self.review is None


class Claims(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.history: list[Claim] = []
        self.by_id: dict[str, Claim] = {}  # the latest to use each id
        self.by_trade: dict[str, list[Claim]] = {}
        self.suspects: dict[str, TradeSuspected] = {}  # by trade
        self.neighbours: dict[str, tuple[Neighbour, ...]] = {}  # by trade
        self.volumes: dict[str, dict[date, dict[str, int]]] = {}  # by class, day and exchange

    def open_on(self, trade: str) -> Claim | None:
        return next((claim for claim in self.by_trade.get(trade, ()) if claim.open), None)

    @on(AwayVolumeReported)
    def _volume(self, event: AwayVolumeReported) -> None:
        self.volumes.setdefault(event.root, {}).setdefault(event.date, {}).update(event.volumes)

    @on(NeighboursNoted)
    def _neighbours(self, event: NeighboursNoted) -> None:
        self.neighbours[event.trade] = event.neighbours

    @on(TradeSuspected)
    def _suspected(self, event: TradeSuspected) -> None:
        self.suspects[event.trade] = event

    @on(ClaimFiled)
    def _filed(self, event: ClaimFiled) -> None:
        claim = self.by_id[event.id] = Claim(event, self.state.trades[event.trade])
        self.history.append(claim)
        self.by_trade.setdefault(event.trade, []).append(claim)
        self.state.used_ids.add(event.id)

    @on(ClaimUpheld, ClaimDenied)
    def _ruled(self, event: ClaimUpheld | ClaimDenied) -> None:
        self.by_id[event.id].ruling = event

    @on(RemedyProposed)
    def _proposed(self, event: RemedyProposed) -> None:
        proposals = self.by_id[event.id].proposals
        for side in event.sides:
            proposals.pop(side, None)
            proposals[side] = event

    @on(ClaimClosed)
    def _closed(self, event: ClaimClosed) -> None:
        self.by_id[event.id].closed = event

    @on(ClaimAppealed)
    def _appealed(self, event: ClaimAppealed) -> None:
        self.by_id[event.id].appeal = event
        self.state.used_ids.add(event.id)

    @on(AppealDecided)
    def _reviewed(self, event: AppealDecided) -> None:
        self.by_id[event.id].review = event

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.state.used_ids.update(id for id, claim in self.by_id.items() if claim.open or claim.on_appeal)
