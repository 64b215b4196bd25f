"""Our simulated members on the Linkage: the LMM as the customers' agent, and makers meeting their own duties."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.linkage.claiming import opportunity
from terminal.floor.desks.linkage.receiving import least_owed
from terminal.floor.desks.linkage.satisfying import proven_ground
from terminal.floor.desks.linkage.sending import agent_order, best_exchanges, principal_order, second_order_from
from terminal.floor.ledgers.linkage.orders import Linkage, Locks
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.model.base import Command, Event, Refusal
from terminal.model.clock import SECOND
from terminal.model.linkage.orders import (
    AgentDecline,
    AgentOrder,
    AgentRequested,
    LateFill,
    LinkageAnswer,
    LinkageAnswered,
    LinkageOpened,
    MarketLocked,
    PrincipalOrder,
)
from terminal.model.linkage.satisfaction import (
    CiteException,
    RejectFill,
    SatisfactionOpened,
    SatisfactionReceived,
    Satisfy,
    SendSatisfaction,
)
from terminal.model.linkage.trade_throughs import TradedThroughUs
from terminal.model.market import Quote, Side, opposite
from terminal.model.price import ZERO
from terminal.model.series import Series


class LinkedMembers(Trader):
    def _simulated(self, member: str) -> bool:
        return member in self.state.members and member not in self.world.people

    def begin(self) -> list[Command]:
        linkage, throughs = self.state[Linkage], self.state[TradeThroughs]
        waiting: list[Event] = [*linkage.requests.values(), *self.state[Locks].by_id.values()]
        waiting += [order.answer or order.sent for order in linkage.open.values()]
        waiting += [order.fill or order.sent for order in throughs.by_key.values() if order.open or order.spare]
        waiting += [each.event for each in throughs.theirs.values() if not each.orders]
        for event in waiting:
            self.hear(event)
        return []

    def hear(self, event: Event) -> None:
        later, dice = self.world.later, self.dice
        if isinstance(event, AgentRequested):
            later(dice.uniform(1, 3), partial(self._send_for, event.order))
        elif isinstance(event, LinkageOpened) and event.inbound and not event.automatic:
            later(dice.uniform(2, 9), partial(self._answer, event.id))
        elif isinstance(event, LinkageAnswered) and event.late:
            later(dice.uniform(2, 6), partial(self._weigh_late_fill, event.id))
        elif isinstance(event, MarketLocked):
            later(dice.uniform(1, 4), partial(self._unlock, event))
        elif isinstance(event, SatisfactionOpened) and event.inbound:
            later(dice.uniform(20, 50), partial(self._satisfy, event.id))
        elif isinstance(event, SatisfactionReceived) and event.spare:
            later(3, partial(self._reject_spare, event.id))
        elif isinstance(event, TradedThroughUs):
            # The LMM leaves a person two thirds of the time to claim first.
            chance = opportunity(self.state, self.state[TradeThroughs].theirs[event.id])
            if chance and chance.until > self.state.now:
                later((chance.until - self.state.now) / SECOND * 2 / 3, partial(self._claim, event))

    def tick(self) -> Iterator[Command]:
        if self.world.chance(0.3) and (series := self.world.lively_series()) and (crowd := self.world.crowd(series)):
            yield from self.send_principal(self.dice.choice(crowd), series, self.world.side(), 10)

    def send_principal(self, maker: str, series: Series, side: Side, qty: int) -> Iterator[Command]:
        price = self.state.books[series].nbbo().price(opposite(side)) or ZERO
        for exchange in best_exchanges(self.state, series, side)[:1]:
            id = self.world.new_id("P")
            order = PrincipalOrder(by=maker, id=id, exchange=exchange, series=series, side=side, qty=qty, price=price)
            with suppress(Refusal):
                principal_order(self.state, order)
                yield order

    def _send_for(self, id: str) -> Iterator[Command]:
        asked, order = self.state[Linkage].requests.get(id), self.state.orders.live.get(id)
        if not isinstance(asked, AgentRequested) or order is None or not self._simulated(asked.lmm):
            return
        exchange = next(iter(best_exchanges(self.state, order.series, order.side)), "")
        if not exchange:
            yield AgentDecline(by=asked.lmm, order=id, reason="No away exchange is at the NBBO any more")
            return
        price = self.state.books[order.series].nbbo().price(opposite(order.side))
        if (since := second_order_from(self.state, id, exchange, price)) and since > self.state.now:
            self.world.later((since - self.state.now) / SECOND, partial(self._send_for, id))
            return
        command = AgentOrder(by=asked.lmm, id=self.world.new_id("PA"), exchange=exchange, order=id)
        try:
            agent_order(self.state, command)
        except Refusal as refusal:
            yield AgentDecline(by=asked.lmm, order=id, reason=str(refusal.why))
        else:
            yield command

    def _answer(self, id: str) -> Iterator[Command]:
        order = self.state[Linkage].open.get(id)
        if order and self._simulated(lmm := self.state.class_of(order.sent.series).lmm):
            sent, least = order.sent, least_owed(self.state, order.sent)
            ours, facing = self.state.books[sent.series].ours(), opposite(sent.side)
            shown = ours.size(facing) if least and ours.price(facing) == sent.quoted else 0
            yield LinkageAnswer(by=lmm, id=id, qty=max(least, min(sent.qty, shown)))

    def _weigh_late_fill(self, id: str) -> Iterator[Command]:
        order = self.state[Linkage].open.get(id)
        if order and order.held and self._simulated(order.sent.member):
            wanted = order.sent.order in self.state.orders.live if order.sent.order else self.dice.random() < 0.5
            yield LateFill(by=order.sent.member, id=id, accept=wanted)

    def _unlock(self, lock: MarketLocked) -> Iterator[Command]:
        if lock.id in self.state[Locks].by_id and lock.name == lock.member and self._simulated(lock.member):
            yield Quote(by=lock.member, series=lock.series, bid=ZERO, bid_size=0, ask=ZERO, ask_size=0)

    def _satisfy(self, id: str) -> Iterator[Command]:
        order = self.state[TradeThroughs].by_id[id]
        if order.open and order.sent.inbound and self._simulated(member := order.sent.member):
            proven = proven_ground(self.state, order)
            yield (
                CiteException(by=member, id=id, ground=proven[0])
                if proven
                else Satisfy(by=member, trade=order.sent.trade)
            )

    def _reject_spare(self, id: str) -> Iterator[Command]:
        order = self.state[TradeThroughs].by_id[id]
        if order.spare and self._simulated(order.sent.member):
            yield RejectFill(by=order.sent.member, id=id, qty=order.spare)

    def _claim(self, event: TradedThroughUs) -> Iterator[Command]:
        chance = opportunity(self.state, self.state[TradeThroughs].theirs[event.id])
        lmm, wanted = self.state.class_of(event.series).lmm, any(id in self.state.orders.live for id in event.orders)
        if chance and self.state.now <= chance.until and wanted and self._simulated(lmm):
            yield SendSatisfaction(by=lmm, id=self.world.new_id("SO"), trade=event.id)
