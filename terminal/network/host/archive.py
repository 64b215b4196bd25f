"""What every member has been told, kept so that a terminal can catch up from any position."""

import tempfile
from collections.abc import Iterable, Iterator

import msgspec
from msgspec import Struct

from terminal.model.members import Member
from terminal.network.disclosure.discloser import EventsJson
from terminal.network.messages import compressed, encode

PAGE = 300 << 10  # bytes of events in a frame, give or take one slice


class Slice(Struct, array_like=True):
    pieces: list[EventsJson]
    size: int

    def named(self) -> Iterator[str]:
        """The members who are told something of their own."""
        return (name for piece in self.pieces for name in piece.own)

    def seen_by(self, member: Member) -> Iterator[bytes]:
        if member.role == "official":
            return (piece.whole for piece in self.pieces)
        return (
            piece.own.get(member.name, piece.whole if piece.others is None else piece.others) for piece in self.pieces
        )


def packed(parts: Iterable[bytes]) -> bytes:
    return compressed(b"[%b]" % b",".join(filter(None, parts)))


def _slices(pieces: Iterable[EventsJson]) -> Iterator[Slice]:
    """Joins each run of public events once, so that building a member's frame takes only a few joins."""
    held, run, size = list[EventsJson](), list[bytes](), 0

    def end_run() -> None:
        if run:
            held.append(EventsJson(b",".join(run)))
            run.clear()

    for piece in pieces:
        if piece.others is None and not piece.own:
            run.append(piece.whole)
        else:
            end_run()
            held.append(piece)
        size += len(piece.whole)
        if size > PAGE:
            end_run()
            yield Slice(held, size)
            held, size = [], 0
    end_run()
    if held:
        yield Slice(held, size)


class Archive:
    """A position is a number of slices. Every host reads the same entries, so positions agree between hosts."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._starts = [0]

    @property
    def head(self) -> int:
        return len(self._starts) - 1

    def add(self, pieces: Iterable[EventsJson]) -> list[Slice]:
        slices = list(_slices(pieces))
        self._file.seek(self._starts[-1])
        for each in slices:
            self._starts.append(self._starts[-1] + self._file.write(encode(each)))
        return slices

    def page(self, member: Member, after: int) -> tuple[int, bytes]:
        """The position that it reaches, and the events."""
        parts: list[bytes] = []
        upto, size = after, 0
        self._file.seek(self._starts[after])
        while upto < self.head and size < PAGE:
            found = msgspec.msgpack.decode(self._file.read(self._starts[upto + 1] - self._starts[upto]), type=Slice)
            parts += found.seen_by(member)
            upto, size = upto + 1, size + found.size
        return upto, packed(parts)

    def close(self) -> None:
        self._file.close()
