"""A scored shift: free play on a running floor, marked from what each member does. The weights are our own choice."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from msgspec import Struct

from terminal.exchange.sim.traders.patterns import Planted
from terminal.floor.ledgers.broker.positions import own_holder
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.clock import MINUTE, SECOND, Time, span_text
from terminal.model.day.lessons import Standing
from terminal.model.market import SIDES
from terminal.model.members import Role
from terminal.model.oversight.alerts import Alerted
from terminal.model.oversight.cases import CaseClosed
from terminal.model.oversight.citations import Cited
from terminal.model.oversight.patterns import PATTERNS
from terminal.model.price import DOLLAR, ZERO, Price, money_text, premium, price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.session.link import Link
from terminal.session.local import can_act_for_others
from terminal.training.grading import breaches, whole_seconds
from terminal.values.trades import Lookup
from terminal.views.broker import risk
from terminal.views.broker.deck_lines import DeckLine, deck_line, deck_lines

LENGTH = 15 * MINUTE
PASS_MARK = 70
_BREACH = 10  # marks
_PATIENCE = MINUTE  # for an order that could trade, and for an official to notice
_RISK_EVERY = 10 * SECOND
_LEAST_RISK = 100 * DOLLAR  # so that a flat book's small profit is not an endless ratio


class Moment(Struct, frozen=True):
    """One line of a debrief's timeline."""

    at: Time
    text: str
    good: bool
    series: Series = ""


class Mark(Struct, frozen=True):
    title: str
    got: int
    out_of: int
    why: str


class Scorecard(Struct, frozen=True):
    member: str
    role: Role
    marks: tuple[Mark, ...]
    timeline: tuple[Moment, ...]

    @property
    def score(self) -> int:
        return sum(mark.got for mark in self.marks)


def _share(title: str, good: int, of: int, out_of: int, words: str) -> Mark:
    return Mark(title, out_of * good // of if of else 0, out_of, f"{good:,} of {of:,} {words}")


class _Marker:
    legality = 40

    def __init__(self, state: FloorState, member: str) -> None:
        self.state = state
        self.member = member
        self.moments: list[Moment] = []
        self._breaches = 0

    def hear(self, event: Event) -> None:
        # A pattern is kept from the member, and a customer's complaint is marked as a neglected order.
        if isinstance(event, Alerted) and (event.confidential or event.code == "deck.complaint"):
            return
        for fault in breaches(self.member, (event,)):
            self._breaches += 1
            self.moments.append(Moment(event.at, str(fault.why), False, getattr(event, "series", "")))

    def look(self, *, last: bool = False) -> None:
        """At the floor as it stands."""

    def work(self) -> tuple[list[Mark], list[Moment]]:
        """The marks for the role's own job, and any lines that are known only now."""
        raise NotImplementedError

    def card(self) -> Scorecard:
        marks, more = self.work()
        kept = max(0, self.legality - _BREACH * self._breaches)
        legality = Mark("Legality", kept, self.legality, f"Refusals under a rule, and alerts: {self._breaches}")
        timeline = sorted((*self.moments, *more), key=lambda moment: moment.at)
        return Scorecard(self.member, self.state.members[self.member].role, (legality, *marks), tuple(timeline))


class _Held(Struct):
    """A customer's order, from when the broker got it."""

    line: DeckLine
    arrival: Price | None  # the price that it faced
    idle_since: Time | None = None
    neglected: bool = False
    tradable: bool = False  # at some time


class _Broker(_Marker):
    def __init__(self, state: FloorState, member: str) -> None:
        super().__init__(state, member)
        self._orders: dict[str, _Held] = {}
        self._filled = 0
        self._well = 0
        self._saved = ZERO

    def look(self, *, last: bool = False) -> None:
        lines = {line.id: line for line in deck_lines(self.state, self.member)}
        for id, line in lines.items():
            mine = not line.finished and line.stage != "unclaimed" and line.terms.account == "customer"
            if mine and id not in self._orders:
                self._orders[id] = _Held(line, line.market.ask if line.terms.side == "buy" else line.market.bid)
        for id, held in self._orders.items():
            if not held.line.finished and (now := lines.get(id) or deck_line(self.state, self.member, id)):
                self._price(held, now)
                self._neglect(held, now)
                held.line = now

    def _price(self, held: _Held, line: DeckLine) -> None:
        before, qty = held.line, line.done - held.line.done
        if qty <= 0 or line.average is None:
            return
        held.tradable = True
        price = Price(round((line.average * line.done - (before.average or ZERO) * before.done) / qty))
        arrival = price if held.arrival is None else held.arrival
        gain = premium(arrival - price if line.terms.side == "buy" else price - arrival, qty)
        self._filled += qty
        self._well += qty * (gain >= 0)
        self._saved += gain
        against = f"{money_text(abs(gain))} {'better' if gain > 0 else 'worse'} than" if gain else "the same as"
        did = f"{'Bought' if line.terms.side == 'buy' else 'Sold'} {qty:,} {line.what} at {price_text(price)}"
        text = f"{did}: {against} the market on arrival, {price_text(arrival)}"
        self.moments.append(Moment(self.state.now, text, gain >= 0, line.terms.series))

    def _neglect(self, held: _Held, line: DeckLine) -> None:
        now = self.state.now
        trading = self.state.books[line.terms.series].phase == "open"
        waits = line.marketable and line.free and trading and "NH" not in line.instructions.split()
        if not waits or line.done > held.line.done:
            held.idle_since = None
        elif held.idle_since is None:
            held.idle_since = now
        elif now - held.idle_since >= _PATIENCE and not held.neglected:
            held.neglected = held.tradable = True
            text = f"{line.headline} could trade for {span_text(now - held.idle_since)}, and was left"
            self.moments.append(Moment(now, text, False, line.terms.series))

    def work(self) -> tuple[list[Mark], list[Moment]]:
        tradable = [held for held in self._orders.values() if held.tradable]
        worked = sum(not held.neglected for held in tradable)
        net = f"{money_text(abs(self._saved))} {'worse' if self._saved < 0 else 'better'} in all"
        return [
            _share("Prices", self._well, self._filled, 30, f"contracts at the market on arrival or better; {net}"),
            _share("Orders", worked, len(tradable), 30, "orders that could trade were worked within a minute"),
        ], []


class _Maker(_Marker):
    def __init__(self, state: FloorState, member: str, value_of: Lookup) -> None:
        super().__init__(state, member)
        self._value_of = value_of
        self._traded = 0
        self._opening, _ = self._book()
        self._profit = ZERO
        self._risks: list[int] = []
        self._due = state.now

    def _book(self) -> tuple[Price, int]:
        """The day's profit, and what a move of 1% in each stock could lose."""
        state, member = self.state, self.member
        rows = risk.marked(state, risk.holdings(state, member, [own_holder(state, member)]), self._value_of)
        classes = risk.by_class(state, member, rows)
        exposed = sum(abs(each.delta or 0) * (risk.stock_of(state, each.root) or ZERO) for each in classes)
        return sum((each.profit or ZERO for each in classes), ZERO), exposed // 100

    def hear(self, event: Event) -> None:
        super().hear(event)
        for side in SIDES:
            if isinstance(event, Traded) and event.party(side).member == self.member:
                self._traded += event.qty
                bought = side == "buy"
                did = f"{'Bought' if bought else 'Sold'} {event.qty:,} {terms(event.series).short}"
                value = self._value_of(event.series).value
                worth = "" if value is None else f", when it was worth {price_text(value)}"
                good = value is None or (event.price <= value if bought else event.price >= value)
                self.moments.append(Moment(event.at, f"{did} at {price_text(event.price)}{worth}", good, event.series))

    def look(self, *, last: bool = False) -> None:
        if last or self.state.now >= self._due:
            self._due = self.state.now + _RISK_EVERY
            profit, exposed = self._book()
            self._profit = profit - self._opening
            self._risks.append(exposed)

    def work(self) -> tuple[list[Mark], list[Moment]]:
        exposed = round(fmean(self._risks or [0]) / DOLLAR) * DOLLAR
        ratio = max(-1.0, min(1.0, self._profit / max(exposed, _LEAST_RISK)))
        dollars = Price(round(abs(self._profit) / DOLLAR) * DOLLAR)
        made = f"{'Lost' if self._profit < 0 else 'Made'} {money_text(dollars)} on {self._traded:,} contracts"
        why = f"{made}, with {money_text(Price(exposed))} at risk on average from a 1% move"
        return [Mark("Profit against risk", round(30 + 30 * ratio) if self._traded else 0, 60, why)], []


class _Official(_Marker):
    legality = 20

    def __init__(self, state: FloorState, member: str, planted: Sequence[Planted]) -> None:
        super().__init__(state, member)
        self._planted = planted
        self._began = state.now
        self._ruled: set[tuple[str, str]] = set()  # on whom, and for what

    def hear(self, event: Event) -> None:
        super().hear(event)
        if not isinstance(event, CaseClosed | Cited):
            return
        mine = event.by == self.member if isinstance(event, CaseClosed) else self.member in event.officials
        if mine and (case := self.state[Cases].by_alert.get(event.alert)):
            upheld = isinstance(event, Cited) or event.outcome != "no_action"
            if upheld:
                self._ruled.add((case.matter.who, case.matter.topic))
            planted = any((each.who, PATTERNS[each.pattern]) == case.matter[1::-1] for each in self._planted)
            self.moments.append(Moment(event.at, event.audit_text(), upheld or not planted, case.first.series))

    def work(self) -> tuple[list[Mark], list[Moment]]:
        moments = []
        for each in self._planted:
            caught = (each.who, PATTERNS[each.pattern]) in self._ruled
            if each.at >= self._began and (caught or self.state.now - each.at >= _PATIENCE):
                text = f"{'Caught' if caught else 'Missed'}: {each.who}, {PATTERNS[each.pattern].lower()}"
                moments.append(Moment(each.at, text, caught))
        caught_count = sum(moment.good for moment in moments)
        words = "acts of misconduct were cited, warned or referred"
        return [_share("Misconduct caught", caught_count, len(moments), 80, words)], moments


class Shift:
    """It marks `members` from now on. `planted` grows as the simulator's misconduct comes off."""

    def __init__(
        self, state: FloorState, members: Iterable[str], value_of: Lookup, planted: Sequence[Planted] = ()
    ) -> None:
        self._state = state
        self.began = state.now
        self.ends = state.now + LENGTH
        self.cards: dict[str, Scorecard] = {}  # once it is over
        self._lasted = 0
        self._markers: list[_Marker] = []
        for name in members:
            role = state.members[name].role
            if role == "broker":
                self._markers.append(_Broker(state, name))
            else:
                self._markers.append(
                    _Maker(state, name, value_of) if role == "maker" else _Official(state, name, planted)
                )
        self.follow(())

    def follow(self, events: Sequence[Event]) -> None:
        """The state already holds these events."""
        if self.cards:
            return
        for marker in self._markers:
            for event in events:
                marker.hear(event)
            marker.look()
        if self._state.now >= self.ends or self._state.closed:
            self.end()

    def end(self) -> None:
        if not self.cards:
            self._lasted = min(self._state.now - self.began, LENGTH)
            for marker in self._markers:
                marker.look(last=True)
            self.cards = {marker.member: marker.card() for marker in self._markers}

    def ranking(self) -> list[tuple[int, Scorecard]]:
        """Each role apart, since their marks are not alike. Equal scores share a place."""
        cards = sorted(self.cards.values(), key=lambda card: (card.role, -card.score))
        return [(1 + sum(each.role == card.role and each.score > card.score for each in cards), card) for card in cards]

    def standing(self, member: str) -> Standing:
        card, whole = self.cards[member], self._lasted >= LENGTH
        return Standing(
            done=int(whole),
            steps=1,
            score=card.score,
            seconds=whole_seconds(self._lasted),
            result="left" if not whole else "passed" if card.score >= PASS_MARK else "failed",
            faults=tuple(f"{mark.title}: {mark.why}" for mark in card.marks if mark.got < mark.out_of),
        )


def begin_shift(link: Link, role: Role, value_of: Lookup) -> Shift:
    """The seat's own. An official on a shared floor, who alone hears all that is done there, marks everyone else."""
    members = [link.seats[role]]
    planted: list[Planted] = []
    if can_act_for_others(link):
        link.set_quiet(False)
        link.set_pace(1, False)
        if role == "official":
            planted = link.plant_misconduct()
    elif role == "official":
        traders = (name for name, member in link.day.members.items() if member.role in ("broker", "maker"))
        members = [name for name in traders if not link.day[Lessons].is_absent(name)]
    return Shift(link.day, members, value_of, planted)
