"""Each class's Maximum Order Size, and every request to change it."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.maximum_size import (
    MaximumSizeApproved,
    MaximumSizeEnded,
    MaximumSizeRatified,
    MaximumSizeRequested,
)


class SizeChange(Struct):
    request: MaximumSizeRequested
    approval: MaximumSizeApproved | None = None
    ratification: MaximumSizeRatified | None = None
    ended: MaximumSizeEnded | None = None


class MaximumSizes(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, SizeChange] = {}
        self.pending: dict[str, SizeChange] = {}  # by class
        self.in_force: dict[str, SizeChange] = {}  # by class

    def of(self, root: str) -> int | None:
        """None where the edition or the class has no Maximum Order Size."""
        if not self.state.rules.flag("execution.maximum_order_size"):
            return None
        change = self.in_force.get(root)
        return change.request.qty if change else self.state.classes[root].listing.maximum_order_size

    @on(MaximumSizeRequested)
    def _requested(self, event: MaximumSizeRequested) -> None:
        self.by_id[event.id] = self.pending[event.root] = SizeChange(event)

    @on(MaximumSizeApproved)
    def _approved(self, event: MaximumSizeApproved) -> None:
        self.by_id[event.id].approval = event

    @on(MaximumSizeRatified)
    def _ratified(self, event: MaximumSizeRatified) -> None:
        change = self.by_id[event.id]
        change.ratification = event
        self.in_force[change.request.root] = self.pending.pop(change.request.root)

    @on(MaximumSizeEnded)
    def _ended(self, event: MaximumSizeEnded) -> None:
        change = self.by_id[event.id]
        change.ended = event
        del (self.in_force if change.ratification else self.pending)[change.request.root]
