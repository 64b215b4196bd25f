"""What has been counted towards each pattern, and the thresholds that officials have set."""

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.calls import CallEnded
from terminal.model.day.business_day import DayBegan
from terminal.model.oversight.patterns import Pattern, PatternSeen, ThresholdSet


class Patterns(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.thresholds: dict[str, ThresholdSet] = {}  # by clause
        self.seen: dict[tuple[Pattern, str], list[TradeRecord]] = {}  # today's occasions, by subject
        self.unanswered: dict[str, int] = {}  # how many calls in a row each maker has let pass
        self.close = state.today_at("day.close")

    def threshold(self, clause: str) -> int:
        return self.thresholds[clause].value if clause in self.thresholds else self.state.rules.number(clause)

    @on(ThresholdSet)
    def _set(self, event: ThresholdSet) -> None:
        self.thresholds[event.clause] = event

    @on(PatternSeen)
    def _seen(self, event: PatternSeen) -> None:
        self.seen.setdefault((event.pattern, event.subject), []).append(self.state.trades[event.trade])

    @on(CallEnded)
    def _call_ended(self, event: CallEnded) -> None:
        call = self.state[Calls].by_id[event.id]
        for duty in call.event.duties:
            if duty.who in call.answers:
                self.unanswered.pop(duty.who, None)
            elif not event.excused:
                self.unanswered[duty.who] = self.unanswered.get(duty.who, 0) + 1

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.seen = {}
        self.close = self.state.today_at("day.close")
