"""A state on disk: one file with today and all that carries over, and one for each earlier day's pages.

The first is sealed with this user's key, and names the newest day by the hash of its file, which names the day before.
So nothing that came from elsewhere is unpickled. It is used only while the code that made it is unchanged.
"""

import io
import logging
import pickle
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from datetime import date, time
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from types import BuiltinFunctionType, FunctionType
from typing import Any

import msgspec
from msgspec import Struct

from terminal.floor.paging import Past, StoredDay
from terminal.floor.state import FloorState
from terminal.formats.rulebooks import restore_rulebook
from terminal.formats.writing import write_whole
from terminal.journal.errors import JournalError
from terminal.journal.seal import read_sealed, write_sealed
from terminal.session.collector import collector_paused
from terminal.session.fingerprint import Fingerprint, changes, fingerprint

_PURPOSE = "statement 2"
_UNCHANGING = {str, int, bool, float, bytes, tuple, frozenset, date, time, Decimal, FunctionType, BuiltinFunctionType}
_OTHER_DATA = {
    "array": ("array", "_array_reconstructor"),
    "builtins": ("dict", "list", "set", "int"),
    "collections": ("Counter", "OrderedDict", "defaultdict", "deque"),
    "datetime": ("date", "time", "timedelta"),
    "decimal": ("Decimal",),
    "fractions": ("Fraction",),
    "msgspec._utils": ("rebuild",),
    "sortedcontainers.sortedlist": ("SortedList",),
}

log = logging.getLogger(__name__)


class DamagedCache(JournalError):
    """The statement has been removed, so opening the journal again mends it."""


class Header(Struct):
    count: int  # the entries that the state has had
    anchor: bytes  # what proves that they are this floor's: the last one's hash
    code: Fingerprint
    days: list[str]


class DataOnly(pickle.Unpickler):
    """It makes only plain data, and the classes that the fingerprint covers."""

    code: Fingerprint

    def find_class(self, module: str, name: str) -> Any:
        if name in _OTHER_DATA.get(module, ()):
            return super().find_class(module, name)
        if f"{module}:{name}" in self.code and isinstance(found := super().find_class(module, name), type):
            return found
        raise pickle.UnpicklingError(f"{module}.{name} is not a floor's data")


class _Nowhere:
    def write(self, _: bytes) -> None:
        pass


def _dumped(thing: object, outside: Callable[[Any], int | None]) -> bytes:
    class Dumper(pickle.Pickler):
        persistent_id = staticmethod(outside)

    out = io.BytesIO()
    Dumper(out, pickle.HIGHEST_PROTOCOL).dump(thing)
    return out.getvalue()


class Statement:
    """Of a state, or of `holder`: anything that has a `state`."""

    def __init__(self, folder: Path, *kinds: type) -> None:
        self._folder = folder
        self._name = kinds[0].__name__.lower()
        self.path = folder / f"{self._name}.today"
        self.code = fingerprint(*kinds, StoredDay)
        self._reading = threading.Lock()

    def _loaded(self, data: bytes | memoryview, shared: list[Any]) -> Any:
        class Loader(DataOnly):
            code = self.code
            persistent_load = staticmethod(shared.__getitem__)

        with collector_paused():
            return Loader(io.BytesIO(zlib.decompress(data))).load()

    def _opened(self) -> tuple[Header, memoryview] | None:
        if (body := read_sealed(self.path, f"{_PURPOSE} {self._name}")) is None:
            return None
        end = 4 + int.from_bytes(body[:4])
        return msgspec.msgpack.decode(body[4:end], type=Header), memoryview(body)[end:]

    def read(self, fits: Callable[[Header], bool]) -> Any:
        """What was written, or None if anything about it is in doubt."""
        try:
            if (found := self._opened()) is None:
                return None
            header, data = found
            if changed := changes(header.code, self.code):
                log.info("The journal is read again, since %s has changed", changed[0])
                return None
            if not (all((self._folder / name).is_file() for name in header.days) and fits(header)):
                return None
            holder = self._loaded(data, [])
            state = getattr(holder, "state", holder)
            rules = restore_rulebook(state.opened.rulebook)
            if not all(rules.clauses.get(code) == clause for code, clause in state.rules.clauses.items()):
                return None  # a clause that the journal lacks is now supplied with another value
            vars(state.rules).update(vars(rules))
        except Exception:
            log.exception("%s was not used", self.path)
            return None
        state.past.read_day = self._read_day
        return holder

    def _read_day(self, past: Past) -> None:
        wanted = past.stored
        with self._reading:  # a report may be written on another thread
            if wanted is None or past.stored is not wanted:
                return
            data = b""
            with suppress(OSError):
                data = (self._folder / wanted.file).read_bytes()
            if self._day_file(data) != wanted.file:
                for path in (self.path, self._folder / wanted.file):
                    with suppress(OSError):
                        path.unlink()
                cause = f"{self._folder / wanted.file} is missing or damaged"
                raise DamagedCache(f"{cause}. Nothing is lost: start the terminal again, and it is made afresh")
            pages, earlier = self._loaded(data, wanted.shared)
            for paged, place, page in pages:
                paged.pages[place] = page
            past.in_memory.insert(0, [(paged, place) for paged, place, _ in pages])
            past.files.pop()
            past.stored = earlier

    def _day_file(self, data: bytes) -> str:
        return f"{self._name}.{sha256(data).hexdigest()}.day"

    def store_days(self, holder: Any) -> None:
        """Move the earlier days that are in memory to their files. After an error they are in memory still."""
        past: Past = getattr(holder, "state", holder).past
        places, stored, files = past.in_memory, past.stored, past.files
        if not places:
            return
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        days = [[(paged, place, paged.pages[place]) for paged, place in day] for day in places]
        pages = [page for day in days for page in day]
        try:
            for paged, place, _ in pages:
                paged.pages[place] = None
            past.in_memory = []
            past.stored = None
            with collector_paused():
                written = self._write_days([holder, [paged for paged, _, _ in pages]], days, stored)
            past.stored = written[-1]
            past.files = files + [day.file for day in written]
            past.read_day = self._read_day
        except BaseException:
            for paged, place, page in pages:
                paged.pages[place] = page
            past.in_memory = places
            past.stored = stored
            raise

    def _write_days(self, today: object, days: list[Any], earlier: StoredDay | None) -> list[StoredDay]:
        """An object that can change belongs to the latest day that reaches it, so that there is only ever one of it."""
        order = pickle.Pickler(_Nowhere(), pickle.HIGHEST_PROTOCOL)
        starts: list[list[None]] = [[] for _ in days]
        for later, start in zip((today, *days[:0:-1]), reversed(starts), strict=True):
            order.dump(later)
            order.dump(start)
        reached = order.memo.copy()  # by id: each object's number, in the order that they were first met
        written = []
        for pages, start in zip(days, starts, strict=True):
            shared: dict[int, tuple[int, Any]] = {}

            def outside(thing: Any, first: int = reached[id(start)][0], shared: Any = shared) -> int | None:
                if type(thing) in _UNCHANGING or (met := reached.get(id(thing))) is None or met[0] >= first:
                    return None
                if isinstance(thing, type) or (isinstance(thing, Struct) and thing.__struct_config__.frozen):
                    return None
                return int(shared.setdefault(id(thing), (len(shared), thing))[0])

            data = zlib.compress(_dumped((pages, earlier), outside), 1)
            earlier = StoredDay(self._day_file(data), [thing for _, thing in shared.values()])
            if not (path := self._folder / earlier.file).exists():
                write_whole(path, data, 0o600)
            written.append(earlier)
        return written

    def write(self, holder: Any, anchor: bytes) -> None:
        """A failure costs no more than a slower start."""
        state: FloorState = getattr(holder, "state", holder)
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.store_days(holder)
            header = msgspec.msgpack.encode(Header(state.counts.total(), anchor, self.code, state.past.files))
            with collector_paused():
                data = zlib.compress(pickle.dumps(holder, pickle.HIGHEST_PROTOCOL), 1)
            write_sealed(self.path, f"{_PURPOSE} {self._name}", len(header).to_bytes(4) + header + data)
        except Exception:
            log.exception("%s was not written", self.path)

    def tidy(self, wanted: list[str], made_after: float = 0) -> None:
        """Remove this statement's other days. A running terminal may still need those from before it started."""
        for path in self._folder.glob(f"*{self._name}.*.day*"):
            with suppress(OSError):
                if path.name not in wanted and path.stat().st_mtime > made_after:
                    path.unlink()
