"""A saved stretch, read back from its text, trades as the journal did."""

from pathlib import Path
from random import Random

import pytest

from terminal.exchange.sim.floors import practice_floor
from terminal.exchange.sim.world import TICK
from terminal.formats.rulebooks import load_rulebook
from terminal.formats.scenario import parse_scenario
from terminal.journal.store import Journal
from terminal.model.clock import SECOND, moment, parse_time
from terminal.model.trades import TradeBusted, Traded
from terminal.session.practice import open_session
from terminal.session.script import play
from terminal.training.excerpt import excerpt_as_scenario
from terminal.training.recording import Recording


def trades(events, after):
    found = (each for each in events if isinstance(each, Traded) and each.at > after)
    return [(each.at, each.series, each.price, each.qty, each.buying.name, each.selling.name) for each in found]


def run_again(recording, start, end):
    """The scenario's events, once its trades have been compared with the journal's, and the verdict."""
    text, verdict = excerpt_as_scenario(recording, start, end)
    events = [event for _, made in play(parse_scenario(text, Path("stretch.jsonl"))) for event in made]
    original = trades(recording.events(1, recording.entry_at(end)), start)
    assert original
    assert (trades(events, start) == original) == ("trades as the journal did" in verdict)
    assert verdict in text.partition("\n")[0]
    return events, verdict


@pytest.fixture
def scripted(new_pit, tmp_path):
    def make(**setup):
        pit = new_pit(**setup)
        pit.floor.recording, date = True, pit.state.date

        def saved_from(at):
            with Journal(tmp_path / "day.journal") as journal:
                journal.append(pit.events)
            return run_again(Recording(journal.path), moment(date, parse_time(at)), pit.state.now)

        return pit, saved_from

    return make


@pytest.mark.parametrize("seed", [4, 9])
def test_any_stretch_of_a_busy_floor(tmp_path, seed):
    session = open_session(tmp_path / "day.journal", practice_floor(load_rulebook(), seed))
    with session.journal.synced_once():
        for _ in range(240):
            session.step(session.now + TICK)
    session.close()
    recording = Recording(tmp_path / "day.journal")
    start = Random(seed).randrange(recording.start + 60 * SECOND, recording.end - 60 * SECOND)
    assert "trades as the journal did" in run_again(recording, start, recording.end)[1]


def test_time_priority_a_first_improved_quote_and_a_stand_in_need_no_lead_in(scripted):
    pit, saved_from = scripted()
    pit.ok("LMM", "backup_lmm", who="MM2")
    pit.ok("LMM", "presence", present=False)
    pit.quote("MM4", "2.00", "2.30", 10)
    pit.quote("MM3", "2.00", "2.20", 30)
    pit.skip(10)
    pit.order("F1", "buy", 10, "2.00", "firm")
    pit.quote("MM2", "1.95", "2.20", 30)
    pit.quote("MM1", "2.00", "2.20", 10)
    pit.quote("MM3", "2.00", "2.20", 10)
    pit.wait("07:10:01")
    assert [each[1:3] for each in pit.order("B", "buy", 10).trades] == [("MM3", 4), ("MM2", 5), ("MM1", 1)]
    assert [each[0] for each in pit.order("S", "sell", 2).trades] == ["MM4", "F1"]
    assert saved_from("07:10:00")[1] == "The scenario trades as the journal did from 07:10:00 to 07:10:01"


def test_a_call_and_a_waiting_assignment_are_carried_in_by_beginning_earlier(scripted):
    pit, saved_from = scripted()
    pit.order("O1", "buy", 20, to="FB1", at="07:09:30")
    pit.ok("FB1", "call_market", at="07:09:50")
    pit.quote("MM1", "2.00", "2.20", 10, via="outcry")
    terms = {"side": "buy", "qty": 10, "price": "2.20", "account": "customer"}
    pit.ok("FB1", "outcry_trade", id="X0", order="O1", crowd=[{"who": "MM1", "qty": 10, "turn": 1}], **terms)
    pit.ok("FB1", "request_assignment", id="X1", order="O1", **terms)
    pit.ok("TO1", "assign_contracts", id="X1", at="07:10:05")
    assert saved_from("07:10:00")[1].endswith("For that it begins at 07:09:30")


def test_a_claim_on_an_earlier_trade_brings_that_trade_under_its_new_number(scripted):
    pit, saved_from = scripted(liquidity=["CBOE"])
    pit.quote("MM1", "2.00", "2.90")
    pit.order("O1", "buy", 5)
    pit.wait("07:09:30")
    pit.order("O2", "buy", 6)
    pit.ok("OF1", "error_claim", id="E1", trade="T2", at="07:10:05")
    pit.ok("TO1", "error_rule", id="E1", theoretical="2.10")
    for party in ("OF1", "MM1"):
        pit.ok(party, "error_agree", id="E1", bust=True)
    pit.order("O3", "buy", 7)
    events, _ = saved_from("07:10:00")
    assert [each.qty for each in events if isinstance(each, Traded)] == [6, 7]
    assert [each.trade for each in events if isinstance(each, TradeBusted)] == ["T1"]


def test_quotes_that_faded_after_a_linkage_order_fade_after_it_again(scripted):
    pit, saved_from = scripted()
    pit.quote("LMM", "2.00", "2.20")
    pit.quote("MM1", "2.00", "2.20")
    order = {"kind": "pa", "exchange": "CBOE", "side": "buy", "qty": 80, "price": "2.20"}
    pit.ok("FEED", "linkage_order", id="N1", at="07:10:01", **order)
    assert pit.ok("LMM", "linkage_answer", id="N1", qty=20).of("quoted")
    assert "trades as the journal did" in saved_from("07:10:00")[1]


def test_a_stretch_may_run_through_the_night(scripted):
    pit, saved_from = scripted()
    pit.order("G1", "buy", 5, "2.20", tif="gtc")
    pit.skip(17.5 * 3600)
    pit.ok("FEED", "next_day")
    pit.wait("06:30:00")
    pit.quote("LMM", "2.00", "2.20")
    pit.stock("26.50", "26.55", "26.50")
    pit.skip(60)
    assert "trades as the journal did" in saved_from("12:00:00")[1]


def test_a_floor_under_house_rules_says_where_its_scenario_parts_from_it(scripted, tmp_path):
    (house := tmp_path / "house.toml").write_text('extends = "pcx-2006"\n[allocation]\nlmm = 20\n')
    pit, saved_from = scripted(rulebook=str(house))
    pit.quote("LMM", "2.00", "2.20", 20)
    pit.quote("MM1", "2.00", "2.20", 200)
    pit.wait("07:10:01")
    pit.order("O1", "buy", 30)
    assert "parts from the journal by 07:10:01" in saved_from("07:10:00")[1]
