"""Every request to declare an away market unreliable, on any day. It keeps each book's `excluded`."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.business_day import DayBegan, Opened
from terminal.model.linkage.unreliable import Step, UnreliableRequested, UnreliableStepped
from terminal.model.series import Series, terms

_STEPS: tuple[Step, ...] = ("ask", "confirm", "declare", "notify", "restore", "sign")
_DISCONNECTED: tuple[Step, ...] = ("declare", "restore", "sign")


class Declaration(Struct):
    request: UnreliableRequested
    steps: dict[Step, UnreliableStepped] = {}

    @property
    def next(self) -> Step | None:
        order = _DISCONNECTED if self.request.disconnected else _STEPS
        return None if "deny" in self.steps else next((step for step in order if step not in self.steps), None)

    @property
    def excluding(self) -> bool:
        return "declare" in self.steps and "restore" not in self.steps

    def covers(self, series: Series) -> bool:
        return self.request.series in (None, series) and self.request.root in ("", terms(series).root)


class Declarations(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Declaration] = {}
        self.excluding: list[Declaration] = []

    def _exclude(self, series: Series) -> None:
        self.state.books[series].excluded = {each.request.exchange for each in self.excluding if each.covers(series)}

    @on(UnreliableRequested)
    def _requested(self, event: UnreliableRequested) -> None:
        self.by_id[event.id] = Declaration(event)

    @on(UnreliableStepped)
    def _stepped(self, event: UnreliableStepped) -> None:
        self.by_id[event.id].steps[event.step] = event
        if event.step in ("declare", "restore"):
            self.excluding = [each for each in self.by_id.values() if each.excluding]
            for series in self.state.books:
                self._exclude(series)

    @on(DayBegan, Opened)
    def _listed(self, event: DayBegan | Opened) -> None:
        """A series listed since the declaration is covered by it too."""
        if self.excluding:
            for series in [event.series] if isinstance(event, Opened) else self.state.books:
                self._exclude(series)
