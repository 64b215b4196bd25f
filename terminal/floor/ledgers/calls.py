"""Calls for a market, and each maker's latest answer."""

from typing import TYPE_CHECKING

from msgspec import Struct

from terminal.floor.parts import Part, on
from terminal.model.calls import CallAnswered, CallEnded, Duty, MarketCalled
from terminal.model.market import QuoteSpoken
from terminal.model.series import Series

if TYPE_CHECKING:
    from terminal.floor.state import FloorState


class Call(Struct):
    made: MarketCalled
    voices: dict[str, QuoteSpoken] = {}  # in the order spoken
    answers: dict[str, CallAnswered] = {}
    open: bool = True


class Calls(Part):
    def __init__(self, state: "FloorState") -> None:
        super().__init__(state)
        self.by_id: dict[str, Call] = {}
        self.latest: dict[Series, Call] = {}

    def open_in(self, series: Series) -> Call | None:
        call = self.latest.get(series)
        return call if call and call.open else None

    def owed_by(self, who: str) -> list[tuple[Call, Duty]]:
        """The open calls that a maker has yet to answer."""
        waiting = (call for call in self.latest.values() if call.open and who not in call.answers)
        return [(call, duty) for call in waiting for duty in call.made.duties if duty.who == who]

    @on(MarketCalled)
    def _called(self, event: MarketCalled) -> None:
        self.by_id[event.id] = self.latest[event.series] = Call(event)

    @on(QuoteSpoken)
    def _spoken(self, event: QuoteSpoken) -> None:
        if call := self.open_in(event.series):
            call.voices.pop(event.who, None)
            call.voices[event.who] = event

    @on(CallAnswered)
    def _answered(self, event: CallAnswered) -> None:
        self.by_id[event.id].answers[event.who] = event

    @on(CallEnded)
    def _ended(self, event: CallEnded) -> None:
        self.by_id[event.id].open = False
