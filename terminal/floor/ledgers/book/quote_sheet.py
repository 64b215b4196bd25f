"""Whose quote sheet is on in which class, what it has traded lately, and why it was last pulled."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.quote_sheet import QuotesPulled, SheetOverridden, SheetStarted
from terminal.model.clock import SECOND, Time
from terminal.model.day.business_day import DayBegan
from terminal.model.day.presence import MemberLeft
from terminal.model.market import SIDES, UnderlyingMoved
from terminal.model.series import Series, terms
from terminal.model.trades import Traded


class SheetFill(Struct, frozen=True):
    at: Time
    series: Series
    qty: int  # negative for a sale


class RunningSheet(Struct):
    started: SheetStarted
    by_hand: set[Series] = set()
    fills: list[SheetFill] = []

    def fills_that_count(self, now: Time) -> list[SheetFill]:
        return [fill for fill in self.fills if now - fill.at <= self.started.seconds * SECOND]

    def contracts_traded(self, now: Time) -> int:
        return sum(abs(fill.qty) for fill in self.fills_that_count(now))


class QuoteSheets(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.running: dict[tuple[str, str], RunningSheet] = {}  # by maker and class
        self.pulled: dict[tuple[str, str], QuotesPulled] = {}
        self.stock_heard: dict[str, Time] = {}

    @on(SheetStarted)
    def _started(self, event: SheetStarted) -> None:
        self.running.setdefault((event.who, event.root), RunningSheet(event)).started = event
        self.pulled.pop((event.who, event.root), None)

    @on(SheetOverridden)
    def _overridden(self, event: SheetOverridden) -> None:
        by_hand = self.running[event.who, terms(event.series).root].by_hand
        if event.by_hand:
            by_hand.add(event.series)
        else:
            by_hand.discard(event.series)

    @on(QuotesPulled)
    def _pulled(self, event: QuotesPulled) -> None:
        self.running.pop((event.who, event.root), None)
        self.pulled[event.who, event.root] = event

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        for side in SIDES if self.running else ():
            party = event.party(side)
            if party.quote and (sheet := self.running.get((party.member, terms(event.series).root))):
                fill = SheetFill(event.at, event.series, event.qty if side == "buy" else -event.qty)
                sheet.fills = [*sheet.fills_that_count(event.at), fill]

    @on(UnderlyingMoved)
    def _stock_heard(self, event: UnderlyingMoved) -> None:
        self.stock_heard[event.root] = event.at

    @on(MemberLeft)
    def _left(self, event: MemberLeft) -> None:
        self.running = {key: sheet for key, sheet in self.running.items() if key[0] != event.who}

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self.running.clear()
        self.pulled.clear()
