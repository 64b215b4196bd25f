"""Opens a journal from the statement beside it and the entries since, and keeps that statement up to date."""

import logging
from contextlib import suppress
from pathlib import Path

from terminal.floor.state import FloorState
from terminal.journal import store
from terminal.journal.digest import cache_folder, has_log
from terminal.journal.store import Journal, JournalReader
from terminal.model.day.business_day import DayBegan
from terminal.session.collector import collector_paused
from terminal.session.rebuild import S, rebuild
from terminal.session.statement import Statement

STORED_AT_CLOSE = 2  # earlier days in memory; with more, catching the last statement up is quicker
_WORTH_WRITING = 100_000  # entries that a start had to read

log = logging.getLogger(__name__)


def statement_of(kind: type[FloorState], journal: Path) -> Statement:
    return Statement(cache_folder(journal), kind)


def worth_keeping(state: FloorState, entries: int) -> bool:
    return entries >= store.WORTH_CACHING and state.opened.mode != "scenario"


def resume(statement: Statement, journal: JournalReader, *, trusting: bool = False) -> tuple[object, int]:
    """What the statement holds, if it is of this journal, and how many entries it has had."""
    last = journal.head()[0]
    holder = statement.read(lambda header: header.count <= last and header.anchor == journal.hash_of(header.count))
    if holder is None:
        return None, 0
    state: FloorState = getattr(holder, "state", holder)
    count = state.counts.total()
    journal.recognise(state.first_entry - 1, trusting=trusting)
    state.now = journal.between(count - 1, count)[0].at  # the clock also moves without events
    return holder, count


def put_away(statement: Statement, holder: object) -> None:
    """At the turn of a day, so that reading many needs the memory of one."""
    try:
        statement.store_days(holder)
    except Exception:
        log.exception("The earlier days stay in memory")


def reopen(kind: type[S], journal: JournalReader, *, helping: bool = False) -> S:
    """What `rebuild` gives for the whole journal. Only its writer, or a process `helping` that, stores anything."""
    last = journal.head()[0]
    if last < store.WORTH_CACHING:
        return rebuild(kind, journal.events())
    statement = statement_of(kind, journal.path)
    with collector_paused():
        # Beside a running floor, the earlier days were checked when that floor started.
        beside = not isinstance(journal, Journal) and has_log(journal.path)
        kept, count = resume(statement, journal, trusting=helping or beside)
        events = journal.events(count)
        state = kept if isinstance(kept, kind) else rebuild(kind, [next(events)])
        storing = (helping or isinstance(journal, Journal)) and worth_keeping(state, last)
        for event in events:
            state.apply(event)
            if storing and type(event) is DayBegan:
                put_away(statement, state)
    if storing and not helping and last - count > _WORTH_WRITING:  # or the helper would read it all again
        statement.write(state, journal.hash_of(state.counts.total()))
    return state


def keep(state: FloorState, journal: Journal) -> None:
    """As a floor closes. Only a state that has had every entry, and nothing more."""
    if worth_keeping(state, journal.count) and journal.count == state.counts.total():
        statement = statement_of(type(state), journal.path)
        if len(state.past.in_memory) > STORED_AT_CLOSE:
            with suppress(store.JournalError), JournalReader(journal.path) as reader:
                state = reopen(type(state), reader, helping=True)
        statement.write(state, journal.last_hash)
        statement.tidy(state.past.files)
        with suppress(OSError):
            for name in ("day", "floorstate"):  # the first release's snapshots
                Path(f"{journal.path}.{name}.snapshot").unlink(missing_ok=True)
