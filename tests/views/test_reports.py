"""The reports against a tally made straight from the journal's events."""

import csv
import io
import json
import zipfile
from collections import Counter, defaultdict
from decimal import Decimal
from hashlib import sha256

import pytest

from terminal.cli import main
from terminal.formats.wire import event_as_written
from terminal.journal.store import Journal
from terminal.session.rebuild import rebuild
from terminal.views.day import Day
from terminal.views.reports import REPORTS
from terminal.views.reports.table import BusinessDays
from tests.days import run_day, small_session


def tally(events):
    """For each day, its events by kind. Corrections are applied to the trades that they name."""
    days, trades = {}, {}
    for event in map(event_as_written, events):
        if event["event"] in ("floor_opened", "day_began"):
            today = days[event["date"]] = defaultdict(list)
        today[event["event"]].append(event)
        if event["event"] == "trade":
            trades[event["id"]] = event | {"standing": event["qty"]}
            today["trade"][-1] = trades[event["id"]]
        elif event["event"] == "trade_adjusted":
            trades[event["trade"]]["price"] = event["price"]
        elif event["event"] in ("trade_busted", "trade_refused"):
            trades[event["trade"]]["standing"] = 0
    return days


def trade_totals(trades):
    premium = sum(Decimal(each["price"]) * each["standing"] * 100 for each in trades)
    return [len(trades), sum(each["qty"] for each in trades), sum(each["standing"] for each in trades), premium]


@pytest.mark.parametrize("seed", range(10))
def test_over_whole_days_every_total_reconciles_with_the_journal(tmp_path, seed):
    """Ten seeds of two days each."""
    session = small_session(tmp_path / "j", seed)
    for _ in range(2):
        run_day(session, seconds=20)
    events = list(session.journal.events())
    session.close()
    state, days = rebuild(Day, events), tally(events)
    assert [day.isoformat() for day in state[BusinessDays].dates] == list(days)
    flow = Counter()
    for day, made in zip(state[BusinessDays].dates, days.values(), strict=True):
        totals = {
            name: [Decimal(total) for total in report.on(state, day).totals().values()]
            for name, report in REPORTS.items()
        }
        venue = defaultdict(list)
        for trade in made["trade"]:
            venue[trade["venue"]].append(trade)
        assert len(made["trade"]) > 50
        assert totals["trades"] == trade_totals(made["trade"])
        assert totals["cabinet"] == trade_totals(venue["cabinet"])
        ahead = {id for spread in made["spread_traded"] if spread.get("ahead_of") for id in spread["trades"]}
        ahead |= {id for cross in made["crossed"] if cross["kind"] == "facilitation" for id in cross["trades"]}
        assert totals["crosses"] == trade_totals(
            [each for each in made["trade"] if each["venue"] == "cross" or each["id"] in ahead]
        )
        rows, asked, *filled, _ = totals["sizequotes"]
        assert (rows, asked) == (
            len(made["sizequote_requested"]),
            sum(each["qty"] for each in made["sizequote_requested"]),
        )
        assert sum(filled) == sum(each["qty"] for each in venue["sizequote"])
        _, electronic, _, spoken, too_wide = totals["widths"]
        assert (electronic, spoken) == (len(made["quoted"]), len(made["quote_spoken"]))
        assert too_wide == sum(alert["code"] == "widths.table" for alert in made["alert"])
        for name, kind in (
            ("alerts", "alert"),
            ("errors", "claim_filed"),
            ("citations", "cited"),
            ("disputes", "trade_disputed"),
            ("uncompared", "uncompared_noticed"),
        ):
            assert totals[name][0] == len(made[kind]), name
        assert totals["unusual"][0] == sum(each["step"] == "declare" for each in made["unreliable_stepped"])
        assert totals["calls"][0] == sum(len(call["duties"]) for call in made["makers_called"])
        assert sum(row.date == day for row in REPORTS["halts"].on(state, day).items) == len(made["halted"])
        for trade in made["trade"]:
            parties = (trade["buying"], trade["selling"])
            flow["month"] += trade["standing"] * sum(
                "order" in each and each["account"] != "market_maker" for each in parties
            )
    assert totals["makers"][1] == flow["month"]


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
