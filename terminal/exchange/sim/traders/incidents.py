"""What goes wrong in a day, and the other official, who acts when the user does not."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from terminal.exchange.sim.traders.openings import FLOW, near_the_money
from terminal.exchange.sim.world import Trader, World
from terminal.floor.desks.day.halt_conditions import index_limit
from terminal.floor.desks.day.halts import officer_to_resume
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.model.base import Command
from terminal.model.book.orders import Order
from terminal.model.clock import MINUTE, SECOND, Time
from terminal.model.day.halts import GROUND_TITLES, Components, Condition, Ground, Halt, Outside, ReportHalt, Resume
from terminal.model.day.rotations import Rotate
from terminal.model.members import FEED

_PER_MINUTE = 1 / 100
_QUIET_START = 15 * MINUTE  # of a new floor, while the user finds their way
_PATIENCE = 2 * MINUTE  # before the other official steps in
_USUAL_LENGTH = 6 * MINUTE
_OFFICER = "the duty officer"
_CAUSES: tuple[Outside, ...] = ("regulatory", "non_regulatory", "news", "dissemination")


class Incidents(Trader):
    """Each incident is a method that starts it on the next tick. What follows is read from the floor's state,
    so a restart or a skip strands nothing."""

    turn = 60

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._ends: dict[tuple[str, Ground], Time] = {}
        self._cleared: dict[str, Time] = {}  # when a halt's cause was first seen to be gone
        self._looked = self.state.now

    def _officials(self) -> list[str]:
        return [name for name, member in self.state.members.items() if member.role == "official"]

    @property
    def _colleague(self) -> str:
        return next((name for name in self._officials() if name not in self.world.people), "")

    @property
    def _second(self) -> str:
        """Where two must sign, the user's own seat may be the only other name there is."""
        two = self.state.rules.number("halts.officials") > 1
        return next((name for name in self._officials() if two and name != self._colleague), "")

    def stick_rotation(self, root: str, seconds: float = 100) -> None:
        """A market order far too big for the quotes, which makers will not meet until so long into the rotation."""
        self.world.later(0, partial(self._swamp, root, seconds))

    def delay_underlying(self, root: str, seconds: float = 1080) -> None:
        self.world.late[root] = self.state.today_at("day.open") + round(seconds * SECOND)

    def break_news(self, root: str, move: float = -0.05) -> None:
        self.world.spots[root] *= 1 + move
        self._report(root, "news", "The company has changed its earnings forecast", 300)

    def halt_primary(self, root: str, seconds: float = 420, *, regulatory: bool = True) -> None:
        note = "News is pending" if regulatory else "There is an imbalance of orders"
        self._report(root, "regulatory" if regulatory else "non_regulatory", note, seconds)

    def halt_components(self, root: str, percent: int = 24, seconds: float = 420) -> None:
        self._ends[root, "index"] = self.state.now + round(seconds * SECOND)
        self.world.later(0, lambda: [Components(by=FEED, root=root, percent=Decimal(percent))])

    def fail_dissemination(self, root: str, seconds: float = 1200) -> None:
        self._report(root, "dissemination", "Our quotes are not reaching the vendors", seconds)

    def _report(self, root: str, ground: Outside, note: str, seconds: float) -> None:
        def report() -> Iterator[Command]:
            if not self.state[Halts].condition(root, ground):
                yield Condition(by=FEED, root=root, ground=ground, note=note)

        self._ends[root, ground] = self.state.now + round(seconds * SECOND)
        self.world.later(0, report)

    def _swamp(self, root: str, seconds: float) -> Iterator[Command]:
        books = near_the_money(self.world, root)
        if books and books[0].phase == "open" and self._colleague and not self.state[Rotations].waiting_in(root):
            yield Rotate(by=self._colleague, root=root, gather=True)
        if books and books[0].phase in ("preopen", "rotation") and not self.state.closed:
            series, start = books[0].series, max(self.state.now, self.state.today_at("day.open"))
            self.world.shy[series] = start + round(seconds * SECOND)
            id = self.world.new_id("P")
            yield Order(by=FLOW, id=id, series=series, side=self.world.side(), qty=2000, account="customer")

    def _stocks(self) -> list[str]:
        return [root for root in self.world.spots if not self.state.classes[root].listing.index]

    def begin(self) -> Iterator[Command]:
        if self.state.now == self.state.opened.at and self.state.opened.phase == "preopen":
            yield from self.new_day()

    def new_day(self) -> Iterator[Command]:
        if self.dice.random() < 0.5:
            yield from self._swamp(self.dice.choice(list(self.world.spots)), self.dice.uniform(50, 150))
        if self.dice.random() < 0.25 and (stocks := self._stocks()):
            self.delay_underlying(self.dice.choice(stocks), self.dice.uniform(300, 1300))

    def surprise(self) -> None:
        """Any one incident, in a class that is trading."""
        root, dice = self.dice.choice(list(self.world.spots)), self.dice
        if self.state.closed or self.state.classes[root].halt or root not in self.state[Rotations].begun:
            return
        cause = dice.choice(_CAUSES)
        if cause == "dissemination":
            self.fail_dissemination(root, dice.uniform(300, 1400))
        elif self.state.classes[root].listing.index:
            self.halt_components(root, dice.randint(8, 35))
        elif cause == "news":
            self.break_news(root, dice.choice((-1, 1)) * dice.uniform(0.02, 0.05))
        else:
            self.halt_primary(root, dice.uniform(300, 900), regulatory=cause == "regulatory")

    def tick(self) -> Iterator[Command]:
        if self.world.chance(_PER_MINUTE) and self.state.now > self.state.opened.at + _QUIET_START:
            self.surprise()
        if self.state.now - self._looked >= 5 * SECOND:
            self._looked = self.state.now
            yield from self._end_causes()
            if self._colleague:
                yield from self._step_in()

    def _over(self, root: str, ground: Ground, since: Time) -> bool:
        return self.state.now >= self._ends.get((root, ground), since + _USUAL_LENGTH)

    def _end_causes(self) -> Iterator[Command]:
        halts = self.state[Halts]
        for root in self.world.spots:
            for ground in _CAUSES:
                found = halts.condition(root, ground)
                if found and found.began.by == FEED and self._over(root, ground, found.began.at):
                    yield Condition(by=FEED, root=root, ground=ground, over=True)
            report = halts.components.get(root)
            if report and report.percent and report.by == FEED and self._over(root, "index", report.at):
                yield Components(by=FEED, root=root, percent=Decimal(0))

    def _step_in(self) -> Iterator[Command]:
        state, halts, by = self.state, self.state[Halts], self._colleague
        for root in self.world.spots:
            for ground in ("regulatory", "non_regulatory"):
                found = halts.condition(root, ground)
                if not found or state.closed or state.classes[root].halt or state.now - found.began.at < _PATIENCE:
                    continue
                ruled = (each.resumed for each in halts.by_id.values() if each.halted.root == root)
                if not any(resumed and resumed.at >= found.began.at for resumed in ruled):
                    reason = found.began.note or GROUND_TITLES[ground]
                    yield Halt(by=by, second=self._second, root=root, ground=ground, reason=reason)
        for root, record in list(halts.in_force.items()):
            if record.halted.officials[:1] not in ((), (by,)) or self._caused(root, record.halted.ground):
                self._cleared.pop(record.id, None)
            elif state.now - self._cleared.setdefault(record.id, state.now) >= _PATIENCE:
                officer = _OFFICER if officer_to_resume(state, root) else ""
                yield Resume(by=by, second=self._second, root=root, reason="Its cause is gone", officer=officer)
        for record in list(halts.unreported.values()):
            if record.resumed and record.resumed.officials[:1] == (by,):
                yield ReportHalt(by=by, id=record.id)

    def _caused(self, root: str, ground: Ground) -> bool:
        """Whether the halt must stand: its cause is still there, or it is not one that the simulator made."""
        state = self.state
        if ground == "index":
            report = state[Halts].components.get(root)
            return report is not None and report.percent > state.rules.number(index_limit(state, root))
        return ground not in (*_CAUSES, "floor_wide") or state[Halts].condition(root, ground) is not None
