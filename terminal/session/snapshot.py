"""A copy of a state beside its journal, so that a long day reopens quickly. Deleting one loses nothing.

It is sealed with a key that stays in this user's cache folder, over the journal's hash and the program's own files.
So one that came with someone else's journal, or from other code, is never unpickled.
Every entry is read regardless: by the digest kept here if it was checked before, and otherwise against the chain.
"""

import hmac
import io
import logging
import os
import pickle
import secrets
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import platformdirs

import resources
import terminal
from terminal.floor.state import FloorState
from terminal.journal import digest
from terminal.journal.store import Journal, JournalReader
from terminal.session.collector import collector_paused
from terminal.session.rebuild import S, rebuild

WORTH_KEEPING = 30_000  # entries; fewer are rebuilt in a blink
_SEAL, _COUNT = 32, 8  # bytes; then come the digest and the pickle
_OUR_DATA = tuple(f"terminal.{package}." for package in ("model", "rules", "book", "floor", "views"))
_OTHER_DATA = {
    "array": ("array", "_array_reconstructor"),
    "builtins": ("dict", "list", "set", "int"),
    "collections": ("Counter", "defaultdict", "deque"),
    "datetime": ("date", "time"),
    "decimal": ("Decimal",),
    "msgspec._utils": ("rebuild",),
    "sortedcontainers.sortedlist": ("SortedList",),
}

log = logging.getLogger(__name__)


class _DataOnly(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if name in _OTHER_DATA.get(module, ()):
            return super().find_class(module, name)
        if module.startswith(_OUR_DATA):
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is not a floor's data")


@cache
def _program() -> bytes:
    """A bundle has no source files, but its executable changes with them."""
    files = [*Path(terminal.__file__).parent.rglob("*.py"), *(resources.FOLDER / "rulebooks").rglob("*.toml")]
    stats = sorted(
        (str(path), (stat := path.stat()).st_size, stat.st_mtime_ns) for path in (*files, Path(sys.executable))
    )
    return repr((terminal.__version__, msgspec.__version__, stats)).encode()


def _key_file() -> Path:
    return platformdirs.user_cache_path("floor-terminal", appauthor=False) / "snapshot.key"


def _key() -> bytes:
    path = _key_file()
    if not path.exists() or path.stat().st_size != _SEAL:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o600)
        path.write_bytes(secrets.token_bytes(_SEAL))
    return path.read_bytes()


def _seal(kind: type[FloorState], entry_hash: bytes, body: bytes) -> bytes:
    seal = hmac.new(_key(), b"%b %b %b " % (_program(), kind.__name__.encode(), entry_hash.hex().encode()), "sha256")
    seal.update(body)
    return seal.digest()


def _path(kind: type[FloorState], journal: Path) -> Path:
    return Path(f"{journal}.{kind.__name__.lower()}.snapshot")


def keep(state: FloorState, journal: Journal) -> None:
    """Only a state that has had every entry, and nothing more."""
    if WORTH_KEEPING <= journal.count == state.counts.total() and state.opened.mode != "scenario":
        write(state, journal, journal.last_hash)


def write(state: FloorState, journal: JournalReader, entry_hash: bytes) -> None:
    """`entry_hash` is of the last entry that the state has had. A failure costs no more than a slower start."""
    path, count = _path(type(state), journal.path), state.counts.total()
    draft = path.with_suffix(".draft")
    try:
        with collector_paused():
            body = count.to_bytes(_COUNT) + journal.checked.value + pickle.dumps(state, pickle.HIGHEST_PROTOCOL)
        draft.unlink(missing_ok=True)  # never write through a link that came with the folder
        draft.write_bytes(_seal(type(state), entry_hash, body) + body)
        os.replace(draft, path)
    except Exception:
        log.exception("No snapshot was kept")
        with suppress(OSError):
            draft.unlink()


def _kept(kind: type[S], journal: JournalReader) -> S | None:
    path = _path(kind, journal.path)
    if not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            seal, body = file.read(_SEAL), file.read()
        count = int.from_bytes(body[:_COUNT])
        if count > journal.head()[0] or not hmac.compare_digest(seal, _seal(kind, journal.hash_of(count), body)):
            return None
        (stream := io.BytesIO(body)).seek(_COUNT)
        with ThreadPoolExecutor(1) as other_core:
            other_core.submit(journal.recognise, count, stream.read(digest.SIZE))
            state: S = _DataOnly(stream).load()
        state.now = journal.between(count - 1, count)[0].at  # the clock also moves without events
    except Exception:
        log.exception("The snapshot was not used")
        return None
    return state


def reopen(kind: type[S], journal: JournalReader) -> S:
    """What `rebuild` gives for the whole journal, from a snapshot where there is a good one."""
    _program()  # now, since an upgrade may replace the files while this code still runs
    with collector_paused():
        state = _kept(kind, journal)
        if state is None:
            return rebuild(kind, journal.events())
        for event in journal.events(state.counts.total()):
            state.apply(event)
    return state
