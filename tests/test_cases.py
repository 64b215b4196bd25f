"""Runs the scenario files in cases/. Their expected values are model-labelled from our reading of the rules."""

import json
from collections import Counter
from pathlib import Path

import pytest

from terminal.formats.scenario import read_scenario
from terminal.formats.wire import event_as_written
from terminal.session.script import play
from tests.support import check_invariants

CASES = sorted((Path(__file__).parent / "cases").glob("*.jsonl"))
# These may not happen unless they are expected. Other events only must happen when they are.
EXACT = {"rejected", "routed", "opened", "rfq", "claim_denied", "trade_adjusted", "trade_busted", "satisfaction_filled"}


def fits(want, got):
    return all(
        str(got.get(key)).startswith(value) if key == "rule" else got.get(key) == value for key, value in want.items()
    )


def volume(events, paired):
    """In a rotation it is free who is paired with whom."""
    total = Counter()
    for trade in (event for event in events if event["event"] == "trade"):
        sides = [(side, trade[side]) for side in ("buyer", "seller") if side in trade]
        for parties in [tuple(sides)] if paired else sides:
            total[trade["price"], parties] += trade["qty"]
    return total


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(path):
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    for number, made in play(read_scenario(path)):
        step, events = lines[number - 1], [event_as_written(event) for event in made]
        expected = step.get("expect", [])
        paired = not any(want["event"] == "opened" for want in expected)
        assert volume(events, paired) == volume(expected, paired), f"line {number}"
        for want in (want for want in expected if want["event"] != "trade"):
            found = [event for event in events if fits(want, event)]
            assert found, f"line {number}: no {want} in {events}"
            events.remove(found[0])
        unwanted = {"event": "alert", "rule": step.get("no_alert", "never")}
        assert not [event for event in events if event["event"] in EXACT or fits(unwanted, event)], f"line {number}"


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case_keeps_the_invariants_and_rebuilds(path, new_pit):
    scenario = read_scenario(path)
    pit = new_pit(opened=scenario.opened)
    for step in scenario.steps:
        pit.run(step.command, step.at.isoformat())
        check_invariants(pit.state)
