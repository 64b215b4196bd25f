import io
import os
import pickle
import re
import shutil
import sqlite3
from datetime import date, time
from decimal import Decimal

import msgspec
import pytest

from terminal.exchange.sim.floors import small_floor
from terminal.exchange.sim.world import TICK
from terminal.floor.wiring import EngineState
from terminal.formats.rulebooks import load_rulebook
from terminal.journal import digest, store
from terminal.journal.codec import chain
from terminal.journal.store import Altered, Journal
from terminal.model.base import event_kinds
from terminal.model.clock import MINUTE
from terminal.session import refresher, snapshot
from terminal.session.practice import open_link, open_session
from terminal.session.rebuild import rebuild
from terminal.views.replica import FloorReplica
from tests.support import picture


def trade_for(session, ticks):
    for _ in range(ticks):
        session.step(session.now + TICK)


@pytest.fixture
def rebuilds(monkeypatch, tmp_path):
    """The kinds that were rebuilt from the first entry."""
    kinds = []
    monkeypatch.setattr(snapshot, "WORTH_KEEPING", 1)
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(snapshot, "rebuild", lambda kind, events: kinds.append(kind) or rebuild(kind, events))
    return kinds


@pytest.fixture
def path(tmp_path, rebuilds):
    """A journal that has gone on past its snapshots, as after a crash."""
    session = open_session(tmp_path / "floor.journal", small_floor(load_rulebook(), 1))
    session.step(session.floor.state.today_at("day.open") - MINUTE)
    trade_for(session, 600)
    snapshot.keep(session.floor.state, session.journal)
    snapshot.keep(rebuild(FloorReplica, session.journal.events()), session.journal)
    trade_for(session, 60)
    session.journal.close()
    rebuilds.clear()
    return session.journal.path


def reopens_whole(path, kind=FloorReplica):
    with Journal(path) as journal:
        state, whole = snapshot.reopen(kind, journal), rebuild(kind, journal.events())
    return (picture(state), state.now) == (picture(whole), whole.now)


@pytest.mark.parametrize("kind", [EngineState, FloorReplica])
def test_a_snapshot_and_the_entries_since_give_the_whole_state(path, rebuilds, kind):
    assert reopens_whole(path, kind)
    assert rebuilds == []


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
}


@pytest.mark.parametrize(("change", "said"), CHANGES.values(), ids=CHANGES)
def test_a_snapshot_hides_no_altered_entry(path, change, said):
    with sqlite3.connect(path) as db:
        db.executescript(change)
    with Journal(path) as journal, pytest.raises(Altered, match=said):
        snapshot.reopen(FloorReplica, journal)


def test_a_change_made_while_the_floor_ran_is_not_sealed_in_when_it_closes(path):
    session = open_session(path)
    with sqlite3.connect(path) as db:
        db.execute(CHANGES["a body"][0])
    session.close()
    with pytest.raises(Altered, match="entry 5 has been altered"):
        open_session(path)


def test_a_snapshot_of_the_last_entry_hides_no_altered_head(path):
    open_session(path).close()
    with sqlite3.connect(path) as db:
        db.execute("UPDATE head SET hash = zeroblob(32)")
    with pytest.raises(Altered, match="has been altered"):
        open_session(path)


@pytest.mark.parametrize("block", [7, 10**6])
def test_only_the_entries_since_a_snapshot_are_chained_again(path, monkeypatch, block):
    monkeypatch.setattr(digest, "_AT_ONCE", block)
    monkeypatch.setattr(store, "_HELD_AT_ONCE", block)
    chained = []
    monkeypatch.setattr(store, "chain", lambda *entry: chained.append(entry[1]) or chain(*entry))
    with Journal(path) as journal:
        kept = int.from_bytes(snapshot._path(FloorReplica, path).read_bytes()[32:40])
        snapshot.keep(snapshot.reopen(FloorReplica, journal), journal)
        assert chained == list(range(kept + 1, journal.count + 1))
    chained.clear()
    with Journal(path) as journal:
        snapshot.reopen(FloorReplica, journal)
    assert chained == []


@pytest.mark.parametrize("change", ["cut short", "emptied", "another user", "other code", "another kind"])
def test_a_snapshot_in_doubt_is_ignored(path, rebuilds, monkeypatch, change):
    kept = path.with_name("floor.journal.day.snapshot")
    if change in ("cut short", "emptied"):
        kept.write_bytes(kept.read_bytes()[: -1 if change == "cut short" else 0])
    elif change == "another user":
        snapshot._key_file().unlink()
    elif change == "other code":
        monkeypatch.setattr(snapshot, "_program", lambda: b"upgraded")
    else:
        shutil.copy(path.with_name("floor.journal.floorstate.snapshot"), kept)
    assert reopens_whole(path)
    assert rebuilds == [FloorReplica]


def test_another_journals_snapshot_is_ignored(path, rebuilds):
    other = open_session(path.with_name("other.journal"), small_floor(load_rulebook(), 2))
    other.step(other.floor.state.today_at("day.open"))
    trade_for(other, 1000)
    other.journal.close()
    shutil.copy(path.with_name("floor.journal.day.snapshot"), path.with_name("other.journal.day.snapshot"))
    rebuilds.clear()
    assert reopens_whole(other.journal.path)
    assert rebuilds == [FloorReplica]


def test_even_a_sealed_snapshot_may_hold_only_a_floors_data(path, rebuilds, caplog):
    with Journal(path) as journal:
        body = journal.count.to_bytes(8) + bytes(digest.SIZE) + pickle.dumps(os.getcwd)
        snapshot._path(FloorReplica, path).write_bytes(snapshot._seal(FloorReplica, journal.last_hash, body) + body)
    assert reopens_whole(path)
    assert "is not a floor's data" in caplog.text


def test_a_state_that_lags_its_journal_is_not_kept(path):
    with Journal(path) as journal:
        before = snapshot._path(FloorReplica, path).read_bytes()
        snapshot.keep(rebuild(FloorReplica, journal.between(0, 10)), journal)
        assert snapshot._path(FloorReplica, path).read_bytes() == before


def test_every_type_that_an_event_may_hold_can_be_loaded():
    """A sample day has only some of the events, and a type left out would cost each start its snapshot."""
    schema = msgspec.json.encode(msgspec.json.schema_components(event_kinds().values())).decode()
    for name in set(re.findall(r'"format":"(.*?)"', schema)):
        sample = {"date": date(2006, 2, 8), "time": time(7), "decimal": Decimal("1.5")}[name]
        assert snapshot._DataOnly(io.BytesIO(pickle.dumps(sample))).load() == sample


def test_a_link_leaves_both_snapshots_for_the_next_start(tmp_path, rebuilds):
    link = open_link(tmp_path / "floor.journal", small_floor(load_rulebook(), 1), paused=True)
    link.skip(4 * 3600)  # its events are still on their way to the window when it closes
    link.close()
    rebuilds.clear()
    again = open_link(tmp_path / "floor.journal", paused=True)
    again.close()
    assert rebuilds == []
    assert picture(again.day) == picture(link.day)


def test_a_running_floor_has_snapshots_for_the_start_after_a_crash(tmp_path, rebuilds, monkeypatch):
    monkeypatch.setattr(refresher, "EVERY", 1)
    monkeypatch.setattr(refresher, "_SOONEST", 0)
    session = open_session(path := tmp_path / "floor.journal", small_floor(load_rulebook(), 1))
    following = refresher.Refresher(session.journal)
    session.step(session.floor.state.today_at("day.open"))
    following.follow()
    trade_for(session, 200)
    assert following._helper.wait() == 0
    session.journal.close()
    rebuilds.clear()
    assert reopens_whole(path, EngineState)
    assert reopens_whole(path, FloorReplica)
    assert rebuilds == []
