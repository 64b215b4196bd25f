"""The one way through: a command and its time go in, and events come out."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from msgspec import json
from msgspec.structs import force_setattr

from terminal.floor import gate
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.matcher import Matcher
from terminal.floor.state import FloorState
from terminal.model.base import Accepted, Command, Event, Refusal, Rejected, TimerEnded, TimerSet, Wait, Why, name_of
from terminal.model.clock import Time
from terminal.model.market import Market, Side, is_market_data
from terminal.model.members import ROLE_TITLES, Role
from terminal.model.oversight.alerts import Alerted, Urgency
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.model.trades import Party, Traded, Venue

_MATCHED_BY_THE_BOOK: tuple[Venue, ...] = ("electronic", "rotation")


_encode = json.Encoder().encode
_name_of = cache(name_of)


def _as_json(command: Command) -> str:
    return _encode(command).decode()


Action = Callable[["Floor", Any], None]


class NotLive(NamedTuple):
    """A command that a live floor refuses. The reason follows the words "Not in live mode:"."""

    reason: str


# Whether a command runs on a live floor: there as well as on ours, only there, or not there.
Live = Literal[True, "only"] | NotLive


class Handler(NamedTuple):
    run: Action
    roles: tuple[Role, ...]
    code: str  # the clause cited when someone else tries
    live: Live


class Wiring(NamedTuple):
    """What a floor runs. `terminal.floor.wiring` has one for our own book, and one for a live venue."""

    handlers: Mapping[type[Command], Handler]
    timers: Mapping[str, Action]
    reactions: Mapping[type[Event], Sequence[Action]]
    after_refusal: Sequence[Action]
    matcher: Callable[["Floor"], Matcher]


class Floor:
    """After any exception the state may be half changed: rebuild it from the journal."""

    def __init__(self, state: FloorState, wiring: Wiring) -> None:
        self.state = state
        self.rules = state.rules
        self.wiring = wiring
        self.matcher = wiring.matcher(self)
        self.recording = state.opened.mode != "scenario"  # keep each command beside its events; a scenario has them
        self._follow_ups: list[Command] = []
        self._events: list[Event] = []
        self._reacted = 0  # how many of them have had their reactions

    @property
    def now(self) -> Time:
        return self.state.now

    def open(self) -> list[Event]:
        """The first events of a new floor."""
        self._events, self._reacted = [], 0
        self.emit(self.state.opened)
        self._react()
        return self._events

    def advance(self, at: Time) -> list[Event]:
        return self.handle(Wait(), at)

    def handle(self, command: Command, at: Time, key: str = "") -> list[Event]:
        """Fire the timers due by `at`, then run the command. A `key` that has acted once does nothing."""
        self._events, self._reacted = [], 0
        self.run_until(at, command.in_time_for)
        if type(command) is not Wait and key not in self.state.keys:
            self._run(command, key)
        while self._follow_ups:
            self.run_until(at)
            self._run(self._follow_ups.pop(0), "")
        return self._events

    def follow_up(self, command: Command) -> None:
        """Run another command as soon as this one and its reactions are done."""
        self._follow_ups.append(command)

    def run_until(self, at: Time, waiting: tuple[str, ...] = ()) -> None:
        """Let time pass, with its timers. A desk may, once its checks are done and before it emits."""
        state = self.state
        if state.timers.next_due is not None and state.timers.next_due <= at:
            self._fire_timers(at, waiting)
        if at > state.now:
            state.now = at

    def _run(self, command: Command, key: str) -> None:
        start = len(self._events)
        handler = None
        try:
            handler = self._handler_for(command)
            handler.run(self, command)
        except Refusal as refusal:
            if len(self._events) > start:
                raise AssertionError(f"{command} was refused after it had acted") from refusal
            self.emit(
                Rejected.of(command, refusal, _as_json(command) if key or (self.recording and command.recorded) else "")
            )
            for follow in self.wiring.after_refusal if handler else ():
                follow(self, command)
        else:
            if key or (self.recording and command.recorded and not is_market_data(command)):
                self.emit(Accepted(key=key, by=command.by, do=_name_of(type(command)), command=_as_json(command)))
        self._react()

    def _handler_for(self, command: Command) -> Handler:
        handler, member = self.wiring.handlers[type(command)], self.state.members.get(command.by)
        if member is None:
            raise self.rules.refusal("floor.member", f"{command.by[:40]!r} is not a member of this floor", "by")
        if member.role not in handler.roles:
            allowed = " or ".join(ROLE_TITLES[role] for role in handler.roles)
            text = f"This is for a {allowed}; {member.name}'s role is {ROLE_TITLES[member.role]}"
            raise self.rules.refusal(handler.code, text, "by")
        if self.matcher.live:
            if isinstance(handler.live, NotLive):
                raise self.rules.refusal("live.not_sent", f"Not in live mode: {handler.live.reason}")
        elif handler.live == "only":
            raise self.rules.refusal("floor.state", "This is for a live floor only")
        self.matcher.admit(command)
        return handler

    def _fire_timers(self, until: Time, waiting: tuple[str, ...]) -> None:
        timers = self.state.timers
        while timers.next_due is not None and timers.next_due <= until:
            timer = next((each for each in timers if each[0] != until or each[2] not in waiting), None)
            if timer is None or timer[0] > until:
                return
            due, _, kind, subject = timer
            self.state.now = max(self.state.now, due)
            self.emit(TimerEnded(kind=kind, subject=subject))
            self.wiring.timers[kind](self, subject)
            self._react()

    def _react(self) -> None:
        reactions, emitted = self.wiring.reactions, self._events
        while self._reacted < len(emitted):
            fresh = emitted[self._reacted :]
            self._reacted = len(emitted)
            by_kind: dict[type[Event], list[Event]] = {}
            for event in fresh:
                if (kind := type(event)) in by_kind:
                    by_kind[kind].append(event)
                elif kind in reactions:
                    by_kind[kind] = [event]
            for kind, events in by_kind.items():
                for reaction in reactions[kind]:
                    reaction(self, events)

    def emit(self, event: Event) -> None:
        """Stamp an event and apply it at once, so that the desk goes on from the new state."""
        force_setattr(event, "at", self.state.now)
        if event.explained:
            event.unmark()  # type: ignore[attr-defined]
        self.state.apply(event)
        self._events.append(event)

    def start_timer(self, kind: str, subject: str, due: Time) -> None:
        """Starting a running timer again moves its deadline."""
        self.emit(TimerSet(kind=kind, subject=subject, due=due))

    def stop_timer(self, kind: str, subject: str) -> None:
        if self.state.timers.due(kind, subject) is not None:
            self.emit(TimerEnded(kind=kind, subject=subject))

    def alert(
        self,
        why: Why,
        *,
        who: str = "",
        root: str = "",
        series: str = "",
        trade: str = "",
        urgency: Urgency = "warning",
    ) -> None:
        if self.state[Lessons].is_absent(who):  # a trainee is not blamed for a post that they are not at
            return
        self.emit(
            Alerted(
                id=self.state.next_id("A", Alerted),
                code=why.code,
                rule=why.rule,
                basis=why.basis,
                reason=why.text,
                mentions=why.mentions,
                urgency=urgency,
                who=who,
                root=terms(series).root if series else root,
                series=series,
                trade=trade,
            )
        )

    def trade(
        self,
        series: Series,
        price: Price,
        qty: int,
        side: Side,
        taker: Party,
        contra: Party,
        venue: Venue,
        market: Market,
        official: str = "",
        *,
        path: gate.Path | None = None,
    ) -> str:
        """Print a trade with `taker` on `side`, and return its id.

        It passes the gate as its venue, or by the `path` named. One made on this floor waits for the exchange.
        """
        path = path or venue
        book = gate.admit(self.state, series, path, taker.member, contra.member)
        gate.check_price(self.state, book, path, side, price)
        gate.check_party(self.state, taker, price, qty)
        gate.check_party(self.state, contra, price, qty)
        id = self.state.next_id("T", Traded)
        buying, selling = (taker, contra) if side == "buy" else (contra, taker)
        self.matcher.record_trade(
            Traded(
                id=id,
                series=series,
                price=price,
                qty=qty,
                buying=buying,
                selling=selling,
                venue=venue,
                market=market,
                taker=None if venue == "rotation" else side,
                pending=path != "away" and venue not in _MATCHED_BY_THE_BOOK,
                official=official,
            )
        )
        return id
