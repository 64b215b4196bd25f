"""Makers who dispute a trade made in the crowd, and trades that fail to compare."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.traders.errors import other_official
from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.uncompared import notice_due
from terminal.floor.ledgers.oversight.disputes import Dispute, Disputes
from terminal.floor.ledgers.oversight.uncompared import UncomparedTrades
from terminal.model.base import Command, Event
from terminal.model.clock import MINUTE
from terminal.model.market import SIDES
from terminal.model.oversight.disputes import (
    DisputeRule,
    DisputeTrade,
    Ground,
    RevocalizationOrdered,
    Revocalize,
    TradeDisputed,
)
from terminal.model.oversight.uncompared import NoticeUncompared
from terminal.model.trades import Traded

_COMPLAINTS: dict[Ground, str] = {
    "whisper": "Nobody at my end of the post heard it",
    "sequence": "I answered first, and was left out",
}


class Disputers(Trader):
    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._latest: Traded | None = None  # made aloud

    def begin(self) -> list[Command]:
        for dispute in self.state[Disputes].by_id.values():
            if dispute.ruling is None:
                self.hear(dispute.raised)
            if dispute.recall and dispute.awaits_voice:
                self.hear(dispute.recall)
        return []

    def hear(self, event: Event) -> None:
        if isinstance(event, Traded) and event.venue in ("outcry", "cross", "spread", "sizequote"):
            self._latest = event
        elif isinstance(event, RevocalizationOrdered):
            self.world.later(
                self.dice.uniform(3, 8), partial(self._call_out, self.state[Disputes].by_id[event.dispute])
            )
        elif isinstance(event, TradeDisputed):
            dispute = self.state[Disputes].by_id[event.id]
            if dispute.members & self.world.people and self.state.members[event.who].role != "official":
                self.world.later(self.dice.uniform(60, 120), partial(self._rule, dispute))

    def tick(self) -> Iterator[Command]:
        made = self._latest
        if made is None or self.state.now - made.at > 5 * MINUTE:
            return
        if self.world.chance(0.03):
            yield from self.dispute(made.id, self.dice.choice(list(_COMPLAINTS)))
        elif self.world.chance(0.01):
            yield from self.fail_to_compare(made.id)

    def dispute(self, id: str, ground: Ground) -> Iterator[Command]:
        """A maker who was left out of a crowd trade complains: of a whisper, or of the sequence."""
        trade = self.state.trades[id]
        others = [who for who in self.world.crowd(trade.event.series) if not sides_of(trade, who)]
        if trade.stands and others and all(each.trade is not trade for each in self.state[Disputes].by_id.values()):
            yield DisputeTrade(by=self.dice.choice(others), trade=id, ground=ground, reason=_COMPLAINTS[ground])

    def fail_to_compare(self, id: str) -> Iterator[Command]:
        trade = self.state.trades[id]
        side = self.world.side()
        who, fresh = trade.event.party(side).member, id not in self.state[UncomparedTrades].by_trade
        if trade.stands and fresh and self._simulated(who) and self.state.now <= notice_due(self.state, trade):
            yield NoticeUncompared(by=who, trade=id, side=side, reason="The other side does not know the trade")

    def _simulated(self, who: str) -> bool:
        member = self.state.members.get(who)
        return member is not None and who not in self.world.people and member.role in ("maker", "broker")

    def _call_out(self, dispute: Dispute) -> Iterator[Command]:
        """It is left to a person who is a party."""
        parties = [dispute.trade.event.party(side).member for side in SIDES]
        who = next(filter(self._simulated, parties), None)
        if who and dispute.awaits_voice and not self.world.people.intersection(parties):
            yield Revocalize(by=who, dispute=dispute.id)

    def _rule(self, dispute: Dispute) -> Iterator[Command]:
        """Where it takes two officials, the user has to be one of them."""
        official, alone = other_official(self), self.state.rules.number("disputes.officials") == 1
        if not (official and alone) or dispute.ruling or dispute.recall:
            return
        ground = dispute.raised.ground
        # A simulated maker objects only to what it did not give.
        truthful = ground == "consent" and self._simulated(dispute.raised.who)
        if dispute.trade.stands and (truthful or (ground in (*_COMPLAINTS, "consent") and self.dice.random() < 0.4)):
            yield DisputeRule(by=official, dispute=dispute.id, action="nullify", reason="The crowd bears it out")
        else:
            yield DisputeRule(by=official, dispute=dispute.id, action="dismiss", reason="Nothing bears it out")
