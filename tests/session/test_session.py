from collections import Counter
from datetime import date

import pytest

from terminal.exchange.sim.floors import chain_floor, practice_floor
from terminal.exchange.sim.simulator import Simulator
from terminal.exchange.sim.world import TICK
from terminal.floor.wiring import EngineState
from terminal.formats.rulebooks import load_rulebook
from terminal.journal.store import Journal
from terminal.model.chain import Chain, ChainQuote
from terminal.model.clock import time_text
from terminal.model.series import Terms
from terminal.session.core import Session
from terminal.session.practice import journal_for, open_session
from terminal.session.rebuild import rebuild
from tests.support import check_invariants, command, opening, picture


def run(session, ticks):
    events = [event for _ in range(ticks) for event in session.step(session.now + TICK)[0]]
    assert not session.fault
    return events


@pytest.mark.parametrize("edition", ["pcx-2006", "pcx-2005", "modern"])
def test_the_practice_floor_is_busy_and_its_journal_rebuilds_it(tmp_path, edition):
    session = open_session(tmp_path / "j", practice_floor(load_rulebook(edition), 3))
    state = session.floor.state
    assert time_text(session.now) == "09:30:00"
    assert all(len(book.away) == 4 for book in state.books.values())
    kinds = Counter(type(event).__name__ for event in run(session, 600))
    assert kinds["Traded"] > 50
    assert kinds["Rejected"] < 5
    assert {"handheld", "cabinet", "book"} <= {order.place for order in state.orders.by_id.values()}
    check_invariants(state)
    assert picture(rebuild(EngineState, session.journal.events())) == picture(state)
    session.close()


def test_a_seed_gives_one_day(tmp_path):
    heads = []
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        session = open_session(tmp_path / name, practice_floor(load_rulebook(), seed))
        heads.append(session.journal.head())
        session.close()
    assert heads[0] == heads[1] != heads[2]


def test_a_restart_resumes_the_clock_its_timers_and_pending_trades(tmp_path):
    session = open_session(tmp_path / "j", opening())
    requests = [
        command("TO1", "fast_market", multiple=2, reason="news"),
        command("FB1", "sizequote_request", id="Q1", side="buy", qty=300),
        command("FB1", "sizequote_execute", id="Q1", price="2.00"),
    ]
    session.step(session.now, [(each, str(number)) for number, each in enumerate(requests)])
    now, due = session.now, session.floor.state.timers.due("fast_review", "XYZ")
    assert session.floor.state.trades["T1"].status == "pending"
    session.close()
    session = open_session(tmp_path / "j")
    assert session.now == now
    session.step(due - 1)
    assert session.floor.state.trades["T1"].status == "confirmed"
    assert "6.28(c)" in [getattr(event, "rule", "") for event in session.step(due)[0]]
    session.close()


def test_what_cannot_be_stored_is_not_done_and_can_be_tried_again(tmp_path):
    session = open_session(tmp_path / "j", opening())
    order = (command("OF1", "order", id="O1", side="buy", qty=1, price="2.00", account="customer"), "key")
    session.journal._db.execute("PRAGMA query_only = ON")
    events, [reply] = session.step(session.now, [order])
    assert (events, "cannot be written" in reply.refusal.reason) == ([], True)
    session.journal._db.execute("PRAGMA query_only = OFF")
    assert session.step(session.now, [order])[1][0].refusal is None
    assert (session.fault, session.floor.state.orders["O1"].leaves) == ("", 1)
    session.close()


def test_the_day_in_hand_resumes_unless_another_seed_or_rulebook_is_asked_for(tmp_path):
    first, resumes = journal_for(tmp_path, None, None)
    assert not resumes
    open_session(first, opening()).close()
    assert journal_for(tmp_path, None, None) == journal_for(tmp_path, 0, load_rulebook()) == (first, True)
    for other in (journal_for(tmp_path, 5, None), journal_for(tmp_path, None, load_rulebook("modern"))):
        assert other == (first.with_name("floor-0002.journal"), False)


@pytest.mark.parametrize("saved", [date(2019, 8, 25), None, date(2020, 1, 1)])
def test_the_simulator_starts_from_a_chains_own_prices(tmp_path, saved):
    expiry = date(2019, 9, 20)
    prices = {(150, "C"): 52.7, (200, "C"): 8.0, (210, "C"): 3.2, (200, "P"): 5.1}
    quotes = [
        ChainQuote(Terms("AAPL", expiry, right, strike * 10_000), round(mid * 9_900), round(mid * 10_100), 1)
        for (strike, right), mid in prices.items()
    ]
    chain = Chain(quotes=tuple(quotes), day=saved, spots={"AAPL": 2_026_000} if saved else {})
    session = Session(Journal(tmp_path / "j"), Simulator(), chain_floor(load_rulebook(), 1, chain))
    session.step(session.now)
    state = session.floor.state
    nbbo = state.books["AAPL 2019-09-20 C 200"].nbbo()
    assert state.date.weekday() < 5
    assert state.date < expiry
    assert 70_000 < nbbo.bid < nbbo.ask < 90_000
    session.close()
