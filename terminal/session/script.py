"""Runs a scenario on its own clock, with no simulated traders."""

from collections.abc import Iterator

from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.scenario import Scenario
from terminal.model.base import Event
from terminal.model.clock import moment
from terminal.session.rebuild import blank


def play(scenario: Scenario, *, recording: bool = False) -> Iterator[tuple[int, list[Event]]]:
    """Each line's number, and the events that it made."""
    floor = floor_on(blank(EngineState, scenario.opened))
    floor.recording = recording
    yield scenario.line, floor.open()
    for step in scenario.steps:
        yield step.line, floor.handle(step.command, moment(floor.state.date, step.at))
