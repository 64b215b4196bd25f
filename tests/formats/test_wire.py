"""The quick ways of reading and printing a scenario give exactly what the thorough ones do."""

import json
from pathlib import Path

import pytest

from terminal.formats import scenario
from terminal.formats.text import FormatError
from terminal.formats.wire import event_as_written, event_lines
from terminal.model.base import TimerSet
from terminal.model.clock import HOUR
from terminal.session.script import play

CASES = sorted((Path(__file__).parents[1] / "cases").rglob("*.jsonl"))
SETUP = '{"do":"setup","at":"07:00:00","date":"2006-02-08","series":["XYZ 2006-03-18 C 25"]}\n'
ORDER = {"at": '"07:00:01.5"', "do": '"order"', "by": '"OF1"', "id": '"O1"', "series": '"XYZ 2006-03-18 C 25"'}
ORDER |= {"side": '"buy"', "qty": "5", "price": '"1.10"', "account": '"customer"'}
ODD = ['""', "null", "true", "5", "5.0", "1.1", "1e2", "9" * 30, '" Buy "', '"06:00"', '"\\ud800"', '"é:"', "[]", "NaN"]


def read(text):
    try:
        return scenario.parse_scenario(text, Path("test.jsonl"))
    except FormatError as error:
        return str(error)


def test_a_line_reads_the_same_either_way(monkeypatch):
    pairs = [f'"{key}":{value}' for key, value in ORDER.items()]
    lines = [pairs, *([*pairs, more] for more in ('"qty":6', '"QTY":6', '"comment":"a"', '"colour":1', '"at":"08:00"'))]
    for place, key in enumerate(ORDER):
        rest = pairs[:place] + pairs[place + 1 :]
        lines += [rest, *([*rest, f'"{key}" : {value}'] for value in ODD)]
    texts = [f"{SETUP}{{{','.join(line)}}}" for line in lines] + [each.read_text("utf-8") for each in CASES]
    quick = list(map(read, texts))
    assert scenario._plain_step(2, texts[0].splitlines()[1], quick[0].steps[0].at)
    monkeypatch.setattr(scenario, "_plain_step", lambda *_: None)
    assert quick == list(map(read, texts))


def test_every_event_of_the_cases_prints_as_json_dumps_would():
    assert CASES
    for case in CASES[::3]:
        if not isinstance(found := read(case.read_text("utf-8")), str):
            for line, events in play(found):
                dumped = [f"{json.dumps(event_as_written(event) | {'line': line})}\n" for event in events]
                assert event_lines((line, event) for event in events) == "".join(dumped)


@pytest.mark.parametrize("subject", ["Zoë 😀", 'a\x7f"\\/', "\t\x1f", "a, b: c", ', [[[]]], {"event"'])
def test_text_and_another_days_time_print_as_before(pit, subject):
    event = TimerSet(at=pit.floor.now + 250_000, kind="k", subject=subject, due=pit.floor.now + 24 * HOUR)
    written = {"event": "timer_set", "at": "07:00:00.25", "kind": "k", "subject": subject, "due": "2006-02-09 07:00:00"}
    assert event_lines([(3, event)] * 2) == f"{json.dumps(written | {'line': 3})}\n" * 2
