"""The reports from floorctl, and the pack."""

import csv
import io
import itertools
import json
import zipfile
from datetime import date
from hashlib import sha256

import pytest

from terminal.cli import main
from terminal.journal.store import Journal
from terminal.views.reports import REPORTS
from terminal.views.reports.pack import pack_bytes
from terminal.views.reports.table import Report, count
from tests.mistakes import next_morning, open_series, outcry


@pytest.fixture
def journal(pit, tmp_path):
    pit.quote("MM1", "2.00", "2.20")
    pit.order("O1", "buy", 10, "2.20")
    pit.ok("TO1", "halt", reason='=HYPERLINK("x") <b>news</b>')
    with Journal(tmp_path / "j") as made:
        made.append(pit.events)
    return str(tmp_path / "j")


def test_floorctl_prints_a_report_with_its_zone_and_text_as_text(journal, capsys):
    assert main(["report", journal, "halts"]) == 0
    [row] = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert (row["Began"], row["Reason"]) == ("2006-02-08 07:00:00 PST", '\'=HYPERLINK("x") <b>news</b>')


def test_the_pack_holds_every_report_and_a_manifest_that_checks(journal, tmp_path):
    assert main(["report", journal, "pack", "--out", str(tmp_path / "pack.zip")]) == 0
    with zipfile.ZipFile(tmp_path / "pack.zip") as pack:
        files = json.loads(pack.read("manifest.json"))["files"]
        assert set(files) == {f"{name}.csv" for name in REPORTS}
        assert all(sha256(pack.read(name)).hexdigest() == entry["sha256"] for name, entry in files.items())
    assert files["trades.csv"]["totals"] == {"Rows": "1", "Contracts": "10", "Standing": "10", "Premium": "2200.00"}
    assert files["trades.csv"]["standing"].startswith("Preliminary")


@pytest.mark.parametrize(
    ("flags", "said"),
    [(["trade"], "choose trades"), (["pack"], "--out"), (["trades", "--date", "2006-02-09"], "no business day")],
)
def test_a_bad_request_says_why(journal, capsys, flags, said):
    assert main(["report", journal, *flags]) == 2
    assert said in capsys.readouterr().err


def test_a_report_never_replaces_its_journal(journal):
    assert main(["report", journal, "trades", "--out", journal]) == 2
    assert main(["verify", journal]) == 0


def test_a_case_is_on_the_report_of_each_day_that_acts_on_it(pit):
    """The first day's pack has gone to Surveillance before the loss is fixed or the committee has met."""
    outcry(pit, "3.00")
    pit.ok("FB1", "uncompared", trade="T1", reason="Not known")
    pit.ok("TO1", "cite", violation="give_up", who="MM2", facts="No give-up")
    pit.ok("MM3", "dispute", trade="T1", ground="whisper", reason="Not heard")
    next_morning(pit)
    names = ("uncompared", "citations", "disputes")
    assert [len(REPORTS[name].on(pit.day(), pit.state.date).items) for name in names] == [0, 0, 0]
    open_series(pit, "3.20", "3.50")
    pit.ok("TO1", "close_citation", id="FC1", outcome="upheld")
    pit.ok("TO1", "dispute_rule", dispute="D1", action="dismiss", reason="It was heard")
    assert [len(REPORTS[name].on(pit.day(), pit.state.date).items) for name in names] == [1, 1, 1]


def test_an_alert_at_the_weekend_is_on_fridays_report(new_pit):
    pit = new_pit(date="2006-02-10")
    pit.skip(24 * 3600)
    assert pit.ok("FEED", "condition", ground="news").alerts
    pit.ok("TO1", "next_day")
    assert len(REPORTS["alerts"].on(pit.day(), date(2006, 2, 10)).items) == 1


def test_a_packs_totals_are_of_its_own_rows_while_the_floor_trades_on(pit):
    quotes = itertools.count(1)
    moving = Report("moving", "Moving", lambda *_: ["MM1"], (count("Quotes", lambda _: next(quotes)),), ("Quotes",))
    with zipfile.ZipFile(io.BytesIO(pack_bytes([moving.on(pit.state, pit.state.date)]))) as pack:
        total = json.loads(pack.read("manifest.json"))["files"]["moving.csv"]["totals"]["Quotes"]
        assert pack.read("moving.csv").decode().split()[-1] == total
