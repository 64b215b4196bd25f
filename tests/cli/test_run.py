import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from terminal.cli import main
from tests.support import X

SETUP = {"do": "setup", "rulebook": "pcx-2006", "date": "2006-02-08", "phase": "open", "series": [X]}
QUOTE = {
    "at": "07:00:00",
    "by": "MM1",
    "do": "quote",
    "series": X,
    "bid": "2.00",
    "bid_size": 50,
    "ask": "2.20",
    "ask_size": 50,
}
ORDER = {
    "at": "07:00:05.5",
    "by": "OF1",
    "do": "order",
    "id": "O1",
    "series": X,
    "side": "buy",
    "qty": 10,
    "price": "2.20",
    "account": "customer",
}


def scenario(tmp_path, *lines):
    (path := tmp_path / "day.jsonl").write_text(
        "\n".join(line if isinstance(line, str) else json.dumps(line) for line in lines)
    )
    return str(path)


def test_events_carry_their_time_and_line_and_a_refusal_is_no_failure(tmp_path, capsys):
    assert main(["run", scenario(tmp_path, SETUP, QUOTE, "", ORDER | {"price": 2.2, "series": X.lower()}, ORDER)]) == 0
    events = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    trade = next(event for event in events if event["event"] == "trade")
    wanted = {"id": "T1", "at": "07:00:05.5", "line": 4, "price": "2.20", "qty": 10, "buyer": "O1", "seller": "MM1"}
    assert {key: trade[key] for key in wanted} == wanted
    assert (events[-1]["event"], events[-1]["line"]) == ("rejected", 5)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{not json", "not JSON"),
        ("[1]", "one object"),
        ("[" * 100_000, "nested too deeply"),
        ('{"do":"wait","do":"wait"}', "given twice"),
        ('{"do":"cancel","by":"OF1","id":"\\ud800"}', "half of a character"),
        (ORDER | {"price": "two"}, "price: 'two' is not a price"),
        (ORDER | {"price": True}, "is not a price"),
        (ORDER | {"qty": 1.5}, "qty"),
        (ORDER | {"series": "XYZ March"}, "is not a series"),
        (ORDER | {"prise": "2.20"}, "prise"),
        (ORDER | {"side": "long"}, "side"),
        (ORDER | {"do": "ordr"}, "did you mean order"),
        (ORDER | {"at": "06:59:59"}, "goes back"),
        (ORDER | {"at": "25:00:00"}, "not a time"),
        (SETUP, "one setup"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_unreadable_line_is_named_and_nothing_runs(tmp_path, capsys, line, cause):
    journal = tmp_path / "day.journal"
    assert main(["run", scenario(tmp_path, SETUP, QUOTE, line), "--journal", str(journal)]) == 2
    out, err = capsys.readouterr()
    assert (out, journal.exists(), err.count("\n")) == ("", False, 1)
    assert "line 3" in err
    assert cause in err


@pytest.mark.parametrize("first", ["", QUOTE, SETUP | {"rulebook": "nyse"}, SETUP | {"date": "Feb 8"}])
def test_a_bad_setup_is_line_one(tmp_path, capsys, first):
    assert main(["run", scenario(tmp_path, first)]) == 2
    assert "line 1" in capsys.readouterr().err


@pytest.fixture
def journal(tmp_path, capsys):
    path = tmp_path / "day.journal"
    assert main(["run", scenario(tmp_path, SETUP, QUOTE, ORDER), "--journal", str(path)]) == 0
    capsys.readouterr()
    return path


def test_a_journal_verifies_and_is_never_overwritten(journal, tmp_path, capsys):
    assert main(["run", scenario(tmp_path, SETUP), "--journal", str(journal)]) == 2
    assert main(["verify", str(journal)]) == 0
    assert "entries hold" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("tampering", "said"),
    [
        ("UPDATE entries SET body = replace(body, 'MM1', 'MM2') WHERE seq >= 3", "entry 3 has been altered"),
        ("UPDATE entries SET hash = x'00' WHERE seq = 2", "entry 2 has been altered"),
        ("DELETE FROM entries WHERE seq = 4", "entry 4 is missing"),
        ("DELETE FROM entries WHERE seq >= 5", "entry 5 is missing"),
    ],
)
def test_verify_names_the_first_altered_entry(journal, capsys, tampering, said):
    with closing(sqlite3.connect(journal)) as db, db:
        db.execute(tampering)
    assert main(["verify", str(journal)]) == 1
    assert said in capsys.readouterr().out


def test_verify_tells_what_is_no_journal(tmp_path, capsys):
    (other := tmp_path / "notes.txt").write_text("not a database, though long enough to be taken for one" * 5)
    assert [main(["verify", str(path)]) for path in (other, tmp_path / "none")] == [2, 2]
    assert "no such journal" in capsys.readouterr().err


def test_floorctl_never_loads_qt(tmp_path):
    flags = ["run", scenario(tmp_path, SETUP)]
    code = f"import sys, terminal.cli; terminal.cli.main({flags}); sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0
