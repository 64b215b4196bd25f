"""Makers' quotes against their legal widths, and each maker's record."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date

from msgspec import Struct

from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.ledgers.crowd.calls import Call, Calls
from terminal.floor.ledgers.crowd.summons import Summonses
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.base import Rejected, Why
from terminal.model.clock import Time, local
from terminal.model.crowd.calls import Duty
from terminal.model.crowd.consent import ShoutWithdrawn
from terminal.model.day.business_day import DayBegan
from terminal.model.day.presence import MemberJoined
from terminal.model.market import Quoted, QuoteSpoken, TwoSided
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import ZERO, Price, price_text
from terminal.model.series import Series
from terminal.rules.crowd.consent import raised_by
from terminal.views.book.history import History
from terminal.views.rows import Aid, LazyRows, aid


class MakerRecord(Struct):
    who: str
    electronic: int = 0
    refused: int = 0  # electronic, for width
    spoken: int = 0
    too_wide: int = 0  # spoken
    breaches: list[Alerted] = []


class MakerRecords(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.last_spoken: dict[Series, dict[str, QuoteSpoken]] = defaultdict(dict)
        self.by_day: dict[date, dict[str, MakerRecord]] = {}
        self._reset()

    def _reset(self) -> None:
        self.by_maker = {name: MakerRecord(name) for name, each in self.state.members.items() if each.role == "maker"}
        self.by_day[self.state.date] = self.by_maker
        self.last_spoken.clear()

    def _of(self, who: str) -> MakerRecord:
        if who not in self.by_maker:
            self.by_maker[who] = MakerRecord(who)
        return self.by_maker[who]

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self._reset()

    @on(MemberJoined)
    def _joined(self, event: MemberJoined) -> None:
        if event.member.role == "maker":
            self._of(event.member.name)

    @on(Quoted)
    def _quoted(self, event: Quoted) -> None:
        self._of(event.who).electronic += 1

    @on(QuoteSpoken)
    def _spoken(self, event: QuoteSpoken) -> None:
        self.last_spoken[event.series][event.who] = event
        self._of(event.who).spoken += 1
        self._of(event.who).too_wide += not event.legal

    @on(ShoutWithdrawn)
    def _withdrawn(self, event: ShoutWithdrawn) -> None:
        """A quote that was keyed in error is not held against the maker."""
        spoken = self.last_spoken[event.subject].pop(event.who, None) if event.kind == "quote" else None
        if spoken and spoken.keyed_by:
            record = self._of(event.who)
            record.spoken -= 1
            record.too_wide -= not spoken.legal
            record.breaches = [each for each in record.breaches if not raised_by(each, spoken)]

    @on(Rejected)
    def _rejected(self, event: Rejected) -> None:
        if event.code == "widths.table":
            self._of(event.by).refused += 1

    @on(Alerted)
    def _alerted(self, event: Alerted) -> None:
        if event.who in self.by_maker and event.code.startswith(("widths.", "calls.", "summons.", "firm.")):
            self.by_maker[event.who].breaches.append(event)


class Limit(Struct, frozen=True):
    amount: Price
    why: Why


class WidthRow(Struct, frozen=True):
    series: Series
    who: str
    quote: TwoSided
    width: Price
    limit: Limit
    crowd_limit: Limit  # were the same quote spoken now
    spoken_at: Time | None = None

    @property
    def verdict(self) -> str:
        if self.width > self.limit.amount:
            return "TOO WIDE"
        return "Screen only" if self.width > self.crowd_limit.amount else "Legal"

    def explained(self) -> str:
        text = f"{self.who} is {price_text(self.width)} wide. {self.limit.why}."
        return text if self.spoken_at else f"{text} In the crowd: {self.crowd_limit.why}."


def _electronic(state: FloorState, series: Series) -> Iterable[tuple[str, TwoSided, Price]]:
    book = state.books[series]
    for who in book.makers():
        quote = book.quote_of(who)
        # A bid that has traded away leaves an offer alone, which is not a quote of that width.
        if quote.width is not None and (quote.bid_size or not book.nbbo().bid_size):
            yield who, quote, quote.width


def width_rows(state: FloorState, names: Iterable[Series]) -> list[WidthRow]:
    """Each maker's electronic quote against its limit now, and its last spoken one against the limit then."""
    rows = []
    for series in names:
        for who, quote, width in _electronic(state, series):
            limit, crowd = (width_limit(state, series, who, quote.bid, electronic=way) for way in (True, False))
            rows.append(
                WidthRow(series, who, quote, width, Limit(limit.amount, limit.why), Limit(crowd.amount, crowd.why))
            )
        for said in state[MakerRecords].last_spoken.get(series, {}).values():
            then = Limit(said.limit, said.why)
            rows.append(WidthRow(series, said.who, said.quote, said.quote.width or ZERO, then, then, said.at))
    return rows


def widths_around(state: FloorState, series: Series, *, whole_expiry: bool) -> list[WidthRow]:
    """That series first."""
    expiry = state.books[series].terms.expiry
    books = state.class_of(series).books if whole_expiry else ()
    return width_rows(state, dict.fromkeys([series, *(book.series for book in books if book.terms.expiry == expiry)]))


def spoken_today(state: FloorState) -> list[WidthRow]:
    """Each maker's last in each series, newest first."""
    rows = width_rows(state, (name for name in state[MakerRecords].last_spoken if name in state.books))
    return sorted((row for row in rows if row.spoken_at), key=lambda row: -(row.spoken_at or 0))


@aid(instead=False)
def widths_are_shown(_: FloorState) -> bool:
    """Everyone's widths beside their limits would give an exam's answers away."""
    return True


def events_so_far(state: FloorState) -> int:
    return state.counts.total()


class WidthTrend(Struct, frozen=True):
    screen: list[tuple[Time, Price]]
    spoken: list[tuple[Time, Price]]
    limit: list[tuple[Time, Price]]  # in the crowd


def width_trend(state: FloorState, series: Series, maker: str) -> WidthTrend:
    points = state[History].widths(series, maker)
    return WidthTrend(
        [(each.at, each.width) for each in points if not each.spoken],
        [(each.at, each.width) for each in points if each.spoken],
        [(each.at, each.limit) for each in points],
    )


class Heat(Struct, frozen=True):
    series: Series
    percent: int  # the widest quote, as a share of its limit in the crowd


def heat_map(state: FloorState, root: str, maker: str = "") -> dict[Price, dict[date, Heat]]:
    """By strike and expiry: the wider of the call and the put, for one maker or all."""
    cells: dict[Price, dict[date, Heat]] = {}
    for book in state.classes[root].books:
        row = cells.setdefault(book.terms.strike, {})
        for who, quote, width in _electronic(state, book.series):
            if maker in ("", who):
                percent = -(-100 * width // width_limit(state, book.series, who, quote.bid, electronic=False).amount)
                if book.terms.expiry not in row or percent > row[book.terms.expiry].percent:
                    row[book.terms.expiry] = Heat(book.series, percent)
    return dict(sorted(cells.items()))


def duty_result(call: Call, duty: Duty) -> str:
    answer = call.answers.get(duty.who)
    if answer is None:
        return "Waiting" if call.open else "Excused" if call.excused else "No answer"
    return "Fell short" if answer.shortfall else "Met"


def duties_met(state: FloorState, who: str, day: date) -> tuple[int, int]:
    """Of a day's calls for a market and calls for makers that are decided: how many it met, and how many it owed."""
    calls = (call for call in state[Calls].by_id.values() if local(call.event.at).date() == day)
    results = [duty_result(call, duty) for call in calls for duty in call.event.duties if duty.who == who]
    responses = (each.responses.get(who) for each in state[Summonses].by_id.values() if each.date == day)
    results += [each.judged.result.capitalize() for each in responses if each and each.judged]
    return results.count("Met"), sum(result not in ("Waiting", "Excused") for result in results)


class MakerRow(Struct, frozen=True):
    who: str
    remote: bool
    electronic: int
    refused: int
    spoken: int
    too_wide: int
    calls: tuple[int, int]  # met, and owed
    breaches: Sequence[Alerted]  # newest first


def maker_rows(state: FloorState) -> list[MakerRow]:
    return [
        MakerRow(
            each.who,
            each.who in state.members and state.members[each.who].remote,
            each.electronic,
            each.refused,
            each.spoken,
            each.too_wide,
            duties_met(state, each.who, state.date),
            LazyRows(each.breaches, lambda alert: alert, newest_first=True),
        )
        for each in state[MakerRecords].by_maker.values()
    ]


def call_due(state: FloorState, id: str) -> Time | None:
    """When a call for a market stops taking answers. None once it has."""
    return state.timers.due("call", id)


class OwedCall(Struct, frozen=True):
    id: str
    by: str
    series: Series
    due: Time | None
    owes: Aid[int | None] = None
    size: Aid[int | None] = None  # to answer with


def calls_owed(state: FloorState, who: str) -> list[OwedCall]:
    """The open calls that a maker has yet to answer, oldest first."""
    usual = state.rules.number("calls.ten_up")
    return [
        OwedCall(event.id, event.by, event.series, call_due(state, event.id), qty, max(qty, usual))
        for event, qty in sorted(
            ((call.event, duty.qty) for call, duty in state[Calls].owed_by(who)), key=lambda each: each[0].at
        )
    ]


class DutyRow(Struct, frozen=True):
    who: str
    owes: int
    said: str
    result: str
    why: str


class CallRow(Struct, frozen=True):
    id: str
    at: Time
    by: str
    series: Series
    due: Time | None
    duties: tuple[DutyRow, ...]

    @property
    def met(self) -> str:
        return f"{sum(duty.result == 'Met' for duty in self.duties)} of {len(self.duties)}"


def _duty_row(call: Call, duty: Duty) -> DutyRow:
    voice, answer = call.voices.get(duty.who), call.answers.get(duty.who)
    why = f"{duty.why}" + (f"; {answer.shortfall}" if answer and answer.shortfall else "")
    return DutyRow(duty.who, duty.qty, str(voice.quote) if voice else "", duty_result(call, duty), why)


def call_rows(state: FloorState) -> Sequence[CallRow]:
    """Newest first."""

    def row(call: Call) -> CallRow:
        event = call.event
        duties = tuple(_duty_row(call, duty) for duty in event.duties)
        return CallRow(event.id, event.at, event.by, event.series, call_due(state, event.id), duties)

    return LazyRows(list(state[Calls].by_id.values()), row, newest_first=True)


def latest_call(state: FloorState, series: Series) -> str:
    return state[Calls].latest[series].event.id
