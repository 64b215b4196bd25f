"""Makers who dispute a crowd trade that wronged them, and trades that fail to compare."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.traders.errors import other_official
from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.desks.oversight.uncompared import notice_due
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.oversight.disputes import Dispute, Disputes
from terminal.floor.ledgers.oversight.uncompared import UncomparedTrades
from terminal.model.base import Command, Event
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.clock import MINUTE
from terminal.model.market import SIDES, opposite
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
    "whisper": "I was showing that price, and nobody called for a market",
    "priority": "I had called out a better price",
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
            if wrong := self._wrong(event):
                self.world.later(self.dice.uniform(4, 15), partial(self._dispute, event, *wrong))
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
        if self.world.chance(0.01):
            yield from self.fail_to_compare(made.id)

    def _wrong(self, trade: Traded) -> tuple[str, Ground] | None:
        """A simulated maker who should have had this trade, and why."""
        calls = self.state[Calls]
        crowd = self.world.crowd(trade.series)
        if passed := [shout.who for _, shout in calls.passed.get(trade.id, ()) if shout.who in crowd]:
            return passed[0], "priority"
        if trade.venue != "outcry" or trade.taker is None or trade.market == UNKNOWN_MARKET:
            return None
        side = opposite(trade.taker)
        winner = trade.party(side)
        entitled = winner.member == self.state.class_of(trade.series).lmm or (winner.why and "split" in winner.why.code)
        if winner.order or winner.quote or winner.assigned or entitled:
            return None
        together = [
            each for each in self.state.trades.from_date(self.state.date, trade.series) if each.event.at == trade.at
        ]
        left_out = [who for who in crowd if not any(sides_of(each, who) for each in together)]
        shouts = {shout.who: shout for shout in calls.shouts(trade.series, side) if shout.price == trade.price}
        turn = shouts[winner.member].at if winner.member in shouts else trade.at
        if earlier := [who for who, shout in shouts.items() if who in left_out and shout.qty and shout.at < turn]:
            return earlier[0], "sequence"
        book = self.state.books[trade.series]
        showing = [who for who in left_out if book.quote_of(who).price(side) == trade.price]
        if showing and not calls.called_for(trade.party(trade.taker).member, trade.series):
            return showing[0], "whisper"
        return None

    def _dispute(self, made: Traded, who: str, ground: Ground) -> Iterator[Command]:
        """One dispute serves for all the trades of a ticket."""
        disputed = (each.trade.event for each in self.state[Disputes].by_id.values())
        fresh = not any((each.series, each.at) == (made.series, made.at) for each in disputed)
        if fresh and self.state.trades[made.id].stands and who in self.world.crowd(made.series):
            yield DisputeTrade(by=who, trade=made.id, ground=ground, reason=_COMPLAINTS[ground])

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
        # A simulated maker disputes only what really wronged it.
        truthful = self._simulated(dispute.raised.who)
        if dispute.trade.stands and (truthful or (ground in (*_COMPLAINTS, "consent") and self.dice.random() < 0.4)):
            yield DisputeRule(by=official, dispute=dispute.id, action="nullify", reason="The crowd bears it out")
        else:
            yield DisputeRule(by=official, dispute=dispute.id, action="dismiss", reason="Nothing bears it out")
