"""Runs a scenario on its own clock, with no simulated traders."""

from collections.abc import Iterator
from datetime import date, time
from functools import lru_cache

from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.scenario import Scenario
from terminal.model.base import Event
from terminal.model.clock import MINUTE, SECOND, Time, moment
from terminal.session.rebuild import blank


def play(scenario: Scenario, *, recording: bool = False) -> Iterator[tuple[int, list[Event]]]:
    """Each line's number, and the events that it made."""
    floor = floor_on(blank(EngineState, scenario.opened))
    floor.recording = recording
    yield scenario.line, floor.open()
    for step in scenario.steps:
        at = step.at
        since = at.minute * MINUTE + at.second * SECOND + at.microsecond
        yield step.line, floor.handle(step.command, _on_the_hour(floor.state.date, at.hour) + since)


@lru_cache(maxsize=24)
def _on_the_hour(day: date, hour: int) -> Time:
    """The zone's offset changes only on the hour."""
    return moment(day, time(hour))
