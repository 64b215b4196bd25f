"""Disputed trades of every day, and the rulings on them."""

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.oversight.disputes import (
    DisputeAppealed,
    DisputeRuled,
    RevocalizationOrdered,
    Revocalized,
    TradeDisputed,
)
from terminal.model.price import ZERO, Price


class Dispute(Struct):
    raised: TradeDisputed
    trade: TradeRecord
    recall: RevocalizationOrdered | None = None
    revocalized: Revocalized | None = None
    ruling: DisputeRuled | None = None
    appeal: DisputeAppealed | None = None
    review: DisputeRuled | None = None
    price_before: Price = ZERO  # the trade's, when it was first ruled on

    @property
    def id(self) -> str:
        return self.raised.id

    @property
    def steps(self) -> list[Event]:
        steps = (self.raised, self.recall, self.revocalized, self.ruling, self.appeal, self.review)
        return [each for each in steps if each]

    @property
    def open(self) -> bool:
        return self.ruling is None or (self.appeal is not None and self.review is None)

    @property
    def awaits_voice(self) -> bool:
        return self.recall is not None and self.revocalized is None and self.ruling is None and self.trade.stands

    @property
    def members(self) -> set[str]:
        return {self.raised.who, *self.trade.members("buy"), *self.trade.members("sell")}


class Disputes(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Dispute] = {}

    @on(TradeDisputed)
    def _raised(self, event: TradeDisputed) -> None:
        self.by_id[event.id] = Dispute(event, self.state.trades[event.trade])

    @on(RevocalizationOrdered)
    def _recalled(self, event: RevocalizationOrdered) -> None:
        self.by_id[event.dispute].recall = event

    @on(Revocalized)
    def _revocalized(self, event: Revocalized) -> None:
        self.by_id[event.dispute].revocalized = event

    @on(DisputeRuled)
    def _ruled(self, event: DisputeRuled) -> None:
        dispute = self.by_id[event.dispute]
        if dispute.ruling is None:
            dispute.ruling, dispute.price_before = event, dispute.trade.price
        else:
            dispute.review = event

    @on(DisputeAppealed)
    def _appealed(self, event: DisputeAppealed) -> None:
        self.by_id[event.dispute].appeal = event
