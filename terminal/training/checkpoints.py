"""Copies of a day kept in memory, for seeking. They share what never changes, which is most of it."""

import io
import pickle
import zlib
from bisect import bisect_right
from typing import Any

from terminal.model.base import event_kinds
from terminal.rules.rulebook import Rulebook
from terminal.views.oversight.audit import AuditEntry
from terminal.views.replica import FloorReplica


def _shared(place: int) -> Any:
    raise NotImplementedError("a name for the loader to replace")


class _Loader(pickle.Unpickler):
    shelf: list[object]

    def find_class(self, module: str, name: str) -> Any:
        return self.shelf.__getitem__ if (module, name) == (__name__, "_shared") else super().find_class(module, name)


class Checkpoints:
    """These bytes never leave the process, so unpickling them trusts nobody."""

    def __init__(self) -> None:
        self._shelf: list[object] = []
        self._places: dict[int, tuple[Any, tuple[int]]] = {}
        self._kept: dict[int, bytes] = {}
        self._entries: list[int] = []  # in order; another thread may look while one is added

    def _share(self, thing: object) -> tuple[Any, tuple[int]]:
        if (known := self._places.get(id(thing))) is None:
            known = self._places[id(thing)] = (_shared, (len(self._shelf),))
            self._shelf.append(thing)
        return known

    def keep(self, entry: int, day: FloorReplica) -> None:
        out = io.BytesIO()
        pickler = pickle.Pickler(out, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = dict.fromkeys((*event_kinds().values(), AuditEntry, Rulebook), self._share)
        pickler.dump(day)
        self._kept[entry] = zlib.compress(out.getbuffer(), 1)
        self._entries.append(entry)

    def before(self, entry: int) -> int:
        """The last checkpoint at or before an entry."""
        return self._entries[bisect_right(self._entries, entry) - 1]

    def restore(self, entry: int) -> FloorReplica:
        loader = _Loader(io.BytesIO(zlib.decompress(self._kept[entry])))
        loader.shelf = self._shelf
        day: FloorReplica = loader.load()
        return day
