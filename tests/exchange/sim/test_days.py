from contextlib import closing
from datetime import date

import pytest

from terminal.exchange.sim.traders.incidents import Incidents
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.wiring import EngineState
from terminal.model.base import Rejected
from terminal.model.clock import HOUR, MINUTE, SECOND
from terminal.model.day.business_day import Opened
from terminal.model.day.rotations import RotationStuck
from terminal.session.practice import open_session
from terminal.session.rebuild import rebuild
from tests.days import run, run_day, small_session
from tests.support import check_invariants, picture


def phases(session, root):
    return {book.phase for book in session.floor.state.classes[root].books}


def pass_time(session, minutes):
    """In hops, with a few seconds of trading after each."""
    return [event for _ in range(minutes) for event in run(session, 3, after=session.now + MINUTE)]


@pytest.fixture
def session(tmp_path):
    with closing(small_session(tmp_path / "floor.journal", 1)) as made:
        run(made, 1)
        made.exchange.world.late.clear()
        yield made


@pytest.fixture
def trading(session, monkeypatch):
    monkeypatch.setattr(Incidents, "surprise", lambda _: None)  # only the test's own incident happens
    run(session, 5, after=session.floor.state.today_at("day.open"))
    pass_time(session, 5)
    assert phases(session, "XYZ") == phases(session, "PXQ") == {"open"}
    return session


def test_day_after_day_through_an_expiry(session):
    state = session.floor.state
    for _ in range(9):
        events = run_day(session, bursts=3, seconds=5)
        assert any(isinstance(event, Opened) and event.qty for event in events)
        assert [event.audit_text() for event in events if isinstance(event, Rejected)] == []
        check_invariants(state)
    assert state.date == date(2006, 2, 21)
    assert {book.terms.expiry for book in state.books.values()} == {date(2006, 3, 18), date(2006, 4, 22)}
    assert all(book.away for book in state.books.values())
    assert picture(rebuild(EngineState, session.journal.events())) == picture(state)


def test_a_clock_left_running_starts_the_next_day(trading):
    run(trading, 1, after=trading.now + 24 * HOUR)
    trading.exchange.world.late.clear()
    pass_time(trading, 5)
    assert (trading.floor.state.date, phases(trading, "XYZ")) == (date(2006, 2, 9), {"open"})


def test_a_stuck_rotation_is_answered_in_the_end(trading):
    trading.exchange.trader(Incidents).stick_rotation("XYZ", 70)
    assert sum(isinstance(event, RotationStuck) for event in run(trading, 65)) == 1
    assert any(isinstance(event, Opened) and event.qty >= 2000 for event in run(trading, 60))


def test_a_delayed_underlying_holds_its_class(session):
    session.exchange.trader(Incidents).delay_underlying("XYZ", 120)
    run(session, 20, after=session.floor.state.today_at("day.open") - SECOND)
    assert phases(session, "XYZ") == {"preopen"}
    pass_time(session, 6)
    assert phases(session, "XYZ") == {"open"}


@pytest.mark.parametrize(
    ("incident", "root", "ground"),
    [
        ("halt_primary", "XYZ", "regulatory"),
        ("halt_components", "PXQ", "index"),
        ("fail_dissemination", "XYZ", "dissemination"),
    ],
)
def test_a_halt_that_the_user_ignores_is_seen_through(trading, incident, root, ground):
    getattr(trading.exchange.trader(Incidents), incident)(root)
    events = pass_time(trading, 26)
    (record,) = trading.floor.state[Halts].by_id.values()
    assert (record.halted.ground, record.report.by, phases(trading, root)) == (ground, "TO2", {"open"})
    assert not [event.audit_text() for event in events if isinstance(event, Rejected)]


def test_a_restart_in_a_halt_strands_nothing(trading, tmp_path):
    trading.exchange.trader(Incidents).halt_primary("XYZ")
    pass_time(trading, 4)
    assert phases(trading, "XYZ") == {"halted"}
    trading.close()
    with closing(open_session(tmp_path / "floor.journal")) as again:
        pass_time(again, 8)
        assert phases(again, "XYZ") == {"open"}


def test_news_moves_the_stock(trading):
    state = trading.floor.state
    before = state.classes["XYZ"].underlying.last
    trading.exchange.trader(Incidents).break_news("XYZ", -0.05)
    run(trading, 1)
    assert state.classes["XYZ"].underlying.last < before * 0.96
    assert state[Halts].condition("XYZ", "news")
