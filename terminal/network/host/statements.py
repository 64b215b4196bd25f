"""A host's statement: the floor, and who has been told what. Run as a program, it brings that up to date."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from terminal.journal.digest import cache_folder
from terminal.journal.store import JournalReader, decoded
from terminal.network.disclosure.discloser import Discloser, EventsJson
from terminal.session.collector import collector_paused
from terminal.session.refresher import help_with
from terminal.session.snapshot import put_away, resume, worth_keeping
from terminal.session.statement import Statement

_AT_ONCE = 4000  # entries


def statement_for(journal: Path) -> Statement:
    return Statement(cache_folder(journal), Discloser)


def resumed(statement: Statement, journal: JournalReader, *, trusting: bool = False) -> tuple[Discloser, int]:
    """And how many entries it has heard."""
    kept, count = resume(statement, journal, trusting=trusting)
    return kept if isinstance(kept, Discloser) else Discloser(), count


def told_since(
    discloser: Discloser, count: int, statement: Statement, journal: JournalReader
) -> Iterator[list[EventsJson]]:
    """Have it hear the rest of the journal. Raises Altered if any of the chain fails."""
    rows = journal.rows(count)
    while pieces := [discloser.tell(decoded(journal.path, row), row[1]) for row in islice(rows, _AT_ONCE)]:
        yield pieces
        if discloser.state and worth_keeping(discloser.state, journal.head()[0]):
            put_away(statement, discloser)


def keep(discloser: Discloser, statement: Statement, journal: JournalReader, made_after: float = 0) -> None:
    if (state := discloser.state) and worth_keeping(state, count := state.counts.total()):
        statement.write(discloser, journal.hash_of(count))
        statement.tidy(state.past.files, made_after)


def refresh(journal: JournalReader, opened: float) -> None:
    statement = statement_for(journal.path)
    with collector_paused():
        discloser, count = resumed(statement, journal, trusting=True)
        for _ in told_since(discloser, count, statement, journal):
            pass
        keep(discloser, statement, journal, opened)


if __name__ == "__main__":
    help_with(refresh)
