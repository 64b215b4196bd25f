"""The LMM's own settings: it takes up an approval of Step-Up, and asks for another Maximum Order Size."""

from collections.abc import Iterator
from functools import partial

from terminal.exchange.sim.world import Trader
from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from terminal.floor.ledgers.book.step_up import StepUps
from terminal.model.base import Command, Event
from terminal.model.book.maximum_size import RequestMaximumSize
from terminal.model.book.step_up import StepUpSet, StepUpSwitch

_ASKS_AFTER = 120  # seconds


class LmmSettings(Trader):
    def begin(self) -> list[Command]:
        if self.state.rules.flag("execution.maximum_order_size") and not self.state[MaximumSizes].by_id:
            self.world.later(_ASKS_AFTER, self._ask_for_a_smaller_size)
        return []

    def hear(self, event: Event) -> None:
        if isinstance(event, StepUpSet) and event.awaits_lmm:
            self.world.later(self.dice.uniform(2, 6), partial(self._switch_on, event.root))

    def _simulated_lmm(self, root: str) -> str:
        lmm = self.state.classes[root].lead
        return lmm if lmm in self.world.makers and lmm not in self.world.people else ""

    def _switch_on(self, root: str) -> Iterator[Command]:
        terms = self.state[StepUps].of(root)
        if (lmm := self._simulated_lmm(root)) and terms.wanted < terms.approved:
            yield StepUpSwitch(by=lmm, root=root, qty=terms.approved)

    def _ask_for_a_smaller_size(self) -> Iterator[Command]:
        sizes = self.state[MaximumSizes]
        for root in self.state.classes:
            if (lmm := self._simulated_lmm(root)) and (most := sizes.of(root)) and not sizes.by_id:
                reason = "Earnings are due, and the stock is too thin to hedge large orders"
                yield RequestMaximumSize(by=lmm, root=root, qty=max(most // 2, 1), reason=reason, days=2, verified=True)
                return
