"""A start from the statement beside a journal gives what a rebuild from the first entry does, or is not used."""

import datetime
import io
import os
import pickle
import re
import shutil
import sqlite3
from contextlib import closing
from datetime import date, time
from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from terminal.cli import main
from terminal.exchange.sim.floors import small_floor
from terminal.exchange.sim.world import TICK
from terminal.floor.ledgers.book.trades import Trades
from terminal.floor.projection import Projection, on
from terminal.floor.wiring import EngineState
from terminal.formats.rulebooks import load_rulebook, restore_rulebook
from terminal.journal import digest, seal, store
from terminal.journal.archive import archive
from terminal.journal.codec import chain
from terminal.journal.store import Altered, Journal, JournalReader
from terminal.model.base import Accepted, event_kinds
from terminal.model.clock import SECOND, Today
from terminal.model.day.business_day import NextDay
from terminal.model.trades import TradeBusted, Traded
from terminal.rules.rulebook import Rulebook
from terminal.session import refresher, snapshot, statement
from terminal.session.fingerprint import changes, fingerprint
from terminal.session.practice import open_link, open_session
from terminal.session.rebuild import rebuild
from terminal.session.simulate import simulate
from terminal.views.day.calendar import BusinessDays
from terminal.views.replica import FloorReplica
from terminal.views.reports import REPORTS
from tests.support import picture


def trade_for(session, ticks):
    for _ in range(ticks):
        session.step(session.now + TICK)


@pytest.fixture(scope="module")
def days(tmp_path_factory):
    """Three closed days, and a fourth that has gone on past its statements, as after a crash."""
    folder = tmp_path_factory.mktemp("days")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "WORTH_CACHING", 1)
        patch.setattr(digest, "_SPAN", 500)
        for name in ("HOME", "XDG_CACHE_HOME"):
            patch.setenv(name, str(folder))
        path = folder / "floor" / "floor.journal"
        list(simulate(path, small_floor(load_rulebook(), 1), 3, 150 * SECOND))
        session = open_session(path)
        session.step(session.now, [(NextDay(by="FEED"), "")])
        session.step(session.floor.state.today_at("day.open"))
        trade_for(session, 200)
        refresher.refresh(session.journal, 0)
        digest.remember(path, session.journal.checked)
        trade_for(session, 60)
        patch.setattr(store, "remember", lambda *_: None)
        session.journal.close()
        patch.setattr(store, "remember", digest.remember)
        yield path


@pytest.fixture
def path(days, tmp_path):
    return shutil.copytree(days.parent, tmp_path / "floor") / days.name


@pytest.fixture
def rebuilds(monkeypatch):
    """The kinds that were rebuilt from the first entry."""
    kinds = []
    monkeypatch.setattr(snapshot, "rebuild", lambda kind, events: kinds.append(kind) or rebuild(kind, events))
    return kinds


def reopens_whole(path, kind=FloorReplica):
    with Journal(path) as journal:
        state, whole = snapshot.reopen(kind, journal), rebuild(kind, journal.events())
    differing = (
        [
            f"{kind.__name__}.{name}"
            for kind, projection in whole._projections.items()
            for name, held in picture(projection, False).items()
            if picture(getattr(state[kind], name), False) != held
        ]
        if picture(state) != picture(whole)
        else None
    )
    assert differing is None
    return state.now == whole.now


def reopened(path, kind=FloorReplica):
    with JournalReader(path) as journal:
        return snapshot.reopen(kind, journal)


def kept(path, kind=FloorReplica):
    return snapshot.statement_of(kind, path).path


@pytest.mark.parametrize("kind", [EngineState, FloorReplica])
def test_a_statement_and_the_entries_since_give_the_whole_state(path, rebuilds, kind):
    assert reopens_whole(path, kind)
    assert rebuilds == []


def test_opening_trading_and_todays_reports_read_no_earlier_day(path):
    day = reopened(path)
    for report in REPORTS.values():
        if not report.monthly:
            report.on(day, day.date).rows()
    assert "T0" not in day.trades.by_id
    assert all(day.trades[id].event.id == id for order in day.orders.live.values() for id in order.trades)
    assert (len(day.past.files), day.past.in_memory) == (3, [])
    session = open_session(path)
    trade_for(session, 100)
    assert (session.fault, session.floor.state.past.in_memory) == ("", [])
    session.close()


def test_every_days_reports_are_those_of_a_rebuild(path):
    with JournalReader(path) as journal:
        whole = rebuild(FloorReplica, journal.events())
    day = reopened(path)
    for when in reversed(whole[BusinessDays].dates):
        assert REPORTS["trades"].on(day, when).items
        for report in REPORTS.values():
            assert report.on(day, when).rows() == report.on(whole, when).rows()


def test_a_ruling_on_an_earlier_days_trade_is_kept_and_each_trade_stays_one_object(path, rebuilds):
    with Journal(path) as journal:
        day = snapshot.reopen(FloorReplica, journal)
        old = next(each for each in reversed(day.trades.by_id.values()) if each.date < day.previous_date)
        journal.append([bust := TradeBusted(**_bust(day, old))])
        day.apply(bust)
        snapshot.keep(day, journal)
    again = reopened(path)
    assert (len(again.past.files), again.past.in_memory) == (3, [])
    assert again.trades[old.event.id].status == "busted"
    for series, trades in again.trades.by_series.items():
        assert all(each is again.trades[each.event.id] for each in trades), series
    assert reopens_whole(path)
    assert rebuilds == []


def _bust(day, trade):
    known = {"at": day.now, "trade": trade.event.id, "why": day.rules.why("floor.state", "Busted"), "by": "TO1"}
    return {name: value for name, value in known.items() if name in TradeBusted.__struct_fields__}


class Dealings(Projection):
    """A projection that knows nothing of statements, and holds other ledgers' records for ever."""

    def __init__(self, state):
        super().__init__(state)
        self.odd = []

    @on(Traded)
    def _traded(self, event):
        if event.qty % 2:
            self.odd.append(self.state.trades[event.id])


class Upgraded(FloorReplica):
    projections = (*FloorReplica.projections, Dealings)


def test_a_new_projection_is_right_without_knowing_of_statements(path, rebuilds):
    with Journal(path) as journal:
        snapshot.keep(snapshot.reopen(Upgraded, journal), journal)
    day = reopened(path, Upgraded)
    assert day[Dealings].odd
    assert all(each is day.trades[each.event.id] for each in day[Dealings].odd)
    assert reopens_whole(path, Upgraded)
    assert rebuilds == [Upgraded]


CHANGES = {
    "a body": ("UPDATE entries SET body = body || ' ' WHERE seq = 5", "entry 5 has been altered"),
    "a hash": ("UPDATE entries SET hash = zeroblob(32) WHERE seq = 5", "entry 5 has been altered"),
    "an entry gone": ("DELETE FROM entries WHERE seq = 5", "entry 5 is missing"),
    "an entry put first": ("INSERT INTO entries SELECT 0, body, hash FROM entries WHERE seq = 5", "entry 1 is missing"),
    "a byte moved to the next body": (
        "UPDATE entries SET body = iif(seq = 5, substr(body, 1, length(body) - 1), '}' || body) WHERE seq IN (5, 6)",
        "entry 5 has been altered",
    ),
    "a hash moved to the next entry": (
        "UPDATE entries SET hash = (SELECT hash FROM entries WHERE seq = 5) || hash WHERE seq = 6;"
        "UPDATE entries SET hash = x'' WHERE seq = 5",
        "entry 5 has been altered",
    ),
    "the head": ("UPDATE head SET hash = zeroblob(32)", "has been altered"),
}


@pytest.mark.parametrize(("change", "said"), CHANGES.values(), ids=CHANGES)
def test_a_statement_hides_no_altered_entry(path, change, said):
    open_session(path).close()
    with closing(sqlite3.connect(path)) as db:
        db.executescript(change)
    with Journal(path) as journal, pytest.raises(Altered, match=said):
        snapshot.reopen(EngineState, journal)


def test_a_change_made_while_the_floor_ran_is_not_sealed_in_when_it_closes(path):
    session = open_session(path)
    with closing(sqlite3.connect(path)) as db:
        db.executescript(CHANGES["a body"][0])
    session.close()
    with pytest.raises(Altered, match="entry 5 has been altered"):
        open_session(path)


def test_only_what_may_have_changed_is_checked_again(path, monkeypatch):
    chained, digested = [], []
    monkeypatch.setattr(store, "chain", lambda *entry: chained.append(entry[1]) or chain(*entry))
    is_stored = digest.Span.is_stored
    monkeypatch.setattr(digest.Span, "is_stored", lambda span, *rest: digested.append(span) or is_stored(span, *rest))
    checked = digest.recall(path)[0][-1].through
    session = open_session(path)
    assert (digested[0].after, chained) == (0, list(range(checked + 1, session.journal.count + 1)))
    today = session.floor.state.first_entry
    session.close()
    del chained[:], digested[:]
    open_session(path).close()
    assert chained == []
    assert digested
    assert min(span.through for span in digested) >= today


def test_archiving_keeps_the_statement_and_hides_no_altered_block(path, rebuilds):
    archive(path)
    assert reopens_whole(path)
    assert rebuilds == []
    with closing(sqlite3.connect(path)) as db:
        db.executescript("UPDATE archived SET bodies = substr(bodies, 2) WHERE after = 0")
    with pytest.raises(Altered, match=r"entry 1 or one up to \d+, all archived, has been altered"):
        open_session(path)


@pytest.mark.parametrize("change", ["cut short", "emptied", "another user", "another kind", "a day gone", "a clause"])
def test_a_statement_in_doubt_is_ignored(path, rebuilds, monkeypatch, tmp_path, change):
    if change in ("cut short", "emptied"):
        kept(path).write_bytes(kept(path).read_bytes()[: -1 if change == "cut short" else 0])
    elif change == "another user":
        monkeypatch.setattr(seal, "key_file", lambda: tmp_path / "key")
    elif change == "a day gone":
        (kept(path).parent / reopened(path).past.files[0]).unlink()
    elif change == "a clause":

        def supplied(edition):
            clauses = restore_rulebook(edition).clauses
            changed = {"day.close": replace(clauses["day.close"], value="12:00")}
            return Rulebook(replace(edition, clauses=clauses | changed))

        monkeypatch.setattr(statement, "restore_rulebook", supplied)
    else:
        shutil.copy(kept(path, EngineState), kept(path))
    assert reopens_whole(path)
    assert rebuilds == [FloorReplica]


def test_a_damaged_earlier_day_is_never_read_and_the_report_is_made_afresh(path, capsys):
    first = ["report", str(path), "trades", "--date", str(reopened(path).opened.date)]
    main(first)
    whole = capsys.readouterr().out
    (kept(path).parent / reopened(path).past.files[1]).write_bytes(b"damaged")
    assert main(first) == 0
    assert capsys.readouterr().out == whole


def test_another_journals_statement_is_ignored(path, rebuilds):
    other = open_session(path.with_name("other.journal"), small_floor(load_rulebook(), 2))
    trade_for(other, 10)
    other.close()
    shutil.copy(kept(other.journal.path, EngineState), kept(path, EngineState))
    rebuilds.clear()
    assert reopens_whole(path, EngineState)
    assert rebuilds == [EngineState]


SCREENS_AND_DESKS = ("widgets.", "terminal.views.reports", "terminal.exchange", "terminal.floor.engine:Floor.handle")


def upgraded(monkeypatch, kind, name, member):
    monkeypatch.setattr(kind, name, member, raising=False)
    return fingerprint.__wrapped__(FloorReplica)


def test_an_upgrade_voids_a_statement_only_if_it_changes_how_events_are_recorded(monkeypatch):
    before = fingerprint.__wrapped__(FloorReplica)
    assert not [name for name in before if name.startswith(SCREENS_AND_DESKS)]
    assert not changes(before, upgraded(monkeypatch, FloorReplica, "for_a_new_screen", lambda self: 1))
    assert not changes(before, upgraded(monkeypatch, Traded, "audit_text", lambda self: "Reworded"))
    for kind, name in ((Trades, "_confirmed"), (Traded, "party"), (Rulebook, "number")):
        with monkeypatch.context() as patch:
            assert changes(before, upgraded(patch, kind, name, lambda self, other: None)), name
    assert changes(before, upgraded(monkeypatch, Trades, "_new", on(Traded)(lambda self, event: None)))


def test_the_windows_date_voids_no_statement(monkeypatch):
    before = fingerprint.__wrapped__(FloorReplica)
    monkeypatch.setattr(Today, "day", datetime.date(1999, 1, 4))
    assert not changes(before, fingerprint.__wrapped__(FloorReplica))


def test_a_statement_from_other_code_is_ignored(path, rebuilds, monkeypatch):
    code = fingerprint(FloorReplica, statement.StoredDay) | {"terminal.floor.ledgers.book.trades:Trades": b"other"}
    monkeypatch.setattr(statement, "fingerprint", lambda *_: code)
    assert reopens_whole(path)
    assert rebuilds == [FloorReplica]


def test_even_a_sealed_statement_may_hold_only_a_floors_data(path, caplog, monkeypatch):
    with Journal(path) as journal, monkeypatch.context() as patch:
        day = snapshot.reopen(FloorReplica, journal)
        patch.setattr(day, "extra", os.getcwd, raising=False)
        snapshot.keep(day, journal)
    assert reopens_whole(path)
    assert "is not a floor's data" in caplog.text


def test_a_state_that_lags_its_journal_is_not_kept(path):
    with Journal(path) as journal:
        before = kept(path).read_bytes()
        snapshot.keep(rebuild(FloorReplica, journal.between(0, 10)), journal)
        assert kept(path).read_bytes() == before


def test_every_type_that_an_event_may_hold_can_be_loaded():
    """A sample day has only some of the events, and a type left out would cost each start its statement."""
    schema = msgspec.json.encode(msgspec.json.schema_components(event_kinds().values())).decode()
    for name in set(re.findall(r'"format":"(.*?)"', schema)):
        sample = {"date": date(2006, 2, 8), "time": time(7), "decimal": Decimal("1.5")}[name]
        assert statement.DataOnly(io.BytesIO(pickle.dumps(sample))).load() == sample


def test_a_link_leaves_both_statements_for_the_next_start(path, rebuilds):
    link = open_link(path, paused=True)
    link.skip(8 * 3600)  # its events are still on their way to the window when it closes
    link.close()
    again = open_link(path, paused=True)
    again.close()
    assert rebuilds == []
    assert picture(again.day) == picture(link.day)


def test_a_running_floor_has_statements_for_the_start_after_a_crash(path, rebuilds, monkeypatch):
    monkeypatch.setattr(refresher, "EVERY", 1)
    monkeypatch.setattr(refresher, "_SOONEST", 0)
    session = open_session(path)
    following = refresher.Refresher(session.journal)
    session.journal.append([Accepted(at=session.now, key="", by="", do="")] * 10_000)  # the helper's own threshold
    for kind in (EngineState, FloorReplica):
        kept(path, kind).unlink()
    following.follow()
    assert following._helper.wait() == 0
    session.journal.close()
    for kind in (EngineState, FloorReplica):
        assert picture(reopened(path, kind).trades, False) == picture(session.floor.state.trades, False)
    assert rebuilds == []
