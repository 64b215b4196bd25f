"""Reads a scenario: a trading day as JSON Lines, one command a line."""

import datetime
import json
import re
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import msgspec
from msgspec import Struct

from terminal.formats.rulebooks import DEFAULT, load_rulebook
from terminal.formats.text import FormatError, did_you_mean, read_text, stray_letter
from terminal.formats.wire import from_plainly_written, from_written, with_plain_keys
from terminal.model.base import Command, command_kinds
from terminal.model.clock import moment, parse_time
from terminal.model.day.business_day import FloorOpened, Listing
from terminal.model.members import FIRM, STANDARD_ROSTER, Member
from terminal.model.series import Series, terms

_IGNORED = ("comment", "expect", "no_alert")


class _Setup(Struct, forbid_unknown_fields=True):
    date: datetime.date
    series: tuple[Series, ...]
    rulebook: str = DEFAULT
    phase: Literal["open", "preopen"] = "open"
    liquidity: tuple[str, ...] = ()
    roster: tuple[Member, ...] = STANDARD_ROSTER
    classes: tuple[Listing, ...] = ()


class ScenarioStep(Struct, frozen=True):
    line: int
    at: datetime.time
    command: Command


class Scenario(Struct, frozen=True):
    opened: FloorOpened
    line: int  # of the setup
    steps: tuple[ScenarioStep, ...]


def read_scenario(path: Path) -> Scenario:
    """The whole file is read before anything runs, so a bad line changes nothing."""
    return parse_scenario(read_text(path), path)


def parse_scenario(text: str, path: Path) -> Scenario:
    opened, first, clock = None, 0, datetime.time()
    steps: list[ScenarioStep] = []
    for number, line in enumerate(text.split("\n"), 1):
        if opened and (step := _plain_step(number, line, clock)):
            steps.append(step)
            clock = datetime.time() if step.command.starts_day else step.at
            continue
        if not line.strip():
            continue
        try:
            data = _object(line)
            at = parse_time(str(data.pop("at"))) if "at" in data else clock
            if at < clock:
                raise ValueError(f"the time goes back from {clock} to {at}")
            clock = at
            if opened is None:
                opened, first = _opening(data, at, path), number
                continue
            steps.append(ScenarioStep(number, at, _command(data)))
            if steps[-1].command.starts_day:
                clock = datetime.time()
        except ValueError as error:
            raise FormatError(f"{path}, line {number}: {error}") from None
    if opened is None:
        raise FormatError(f"{path}, line 1: the file is empty; a scenario starts with a setup line")
    return Scenario(opened, first, tuple(steps))


def _no_floats(text: str) -> None:
    raise ValueError(text)


_decode = msgspec.json.Decoder(dict[str, Any], float_hook=_no_floats).decode
_is_plain_time = re.compile(r"(?:[01][0-9]|2[0-3]):[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,6})?").fullmatch


def _plain_step(number: int, line: str, clock: datetime.time) -> ScenarioStep | None:
    """Most lines of a long file are as a program writes them. Any other, or any mistake, is left to the full reader."""
    try:
        data = _decode(line)
        keys, written = len(data), data.pop("at", "")
        # A key that is given twice has a colon too many, and so has anything nested.
        if line.count(":") != keys + written.count(":") or "\\" in line:
            return None
        if _is_plain_time(written):
            at = datetime.time.fromisoformat(written)
        else:
            at = parse_time(written) if keys > len(data) else clock
        command = from_plainly_written(command_kinds()[data["do"]], data)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None
    return ScenarioStep(number, at, command) if command and at >= clock else None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise ValueError(f"{key!r} is given twice")
        data[key] = value
    return data


def _object(line: str) -> dict[str, Any]:
    try:
        data = json.loads(line.strip(), parse_float=Decimal, object_pairs_hook=_once_each)
        json.dumps(data, ensure_ascii=False, default=str).encode()
    except json.JSONDecodeError as error:
        stray = stray_letter(line.strip(), error.colno)
        raise ValueError(f"not JSON, one object a line: {error.msg.lower()} at column {error.colno}{stray}") from None
    except RecursionError:
        raise ValueError("nested too deeply") from None
    except UnicodeError:
        raise ValueError("a \\u escape is half of a character") from None
    data = with_plain_keys(data) if isinstance(data, dict) else {}
    if not isinstance(data.get("do"), str):
        raise ValueError('each line is one object with a "do", such as {"at":"07:00:00","do":"wait"}')
    data["do"] = data["do"].strip().lower()
    return {key: value for key, value in data.items() if key not in _IGNORED}


def _command(data: dict[str, Any]) -> Command:
    kinds = command_kinds()
    if data["do"] == "setup":
        raise ValueError("a scenario has one setup, on its first line")
    if data["do"] not in kinds:
        raise ValueError(f"there is no command {data['do'][:40]!r}" + did_you_mean(data["do"], kinds))
    command: Command = from_written(kinds[data["do"]], data)
    return command


def _opening(data: dict[str, Any], at: datetime.time, path: Path) -> FloorOpened:
    if data.pop("do") != "setup":
        raise ValueError('a scenario starts with {"do":"setup", ...}')
    setup: _Setup = from_written(_Setup, data)
    names = [member.name for member in setup.roster]
    if len(set(names)) < len(names) or {FIRM, ""} & set(names):
        raise ValueError(f"roster: each member needs a name of its own, and not {FIRM}")
    if not 1973 <= setup.date.year <= 2200:
        raise ValueError(f"date: {setup.date} is not from 1973 to 2200")
    for listing in setup.classes:
        if listing.root not in {terms(series).root for series in setup.series}:
            raise ValueError(f"classes: {listing.root} has no series")
        if min(listing.lmm_percent or 0, listing.maximum_order_size or 0, listing.position_limit or 0) < 0:
            raise ValueError(f"classes: a setting of {listing.root} is negative")
    return FloorOpened(
        at=moment(setup.date, at),
        rulebook=load_rulebook(setup.rulebook, path.parent).edition,
        date=setup.date,
        phase=setup.phase,
        series=tuple(dict.fromkeys(setup.series)),
        roster=setup.roster,
        listings=setup.classes,
        liquidity=setup.liquidity,
    )
