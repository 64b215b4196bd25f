"""Writes whole practice days without a window."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from terminal.exchange.sim.world import TICK
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.formats.rulebooks import restore_rulebook
from terminal.journal.store import JournalError
from terminal.model.clock import HOUR, Time, moment
from terminal.model.day.business_day import FloorOpened, NextDay
from terminal.model.members import FEED
from terminal.model.trades import Traded
from terminal.session.collector import collector_paused, unfreeze
from terminal.session.core import Request, Session
from terminal.session.practice import open_session
from terminal.session.refresher import refresh
from terminal.views.replica import FloorReplica


class SimulatedDay(NamedTuple):
    date: date
    trades: int
    entries: int


def simulate(path: Path, opened: FloorOpened | None, days: int, span: int | None = None) -> Iterator[SimulatedDay]:
    """Trade until so many more days have closed. With `span`, only for so long each day: the rest is skipped."""
    if opened:  # the window's first day starts in mid-session, but these are all whole
        opened = replace(
            opened, phase="preopen", at=moment(opened.date, restore_rulebook(opened.rulebook).time("day.preopen"))
        )
    for _ in range(days):
        session = open_session(path, opened)  # afresh, so that many days need the memory of one
        try:
            counts = session.floor.state.counts
            trades = counts[Traded] if session.floor.state.closed else 0
            entries = session.journal.count if session.floor.state.closed else 0
            with session.journal.synced_once():
                _trade_a_day(session, span)
            day = SimulatedDay(session.floor.state.date, counts[Traded] - trades, session.journal.count - entries)
            with collector_paused():
                refresh(session.journal, 0, (FloorReplica,))
        finally:
            session.close()
        session.floor.state.discard()
        unfreeze()
        yield day


def _step(session: Session, at: Time, *requests: Request) -> None:
    _, replies = session.step(at, requests)
    if cause := session.fault or next((each.refusal.reason for each in replies if each.refusal), ""):
        raise JournalError(cause)


def _run_until(session: Session, end: Time) -> None:
    while session.now < end:
        _step(session, session.now + TICK)


def _finish_rotations(session: Session) -> None:
    state = session.floor.state
    latest = session.now + HOUR
    while state[Rotations].waiting and session.now < latest:
        _step(session, session.now + TICK)


def _trade_a_day(session: Session, span: int | None) -> None:
    state = session.floor.state
    if state.closed:
        _finish_rotations(session)
        _step(session, session.now, (NextDay(by=FEED), ""))
    if span is not None:
        _step(session, max(session.now, state.today_at("day.open") - TICK))
        _run_until(session, min(session.now + span, state.today_at("day.close")))
        _step(session, max(session.now, state.today_at("day.close") - TICK))
    while not state.closed:
        _step(session, session.now + TICK)
    _finish_rotations(session)
    _step(session, session.now + TICK)  # the exchange confirms the last trades
