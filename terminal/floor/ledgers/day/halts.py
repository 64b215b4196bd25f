"""Every halt of every day, and the conditions outside that may call for one."""

from datetime import date

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.day.business_day import DayBegan
from terminal.model.day.halts import (
    ComponentsReported,
    Concurred,
    ConditionBegan,
    ConditionEnded,
    Ground,
    Halted,
    HaltReported,
    Resumed,
)


class HaltRecord(Struct):
    id: str
    date: date
    halted: Halted
    resumed: Resumed | None = None
    report: HaltReported | None = None

    def duration(self, now: Time) -> int:
        """By the clock, nights included."""
        return (self.resumed.at if self.resumed else now) - self.halted.at


class ConditionRecord(Struct):
    began: ConditionBegan
    concurred: Concurred | None = None


class Halts(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, HaltRecord] = {}
        self.in_force: dict[str, HaltRecord] = {}  # by class
        self.unreported: dict[str, HaltRecord] = {}  # over, and owed a report
        self.conditions: dict[str, dict[Ground, ConditionRecord]] = {}  # by class
        self.components: dict[str, ComponentsReported] = {}

    def condition(self, root: str, ground: Ground) -> ConditionRecord | None:
        return self.conditions.get(root, {}).get(ground)

    def covered(self, root: str, at: Time) -> bool:
        """Whether the class was halted at that time. A trade stamped in the halt's first moment came before it."""
        halts = (each for each in self.by_id.values() if each.halted.root == root)
        return any(each.halted.at < at and (each.resumed is None or at < each.resumed.at) for each in halts)

    @on(Halted)
    def _halted(self, event: Halted) -> None:
        if event.root not in self.in_force:
            id = f"H{len(self.by_id) + 1}"
            self.by_id[id] = self.in_force[event.root] = HaltRecord(id, self.state.date, event)

    @on(Resumed)
    def _resumed(self, event: Resumed) -> None:
        if record := self.in_force.pop(event.root, None):
            record.resumed = event
            self.unreported[record.id] = record

    @on(HaltReported)
    def _reported(self, event: HaltReported) -> None:
        self.unreported.pop(event.id).report = event

    @on(ConditionBegan)
    def _began(self, event: ConditionBegan) -> None:
        for root in event.classes:
            self.conditions.setdefault(root, {})[event.ground] = ConditionRecord(event)

    @on(ConditionEnded)
    def _ended(self, event: ConditionEnded) -> None:
        for root in event.classes:
            del self.conditions[root][event.ground]

    @on(Concurred)
    def _concurred(self, event: Concurred) -> None:
        for root in event.classes:
            self.conditions[root]["dissemination"].concurred = event

    @on(ComponentsReported)
    def _components(self, event: ComponentsReported) -> None:
        self.components[event.root] = event

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        """A condition is the day's news. A halt stands until it is lifted."""
        self.conditions.clear()
        self.components.clear()
