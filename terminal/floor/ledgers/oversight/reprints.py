"""Which trades rulings printed in place of which."""

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.oversight.reprints import TradeReprinted


class Reprints(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.originals: dict[str, TradeRecord] = {}  # by reprint
        self._by_original: dict[str, list[TradeRecord]] = {}

    def of(self, trade: TradeRecord) -> list[TradeRecord]:
        return self._by_original.get(trade.event.id, [])

    def lineage(self, trade: TradeRecord) -> list[TradeRecord]:
        """From the first print to this one."""
        earlier = self.originals.get(trade.event.id)
        return [*self.lineage(earlier), trade] if earlier else [trade]

    def first(self, trade: TradeRecord) -> TradeRecord:
        """The print that has the deal's true time, venue and market."""
        return self.lineage(trade)[0] if trade.event.id in self.originals else trade

    def standing(self, trade: TradeRecord) -> list[TradeRecord]:
        """What is left of a deal: the trade itself, or whatever stands in its place."""
        return [trade] if trade.stands else [each for later in self.of(trade) for each in self.standing(later)]

    @on(TradeReprinted)
    def _reprinted(self, event: TradeReprinted) -> None:
        self.originals[event.trade] = self.state.trades[event.original]
        self._by_original.setdefault(event.original, []).append(self.state.trades[event.trade])
