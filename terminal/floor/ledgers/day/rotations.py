"""Where each class and series stands in the day's rotations."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.business_day import DayBegan, DayClosed, Opened
from terminal.model.day.halts import Halted, Resumed
from terminal.model.day.presence import MemberLeft
from terminal.model.day.rotations import (
    ClosingCalled,
    Indicated,
    OpenDelayed,
    Rfq,
    RotationBegan,
    RotationKind,
    RotationStuck,
    SeriesClosed,
)
from terminal.model.market import UnderlyingMoved
from terminal.model.series import Series, terms


class Waiting(Struct):
    kind: RotationKind
    rfq: Rfq | None = None  # the latest
    stuck: bool = False


class Rotations(Projection[FloorState]):
    """All of it is today's."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self._clear()
        if state.opened.phase == "open":
            self.begun.update(state.classes)

    def _clear(self) -> None:
        self.waiting: dict[Series, Waiting] = {}
        self.results: dict[Series, Opened | SeriesClosed] = {}
        self.indications: dict[Series, dict[str, Indicated]] = {}
        self.begun: set[str] = set()  # classes whose opening has started
        self.underlying_open: set[str] = set()
        self.delayed: dict[str, OpenDelayed] = {}
        self.closing: dict[str, ClosingCalled] = {}

    def waiting_in(self, root: str) -> list[Series]:
        return [series for series in self.waiting if terms(series).root == root]

    @on(UnderlyingMoved)
    def _underlying_moved(self, event: UnderlyingMoved) -> None:
        self.underlying_open.add(event.root)

    @on(Indicated)
    def _indicated(self, event: Indicated) -> None:
        self.indications.setdefault(event.series, {})[event.who] = event

    @on(OpenDelayed)
    def _delayed(self, event: OpenDelayed) -> None:
        self.delayed[event.root] = event

    @on(ClosingCalled)
    def _closing_called(self, event: ClosingCalled) -> None:
        self.closing[event.root] = event

    @on(RotationBegan)
    def _began(self, event: RotationBegan) -> None:
        self.begun.add(event.root)
        self.delayed.pop(event.root, None)
        for series in event.series:
            self.waiting[series] = Waiting(event.kind)

    @on(Rfq)
    def _rfq(self, event: Rfq) -> None:
        self.waiting[event.series].rfq = event

    @on(RotationStuck)
    def _stuck(self, event: RotationStuck) -> None:
        self.waiting[event.series].stuck = True

    @on(Opened, SeriesClosed)
    def _done(self, event: Opened | SeriesClosed) -> None:
        self.waiting.pop(event.series, None)
        self.results[event.series] = event

    @on(Halted)
    def _halted(self, event: Halted) -> None:
        for series in self.waiting_in(event.root):
            del self.waiting[series]
        for book in self.state.classes[event.root].books:
            self.indications.pop(book.series, None)

    @on(Resumed)
    def _resumed(self, event: Resumed) -> None:
        """A closing rotation that the halt prevented may be announced afresh, 6.65(c)(8)."""
        call = self.closing.get(event.root)
        if (
            call
            and self.state.closed
            and not all(isinstance(self.results.get(each), SeriesClosed) for each in call.series)
        ):
            del self.closing[event.root]

    @on(MemberLeft)
    def _left(self, event: MemberLeft) -> None:
        for given in self.indications.values():
            given.pop(event.who, None)

    @on(DayClosed)
    def _day_closed(self, _: DayClosed) -> None:
        self.waiting.clear()

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self._clear()
