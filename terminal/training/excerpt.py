"""Saves a stretch of a recording as a scenario that trades as the journal did.

Commands can build a book again, but not every clock, call and entitlement behind it. So each draft is run, and one that
trades differently is begun again from further back, until those come about as they first did.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import time
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.scenario import parse_scenario
from terminal.formats.wire import command_as_written
from terminal.journal.codec import command_decoder
from terminal.model.base import Accepted, Command, Event, Rejected, Wait, name_of
from terminal.model.book.reliefs import ReliefGranted
from terminal.model.clock import SECOND, Time, moment, time_text
from terminal.model.linkage.orders import LinkageAnswered
from terminal.model.linkage.satisfaction import SatisfactionFilled
from terminal.model.market import Quoted, is_market_data
from terminal.model.oversight.alerts import Alerted
from terminal.model.trades import TradeAdjusted, TradeBusted, Traded
from terminal.session.collector import collector_paused
from terminal.session.rebuild import blank
from terminal.training.market_setup import market_command, scenery, setup_line
from terminal.training.recording import Recording

_FIRST_LEAD = 15 * SECOND  # and four times as long at each try
_REMARKS = ("acknowledge", "note", "confirm_trade")  # on something earlier, they are left out
_COUNTED = re.compile(r"[A-Z]+[0-9]+")  # an id that the floor gives, such as T12


class Excerpt(NamedTuple):
    text: str
    verdict: str


class _Differs(Exception):
    pass


def _outcome(event: Event) -> tuple[object, ...] | None:
    """What the journal and the scenario must agree on."""
    if isinstance(event, Traded):
        return event.at, event.series, event.price, event.qty, event.buying.member, event.selling.member
    if isinstance(event, TradeAdjusted | TradeBusted | SatisfactionFilled):
        return event.at, type(event), getattr(event, "price", None), getattr(event, "qty", None)
    return None


def _identity(event: Event) -> tuple[object, ...]:
    if isinstance(event, Alerted):
        return event.at, event.code, event.who, event.series
    return _outcome(event) or (event.at, type(event), getattr(event, "series", ""), getattr(event, "root", ""))


def _with_commands(events: Iterable[Event]) -> Iterator[tuple[Event, Command | None]]:
    """The quotes that fade after a Linkage Order are the floor's own doing, and come just before its command."""
    faded: list[Event] | None = None
    for event in events:
        if faded is not None and isinstance(event, Quoted):
            faded.append(event)
            continue
        command = market_command(event)
        if isinstance(event, Accepted | Rejected) and event.command:
            kept = command_decoder().decode(event.command)
            command = kept if isinstance(event, Rejected) or not is_market_data(kept) else None
        own = isinstance(event, Accepted) and command is not None
        yield from ((each, None if own else market_command(each)) for each in faded or ())
        faded = [] if isinstance(event, LinkageAnswered) else None
        yield event, command
    yield from ((each, market_command(each)) for each in faded or ())


class _Draft:
    """A scenario from one entry on, run as it is written. A scenario counts trades, alerts and the like from 1."""

    def __init__(self, recording: Recording, entry: int, start: Time, *, strict: bool) -> None:
        day = recording.day_after(entry)
        self._start, self._strict = start, strict
        self.began, self.differs = day.now, None if strict else ""
        self.setup = setup_line(day)
        self._floor = floor_on(blank(EngineState, parse_scenario(json.dumps(self.setup), Path("stretch")).opened))
        self._floor.open()
        self.steps: list[tuple[Time, Command]] = []
        self._theirs: dict[str, tuple[tuple[object, ...], int]] = {}  # the journal's ids: which event, and its turn
        self._turns: dict[tuple[object, ...], int] = defaultdict(int)
        self._ours: dict[tuple[object, ...], list[str]] = defaultdict(list)
        self._due: list[tuple[object, ...]] = []
        self._made: list[tuple[object, ...]] = []
        built = [event for at, command in scenery(day) for event in self._run(command, at)]
        reliefs = (relief for each in day.classes.values() for relief in each.reliefs.values())
        for relief, granted in zip(reliefs, (each for each in built if isinstance(each, ReliefGranted)), strict=False):
            self._theirs[relief.id] = ((relief.id,), 0)
            self._ours[relief.id,].append(granted.id)
        self._made.clear()
        day.discard()

    def _note(self, events: list[Event]) -> list[Event]:
        for event in events:
            if id := getattr(event, "id", ""):
                self._ours[_identity(event)].append(id)
            if event.at > self._start and (outcome := _outcome(event)):
                self._made.append(outcome)
        return events

    def _run(self, command: Command, at: Time, *, refused: bool = False) -> list[Event]:
        """A command that is refused only here is left out."""
        at = min(at, moment(self._floor.state.date, time.max))  # the night belongs to the day before
        events = self._note(self._floor.handle(command, at))
        kinds = set(map(type, events))
        if refused or Rejected not in kinds or Alerted in kinds:
            self.steps.append((at, command))
        if (Rejected in kinds) != refused and at > self._start and name_of(type(command)) not in _REMARKS:
            self._differ(at)
        return events

    def _differ(self, at: Time) -> None:
        if self._strict:
            raise _Differs
        self.differs = self.differs or time_text(at)

    def _our_id(self, field: str, id: object) -> object:
        """One from before the scenario becomes 0, which is refused."""
        if (
            not isinstance(id, str)
            or not _COUNTED.fullmatch(id)
            or (field == "id" and id in self._floor.state.used_ids)
        ):
            return id
        if id in self._theirs:
            identity, turn = self._theirs[id]
            if found := self._ours[identity][turn : turn + 1]:
                return found[0]
        return id if field == "id" else re.sub("[0-9]+", "0", id)

    def _compare(self, at: Time) -> None:
        self._note(self._floor.advance(min(at, moment(self._floor.state.date, time.max))))
        if self._made != self._due:
            self._differ(at)
        self._made, self._due = [], []

    def follow(self, events: Iterable[Event], end: Time) -> None:
        clock = self.began
        for event, command in _with_commands(events):
            if event.at > clock:
                self._compare((clock := event.at) - 1)
            if isinstance(id := getattr(event, "id", None), str) and id:
                identity = _identity(event)
                self._theirs.setdefault(id, (identity, self._turns[identity]))
                self._turns[identity] += 1
            if event.at > self._start and (outcome := _outcome(event)):
                self._due.append(outcome)
            refused = isinstance(event, Rejected)
            if command and (event.at > self._start or not refused):
                named = (field for field in ("id", "trade", "alert") if hasattr(command, field))
                ids = {field: self._our_id(field, getattr(command, field)) for field in named}
                self._run(replace(command, **ids) if ids else command, event.at, refused=refused)
        self._run(Wait(), end)
        self._compare(end)

    def text(self, verdict: str) -> str:
        lines: list[dict[str, Any]] = [self.setup | {"comment": verdict}]
        lines += (command_as_written(command, at) for at, command in self.steps)
        if self.began < self._start:
            first = next((place for place, (at, _) in enumerate(self.steps, 1) if at > self._start), -1)
            lines[first]["comment"] = "The stretch begins here"
        return "".join(json.dumps(line, ensure_ascii=False) + "\n" for line in lines)


def _beginnings(recording: Recording, start: Time) -> Iterator[int]:
    lead = 0
    while start - lead > recording.start:
        yield recording.entry_at(start - lead)
        lead = 4 * lead or _FIRST_LEAD
    yield 1


def excerpt_as_scenario(recording: Recording, start: Time, end: Time) -> Excerpt:
    """Everything after `start`, up to and including `end`. The verdict is the file's first comment too."""
    end, here = min(end, recording.end), recording.entry_at(start)

    def draft(entry: int, *, strict: bool) -> _Draft:
        with collector_paused():
            made = _Draft(recording, entry, start, strict=strict)
            made.follow(recording.events(entry, recording.entry_at(end)), end)
        return made

    # A venue matched a live floor's orders, so no lead-in would help.
    for entry in () if recording.opened.mode == "live" else dict.fromkeys(_beginnings(recording, start)):
        with suppress(_Differs):
            made = draft(entry, strict=True)
            break
    else:
        made = draft(entry := here, strict=False)
    span = f"from {time_text(start)} to {time_text(end)}"
    if made.differs:
        verdict = f"▲ The scenario {span} parts from the journal by {made.differs}: a venue or other rules decided that"
    else:
        verdict = f"The scenario trades as the journal did {span}"
        verdict += f". For that it begins at {time_text(made.began)}" * (made.began < start and entry != here)
    return Excerpt(made.text(verdict), verdict)
