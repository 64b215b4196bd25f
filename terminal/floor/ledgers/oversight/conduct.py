"""Orders presented against firm quotes, and each named holder's recent electronic orders."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import TimerEnded
from terminal.model.book.orders import OrderAccepted, Routed
from terminal.model.day.business_day import DayBegan
from terminal.model.market import better_for, opposite
from terminal.model.oversight.alerts import Alerted
from terminal.model.oversight.conduct import BackedAway, OrderPresented
from terminal.model.series import terms
from terminal.model.trades import Traded

Holder = tuple[str, str, str]  # who entered the orders, for which client, in which class
_MOST_KEPT = 200  # so that a flood of orders stays cheap to judge


class Presentation(Struct):
    event: OrderPresented
    left: int  # of the broker's order
    traded: dict[str, int]  # by each responsible maker since, with anyone
    backed_away: dict[str, BackedAway] = {}

    def owed(self, who: str) -> int:
        return max(0, min(self.left, self.event.sizes[who] - self.traded[who])) if who in self.traded else 0


class Presentations(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Presentation] = {}
        self.open: dict[str, Presentation] = {}

    @on(OrderPresented)
    def _presented(self, event: OrderPresented) -> None:
        self.by_id[event.id] = self.open[event.id] = Presentation(event, event.qty, dict.fromkeys(event.sizes, 0))

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        for presentation in self.open.values():
            made = presentation.event
            if made.series == event.series and not better_for(made.side, made.price, event.price):
                if event.party(made.side).member == made.by:
                    presentation.left = max(0, presentation.left - event.qty)
                if (maker := event.party(opposite(made.side)).member) in presentation.traded:
                    presentation.traded[maker] += event.qty

    @on(BackedAway)
    def _backed_away(self, event: BackedAway) -> None:
        self.by_id[event.id].backed_away[event.who] = event

    @on(TimerEnded)
    def _ended(self, event: TimerEnded) -> None:
        if event.kind == "firm_quote":
            del self.open[event.subject]


def holder_of(order: OrderAccepted) -> Holder:
    return order.owner, order.client.strip().casefold(), terms(order.series).root


class Holders(Projection[FloorState]):
    """Only a `client` tells one beneficial holder from another, so orders without one are not followed."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.recent: dict[Holder, list[OrderAccepted]] = {}
        self._newest: Holder | None = None

    @on(OrderAccepted)
    def _accepted(self, event: OrderAccepted) -> None:
        if event.client.strip() and event.place == "arriving" and event.account != "market_maker":
            rules, self._newest = self.state.rules, holder_of(event)
            since = event.at - max(rules.span("conduct.window"), rules.span("conduct.one_decision"))
            kept = [each for each in self.recent.get(self._newest, [])[-_MOST_KEPT:] if each.at >= since]
            self.recent[self._newest] = [*kept, event]

    @on(Routed)
    def _routed(self, event: Routed) -> None:
        """An order that its owner sent to a broker never used the electronic system."""
        recent = self.recent.get(self._newest) if self._newest else None
        if recent and recent[-1].id == event.id and event.why.code == "execution.directed":
            recent.pop()

    @on(Alerted)
    def _alerted(self, event: Alerted) -> None:
        """The orders behind one alert do not raise another."""
        if event.code in ("conduct.pairs", "conduct.layers", "conduct.one_decision") and self._newest:
            self.recent.pop(self._newest, None)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.recent.clear()
