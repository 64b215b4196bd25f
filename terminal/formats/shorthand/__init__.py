"""Floor speech as a typed line, such as "b 500 xyz mar 25 c 2.30". A line that could mean two things is not read."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal

from msgspec import Struct

from terminal.formats.shorthand.contracts import read_contract
from terminal.formats.shorthand.orders import CANCELS, SIDES, OrderReader
from terminal.formats.shorthand.shouts import read_shout
from terminal.formats.shorthand.words import Ambiguity, Stop, Words
from terminal.model.series import Terms, terms

EXAMPLE = "b 500 xyz mar 25 c 2.30"
LineKind = Literal["order", "cancel", "shout"]
_LONGEST = 300


class Reading(Struct, frozen=True):
    """`fields` are the command's, as far as they were read. The line is whole when there is no `problem`."""

    fields: dict[str, Any]
    problem: str = ""
    wrong: bool = False  # as against unfinished
    completions: tuple[tuple[str, str], ...] = ()  # a word, and the line with it
    kind: LineKind = "order"


def read_series(text: str, listed: Sequence[Terms]) -> Terms:
    """A series alone, such as "xyz mar 25 c" or "XYZ 18Mar06 25C". Raises ValueError with the cause."""
    problems = []
    for dated in (True, False):
        words = Words(text[:_LONGEST])
        try:
            legs = read_contract(words, listed, "", dated=dated).legs
            if not words.ended:
                words.take("")
                raise words.fault("part of a series")
            if len(legs) == 1:
                return terms(legs[0].series)
            problems.append("Give one series, and not a spread")
        except Stop as stop:
            problems.append(stop.text)
    raise ValueError(problems[0])


def _completions(line: str, words: Iterable[str], start: int, end: int) -> tuple[tuple[str, str], ...]:
    return tuple((word, " ".join([*line[:start].split(), word, *line[end:].split()]) + " ") for word in words)


def _stopped(line: str, stop: Stop, fields: dict[str, Any], kind: LineKind) -> Reading:
    word = stop.word
    if word is None:
        return Reading(
            fields, stop.text, isinstance(stop, Ambiguity), _completions(line, stop.offers, len(line), len(line)), kind
        )
    begun = [] if isinstance(stop, Ambiguity) else [each for each in stop.offers if each.startswith(word.text)]
    completions = _completions(line, begun or stop.offers, word.start, word.end)
    if begun and word.end == len(line):
        return Reading(fields, f"Finish {word.typed!r}", False, completions, kind)
    return Reading(fields, stop.text, True, completions, kind)


def read_line(
    line: str, listed: Sequence[Terms], root: str = "", members: Collection[str] = (), ids: Collection[str] = ()
) -> Reading:
    """Any text gives a reading. `root` stands in for an omitted class, and `ids` are the orders to cancel among."""
    if len(line) > _LONGEST:
        return Reading({}, f"An order's line is at most {_LONGEST} characters", wrong=True)
    names = {name.lower(): name for name in members}
    failed: list[tuple[int, Reading]] = []
    # The 25 of "mar25" is a year or a day where that makes a whole line, and otherwise the strike.
    for dated in (True, False):
        words = Words(line)
        reader = OrderReader(words, listed, root, names, dated=dated)
        first = words.peek()
        kind: LineKind = "cancel" if first in CANCELS else "shout" if first in names and first not in SIDES else "order"
        try:
            if kind == "cancel":
                reader.cancel(ids)
            elif kind == "shout":
                read_shout(words, names, reader.fields)
            else:
                reader.order()
        except Stop as stop:
            reached = len(line) + 1 if stop.word is None or isinstance(stop, Ambiguity) else stop.word.start
            failed.append((reached, _stopped(line, stop, reader.fields, kind)))
        else:
            more = reader.options_left() if kind == "order" else []
            return Reading(reader.fields, completions=_completions(line, more, len(line), len(line)), kind=kind)
    return max(failed, key=lambda each: each[0])[1]
