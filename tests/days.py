"""Whole simulated days, quickly: a small floor, and a clock that runs in bursts."""

from terminal.exchange.sim.floors import small_floor
from terminal.exchange.sim.traders.incidents import Incidents
from terminal.exchange.sim.world import TICK
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import SECOND
from terminal.model.day.business_day import NextDay
from terminal.session.practice import open_session


def small_session(path, seed, rulebook="pcx-2006"):
    """A stock and an index, 24 series in all, a few minutes before the open."""
    return open_session(path, small_floor(load_rulebook(rulebook), seed))


def run(session, seconds, *, after=None):
    """Skip to the time `after`, then let the traders work for so long. Returns the events."""
    events = []
    for at in [max(after or 0, session.now)] + [None] * round(seconds * SECOND / TICK):
        events += session.step(at or session.now + TICK)[0]
        assert not session.fault, session.fault
    return events


def run_day(session, bursts=8, seconds=30):
    """From before the open, or from the last close, to after the close. Every third burst brings an incident."""
    events, state = [], session.floor.state
    if state.closed:
        events += session.step(session.now, [(NextDay(by="FEED"), "")])[0]
    start, end = state.today_at("day.open"), state.today_at("day.close")
    events += run(session, 90, after=start - 5 * SECOND)
    for number in range(1, bursts + 1):
        if number % 3 == 2:
            session.exchange.trader(Incidents).surprise()
        events += run(session, seconds, after=start + (end - start) * number // (bursts + 1))
    return events + run(session, 2, after=end - SECOND) + run(session, 1, after=end + 3600 * SECOND)


def run_whole_day(session, after_each_minute):
    """The same with no gap: every tick from before the open until after the close, and its own incidents."""
    state = session.floor.state
    if state.closed:
        session.step(session.now, [(NextDay(by="FEED"), "")])
    run(session, 1, after=state.today_at("day.preopen"))
    while session.now < state.today_at("day.close") + 600 * SECOND:
        run(session, 60)
        after_each_minute(session)
