"""Every call for makers, of every day, with the record of responses."""

from datetime import date

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.clock import Time
from terminal.model.crowd.calls import Duty
from terminal.model.crowd.summons import MakerArrived, MakerJudged, MakerResponded, MakersCalled, MakersReleased
from terminal.model.day.business_day import DayBegan
from terminal.model.series import Series, terms
from terminal.model.trades import Traded


class Response(Struct):
    duty: Duty
    arrived: Time | None = None
    quotes: dict[Series, MakerResponded] = {}
    judged: MakerJudged | None = None

    def owed(self, called: MakersCalled) -> list[Series]:
        """The series still without a market that will do."""
        return [each for each in called.series if each not in self.quotes or self.quotes[each].shortfall]


class Summons(Struct):
    event: MakersCalled
    date: date
    responses: dict[str, Response]
    ended: Time | None = None

    def binds(self, who: str) -> bool:
        """A maker who has met a call for continuous quotes is still held to it."""
        if self.ended is not None or who not in self.responses:
            return False
        judged = self.responses[who].judged
        return judged is None or (self.event.kind == "continuous" and judged.result == "met")


class Summonses(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Summons] = {}
        self.open: dict[str, Summons] = {}
        self.through_broker: set[tuple[str, str]] = set()  # today's makers and classes
        self._visiting: dict[str, tuple[str, ...]] = {}  # the own classes of makers called to another's post

    @on(MakersCalled)
    def _called(self, event: MakersCalled) -> None:
        responses = {duty.who: Response(duty) for duty in event.duties}
        self.by_id[event.id] = self.open[event.id] = Summons(event, self.state.date, responses)

    @on(MakerArrived)
    def _arrived(self, event: MakerArrived) -> None:
        """A maker from another post joins this crowd for the day, or it could not quote."""
        summons, member = self.by_id[event.id], self.state.members[event.who]
        summons.responses[event.who].arrived = event.at
        if not member.appointed(summons.event.root):
            self._visiting.setdefault(event.who, member.classes)
            self.state.members[event.who] = replace(member, classes=(*member.classes, summons.event.root))

    @on(MakerResponded)
    def _responded(self, event: MakerResponded) -> None:
        self.by_id[event.id].responses[event.who].quotes[event.series] = event

    @on(MakerJudged)
    def _judged(self, event: MakerJudged) -> None:
        self.by_id[event.id].responses[event.who].judged = event

    @on(MakersReleased)
    def _released(self, event: MakersReleased) -> None:
        self.open.pop(event.id).ended = event.at

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        for party in (event.buying, event.selling):
            if party.order and party.account == "market_maker":
                owner, executed = self.state.orders[party.order].owner, self.state.members.get(party.member)
                if executed and executed.role == "broker":
                    self.through_broker.add((owner, terms(event.series).root))

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.through_broker.clear()
        for who, classes in self._visiting.items():
            if who in self.state.members:
                self.state.members[who] = replace(self.state.members[who], classes=classes)
        self._visiting.clear()
