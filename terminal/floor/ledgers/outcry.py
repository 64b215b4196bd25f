"""Reports from the crowd. The last in a series is what earns split-price priority."""

from typing import TYPE_CHECKING

from terminal.floor.parts import Part, on
from terminal.model.day import DayBegan
from terminal.model.outcry import OutcryTraded
from terminal.model.series import Series

if TYPE_CHECKING:
    from terminal.floor.state import FloorState


class Outcries(Part):
    def __init__(self, state: "FloorState") -> None:
        super().__init__(state)
        self.last: dict[Series, OutcryTraded] = {}

    @on(OutcryTraded)
    def _traded(self, event: OutcryTraded) -> None:
        self.last[event.series] = event
        self.state.used_ids.add(event.id)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.last.clear()
