"""Reads a drill: a TOML file of steps, whose commands are those of a scenario."""

import datetime
import json
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import fields, replace

from terminal.floor.desks.day.lessons import LONGEST_DRILL
from terminal.formats.rulebooks import DEFAULT, editions
from terminal.formats.scenario import parse_scenario
from terminal.formats.text import FormatError, did_you_mean, read_text
from terminal.formats.wire import from_written, plain_keys_throughout
from terminal.model.base import Command, command_kinds
from terminal.model.clock import parse_time
from terminal.model.day.business_day import FloorOpened
from terminal.model.members import Member
from terminal.model.series import terms
from terminal.training.variables import Value, Values, draw, filled, worded

_SETUP = {"at": "07:00:00", "date": "2006-02-08", "series": ["XYZ 2006-03-18 C 25"]}

Words = Annotated[str, Meta(min_length=1)]
Place = tuple[str | int, ...]


class _Step(Struct, forbid_unknown_fields=True):
    ask: Words
    rule: Words
    why: Words
    move: list[dict[str, Any]]
    scene: list[dict[str, Any]] = []
    terms: list[str] = []
    mentions: str = ""
    hint: str = ""
    panel: str = ""
    seconds: Annotated[int, Meta(ge=5, le=3600)] = 60


class _File(Struct, forbid_unknown_fields=True):
    title: Annotated[str, Meta(min_length=1, max_length=80)]
    seat: str
    step: Annotated[list[_Step], Meta(min_length=1, max_length=20)]
    topic: Annotated[str, Meta(max_length=40)] = ""
    level: Annotated[int, Meta(ge=1, le=9)] = 1
    briefing: Annotated[str, Meta(max_length=2000)] = ""
    example: Annotated[str, Meta(max_length=2000)] = ""
    vary: dict[str, Any] = {}
    setup: dict[str, Any] = {}


class Cue(Struct, frozen=True):
    command: Command
    at: datetime.time | None
    line: int


class DrillStep(Struct, frozen=True, kw_only=True):
    """One decision. `scene` sets it up, and `move` is good play: nothing, where that is right."""

    ask: str
    rule: str  # a clause's code
    why: str
    hint: str
    panel: str
    seconds: int
    scene: tuple[Cue, ...]
    move: tuple[Cue, ...]
    terms: tuple[str, ...]  # the fields of the last move that the trainee's must share
    mentions: tuple[str, ...] = ()  # the reason that the trainee records has a word that begins with one of these


class Deal(Struct, frozen=True):
    """A drill with its numbers drawn."""

    opened: FloorOpened
    seat: Member
    steps: tuple[DrillStep, ...]
    values: Values


class Drill:
    def __init__(self, text: str, path: Path) -> None:
        """Raises FormatError, naming the line."""
        self.text, self.path, self.name = text, path, path.stem
        if len(text) > LONGEST_DRILL:
            raise FormatError(f"{path} is longer than {LONGEST_DRILL:,} characters: split it into several drills")
        try:
            self._file = msgspec.convert(
                plain_keys_throughout(tomllib.loads(text.replace("\xa0", " "))), _File, strict=False
            )
        except msgspec.ValidationError as error:
            raise self._misshapen(str(error)) from None
        except (ValueError, RecursionError) as error:
            raise FormatError(f"{path} is not valid TOML: {error}") from None
        self.title, self.topic, self.level = self._file.title, self._file.topic, self._file.level
        self.briefing = self._file.briefing.strip()
        self.example = self._file.example.strip()
        self.seat, self.steps = self.deal(0).seat, len(self._file.step)

    def _misshapen(self, said: str) -> FormatError:
        cause, _, where = said.partition(" - at `$")
        place = [int(each) if each.isdecimal() else each for each in re.findall(r"\w+", where)]
        unknown = re.findall(r"unknown field `(.*)`", cause)
        return self._fault((*place, *unknown), cause.replace("Object missing", "it lacks the").replace("Object", "it"))

    def _line(self, place: Place) -> int:
        """tomllib keeps no positions, so each key, step or command is looked for after the one that holds it."""
        text, at = re.sub(r"(?m)^[ \t]*#.*", "", self.text), 0
        for outer, key in zip(("", *place), place, strict=False):
            if isinstance(key, int):
                pattern = r"\[\[[ \t]*step[ \t]*\]\]" if outer == "step" else r"\{"
                found = list(re.compile(rf"(?mi)^[ \t]*{pattern}").finditer(text, at))[key : key + 1]
            elif key == "step":
                continue
            else:
                found = list(re.compile(rf"(?mi)^[ \t\[\"']*{re.escape(key)}[\"' \t]*[=\]]").finditer(text, at))[:1]
            if found and not (outer in ("scene", "move") and re.search(r"(?m)^\s*\[\[", text[at : found[0].start()])):
                at = found[0].end()
        return text.count("\n", 0, at) + 1

    def _fault(self, place: Place, cause: str) -> FormatError:
        key = next((f"{each}: " for each in reversed(place) if isinstance(each, str)), "")
        return FormatError(f"{self.path}, line {self._line(place)}: {key}{cause}")

    @contextmanager
    def _reading(self, *place: str | int) -> Iterator[None]:
        try:
            yield
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise self._fault(place, str(error).removeprefix(f"{self.path}, line 1: ")) from None

    def deal(self, seed: int) -> Deal:
        dice, values = Random(seed), dict[str, Value]()
        for name, raw in self._file.vary.items():
            with self._reading("vary", name):
                values |= draw(name, raw, values, dice)
        with self._reading("setup"):
            opened = self._opening(filled(self._file.setup, values), seed)
        seat = next((each for each in opened.roster if each.name.upper() == self._file.seat.strip().upper()), None)
        if seat is None or seat.role not in ("broker", "maker", "official"):
            raise self._fault(("seat",), "name a broker, maker or official on the roster, such as FB1, MM1 or TO1")
        bare = Deal(opened, seat, (), values)
        return replace(bare, steps=tuple(self._step(index, bare) for index in range(len(self._file.step))))

    def _opening(self, setup: dict[str, Any], seed: int) -> FloorOpened:
        # A drill is sent to other terminals, so it never names a file.
        if str(setup.get("rulebook", DEFAULT)).strip().lower() not in editions():
            raise ValueError(f"a drill's rulebook is one of {', '.join(editions())}")
        opened = parse_scenario(json.dumps(_SETUP | setup | {"do": "setup"}, default=str), self.path).opened
        if not opened.series:
            raise ValueError("list at least one series")
        return replace(opened, mode="sim", seed=seed)

    def _step(self, index: int, deal: Deal) -> DrillStep:
        raw, words, cues = self._file.step[index], {}, {}
        for key in ("ask", "why", "hint", "mentions"):
            with self._reading("step", index, key):
                words[key] = " ".join(worded(getattr(raw, key), deal.values).split())
        for key in ("scene", "move"):
            cues[key] = tuple(self._cues(("step", index, key), getattr(raw, key), deal))
        rule, clauses = raw.rule.strip().lower(), deal.opened.rulebook.clauses
        if rule not in clauses:
            cited = next((code for code in clauses if clauses[code].rule.lower() == rule), rule)
            cause = "name a clause of the rulebook by its code" + did_you_mean(cited, clauses)
            raise self._fault(("step", index, "rule"), cause)
        names = {each.encode_name: each.name for cue in cues["move"][-1:] for each in fields(cue.command)}
        wanted = [each.strip().lower() for each in raw.terms]
        if strange := [each for each in wanted if names and each not in names]:
            raise self._fault(("step", index, "terms"), f"the last move has no field {strange[0][:40]!r}")
        mentions = tuple(words.pop("mentions").casefold().split())
        if mentions and names and "reason" not in names:
            raise self._fault(("step", index, "mentions"), "the last move records no reason")
        return DrillStep(
            mentions=mentions,
            rule=rule,
            panel=raw.panel.strip().lower(),
            seconds=raw.seconds,
            terms=tuple(names[each] for each in wanted if names),
            scene=cues["scene"],
            move=cues["move"],
            **words,
        )

    def _cues(self, place: Place, lines: list[dict[str, Any]], deal: Deal) -> Iterator[Cue]:
        for number, raw in enumerate(lines):
            with self._reading(*place, number):
                data = filled(raw, deal.values)
                wanted, at = data.pop("if", True), data.pop("at", None)
                if not isinstance(wanted, bool):
                    raise ValueError('"if" is true or false, or a variable that is')
                command = command_in(deal, data)
                if place[-1] == "move" and (command.by != deal.seat.name or at is not None):
                    raise ValueError(f'a move is the trainee\'s, {deal.seat.name}, and has no "at"')
                cue = Cue(command, None if at is None else parse_time(str(at)), self._line((*place, number)))
            if wanted:
                yield cue


def command_in(deal: Deal, data: dict[str, Any]) -> Command:
    """Unless it says otherwise, a command is the trainee's, in the first series or its class."""
    kinds, do = command_kinds(), str(data.get("do", "")).strip().lower()
    if do not in kinds:
        cause = f"there is no command {do[:40]!r}" if do else 'each command has a "do"'
        raise ValueError(cause + did_you_mean(do, kinds))
    first, needed = deal.opened.series[0], {each.encode_name for each in fields(kinds[do]) if each.required}
    usual = {"by": deal.seat.name, "series": first, "class": terms(first).root}
    command: Command = from_written(kinds[do], {key: usual[key] for key in usual.keys() & needed} | data | {"do": do})
    return command


def read_drill(path: Path) -> Drill:
    return Drill(read_text(path), path)
