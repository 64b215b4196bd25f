"""Every transfer package, of every day."""

from datetime import date
from typing import Literal

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.transfers import (
    DivisionDisputed,
    DivisionProposed,
    TransferAccepted,
    TransferEnded,
    TransferOffered,
    TransferOpened,
    TransferQuoted,
    TransferResponsesEnded,
)

Stage = Literal["approval", "responses", "decision", "division", "dispute", "ended"]


class Transfer(Struct):
    offer: TransferOffered
    date: date
    stage: Stage = "approval"
    opened: TransferOpened | None = None
    responses: dict[str, TransferQuoted] = {}  # earliest first
    proposals: dict[str, dict[str, int]] = {}
    takers: tuple[str, ...] = ()
    ended: TransferEnded | None = None

    @property
    def best(self) -> list[TransferQuoted]:
        most = max((each.net for each in self.responses.values()), default=0)
        return [each for each in self.responses.values() if each.net == most]


class Transfers(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Transfer] = {}
        self.open: dict[str, Transfer] = {}

    @on(TransferOffered)
    def _offered(self, event: TransferOffered) -> None:
        self.by_id[event.id] = self.open[event.id] = Transfer(event, self.state.date)

    @on(TransferOpened)
    def _opened(self, event: TransferOpened) -> None:
        self.open[event.id].stage, self.open[event.id].opened = "responses", event

    @on(TransferQuoted)
    def _quoted(self, event: TransferQuoted) -> None:
        responses = self.open[event.id].responses
        responses.pop(event.by, None)
        if event.prices:
            responses[event.by] = event

    @on(TransferResponsesEnded)
    def _responses_ended(self, event: TransferResponsesEnded) -> None:
        self.open[event.id].stage = "decision"

    @on(TransferAccepted)
    def _accepted(self, event: TransferAccepted) -> None:
        self.open[event.id].stage, self.open[event.id].takers = "division", event.takers

    @on(DivisionProposed)
    def _proposed(self, event: DivisionProposed) -> None:
        self.open[event.id].proposals[event.by] = event.percents

    @on(DivisionDisputed)
    def _disputed(self, event: DivisionDisputed) -> None:
        self.open[event.id].stage = "dispute"

    @on(TransferEnded)
    def _ended(self, event: TransferEnded) -> None:
        transfer = self.open.pop(event.id)
        transfer.stage, transfer.ended = "ended", event
