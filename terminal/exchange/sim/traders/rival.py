"""Another broker at the post, who calls for markets and works SizeQuotes of its own."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.sizequote import plan
from terminal.floor.ledgers.sizequotes import SizeQuotes
from terminal.model.base import Command, Refusal
from terminal.model.calls import CallMarket
from terminal.model.price import CENT
from terminal.model.sizequotes import SizeQuoteCancel, SizeQuoteExecute, SizeQuoteRequest

RIVAL = "FB2"


class RivalBroker(Trader):
    def begin(self) -> Iterator[Command]:
        for id, sizequote in self.state[SizeQuotes].open.items():
            if sizequote.request.broker == RIVAL:
                self.world.later(10, partial(self._finish, id))
        if not self.state[SizeQuotes].history:
            yield from self._call()

    def tick(self) -> Iterator[Command]:
        if self.world.chance(0.15):
            yield from self._call()
        if self.world.chance(0.25) and (series := self._series()) and self.world.mark(series) > 50 * CENT:
            id, least = self.world.new_id("Q"), self.state.rules.number("sizequote.minimum")
            qty = least + 50 * self.dice.randrange(10)
            yield SizeQuoteRequest(by=RIVAL, id=id, series=series, side=self.world.side(), qty=qty)
            self.world.later(40, partial(self._finish, id))

    def _series(self) -> str | None:
        series = self.world.lively_series()
        here = (
            series
            and RIVAL not in self.world.people
            and self.state.members[RIVAL].at_post(self.state.class_of(series).root)
        )
        return series if here else None

    def _call(self) -> Iterator[Command]:
        if series := self._series():
            yield CallMarket(by=RIVAL, series=series)

    def _finish(self, id: str) -> Iterator[Command]:
        for improve in (self.dice.choice((None, None, 1, 2)), None, 1):
            with suppress(Refusal):
                plan(self.state, command := SizeQuoteExecute(by=RIVAL, id=id, improve=improve))
                yield command
        if id in self.state[SizeQuotes].open:
            yield SizeQuoteCancel(by=RIVAL, id=id)
