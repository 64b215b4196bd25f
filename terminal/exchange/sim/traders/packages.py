"""Makers who offer transfer packages, respond to them, and haggle over a division."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from msgspec.structs import replace

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.broker.holdings import closing_legs
from terminal.floor.desks.crowd.transfers import approvals_needed
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.model.base import Command, Event, Refusal
from terminal.model.crowd.transfers import (
    AcceptTransfer,
    DeclineTransfer,
    DisputeTransfer,
    DivideTransfer,
    DivisionProposed,
    OfferTransfer,
    RespondToTransfer,
    TransferAccepted,
    TransferLeg,
    TransferOpened,
    TransferResponsesEnded,
)
from terminal.model.market import opposite
from terminal.model.price import CENT, Price


class Packages(Trader):
    def begin(self) -> list[Command]:
        for id in self.state[Transfers].open:
            self.world.later(10, partial(self._act, id))
        return []

    def tick(self) -> Iterator[Command]:
        if self.world.chance(0.006):
            yield from self.maker_offers_a_package()

    def hear(self, event: Event) -> None:
        if isinstance(event, TransferOpened | TransferResponsesEnded | TransferAccepted | DivisionProposed):
            self.world.later(self.dice.uniform(10, 30), partial(self._act, event.id))

    def _makers(self) -> list[str]:
        return [who for who in self.world.makers if who in self.state.members and who not in self.world.people]

    def maker_offers_a_package(self) -> Iterator[Command]:
        """Half of each of its largest positions, since it goes on trading them."""
        if holders := [who for who in self._makers() if closing_legs(self.state, who)]:
            who = self.dice.choice(holders)
            legs = tuple(replace(leg, qty=(leg.qty + 1) // 2) for leg in closing_legs(self.state, who)[:3])
            offer = OfferTransfer(by=who, legs=legs, minutes=self.dice.choice((None, 15)))
            with suppress(Refusal):
                approvals_needed(self.state, offer)
                yield offer

    def _price(self, leg: TransferLeg, steps: int) -> Price:
        ladder = self.state.class_of(leg.series).increments
        fair = ladder.at_or_above(Price(max(round(self.world.mark(leg.series)), CENT)))
        return ladder.improved_for(opposite(leg.side), fair, steps) or fair

    def _act(self, id: str) -> Iterator[Command]:
        transfer, makers = self.state[Transfers].by_id[id], self._makers()
        legs, owner = transfer.offer.legs, transfer.offer.by
        if transfer.stage == "responses":
            for who in makers:
                if who != owner and who not in transfer.responses and self.dice.random() < 0.8:
                    steps = 1 if self.world.makers[who].edge < 1 else 2
                    yield RespondToTransfer(by=who, id=id, prices=tuple(self._price(leg, steps) for leg in legs))
        elif transfer.stage == "decision" and owner in makers:
            willing = all(self.state.books[leg.series].phase == "open" for leg in legs) and self.dice.random() < 0.85
            yield AcceptTransfer(by=owner, id=id) if willing else DeclineTransfer(by=owner, id=id)
        elif transfer.stage == "division" and (ours := [who for who in transfer.takers if who in makers]):
            # They go along with a person's proposal that leaves each of them half of an equal share.
            asked = next((each for who, each in transfer.proposals.items() if who not in makers), {})
            if not transfer.proposals and self.dice.random() < 0.25:
                yield DisputeTransfer(by=ours[0], id=id)
                return
            for who in ours:
                percents = asked if asked.get(who, 0) * len(transfer.takers) >= 50 else {}
                if transfer.stage == "division" and transfer.proposals.get(who) != percents:
                    yield DivideTransfer(by=who, id=id, percents=percents)
