"""Reads the shipped editions, and a user's own file on top of one."""

import re
import tomllib
from datetime import time
from functools import cache
from pathlib import Path
from typing import Any, get_args

from msgspec.structs import replace

import resources
from terminal.formats.text import FormatError, did_you_mean, read_text, stray_letter
from terminal.formats.wire import plain_keys_throughout, written_date
from terminal.model.base import Basis
from terminal.model.clauses import Band, Clause, Edition, Kind
from terminal.model.clock import parse_time
from terminal.model.price import Price, parse_price
from terminal.rules.rulebook import Rulebook

DEFAULT = "pcx-2006"
_EDITIONS = resources.FOLDER / "rulebooks"
_MOST = {"count": 1_000_000_000, "percent": 100, "seconds": 366 * 86_400}


def editions() -> list[str]:
    return sorted(folder.name for folder in _EDITIONS.iterdir() if (folder / "edition.toml").exists())


def load_rulebook(name_or_file: str = DEFAULT, near: Path = Path()) -> Rulebook:
    """A relative file name is taken from `near`."""
    if name_or_file.strip().lower() in editions():
        return Rulebook(_shipped(name_or_file.strip().lower()))
    path = near / name_or_file
    if not path.suffix and not path.exists():
        raise FormatError(f"There is no rulebook {name_or_file!r}: choose {', '.join(editions())} or a TOML file")
    return Rulebook(_Reader([path], shipped=False).edition(path.stem))


def restore_rulebook(kept: Edition) -> Rulebook:
    """A journal's own values stand. Clauses added to the product since come from its base edition."""
    return Rulebook(replace(kept, clauses=_shipped(kept.base).clauses | kept.clauses))


@cache
def _shipped(name: str) -> Edition:
    return _Reader(sorted((_EDITIONS / name).glob("*.toml")), shipped=True).edition(name)


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """A TOML file's data and its text."""
    text = read_text(path)
    try:
        return tomllib.loads(text), text
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        at = re.search(r"line ([0-9]+), column ([0-9]+)\)$", str(error))
        stray = stray_letter(text.split("\n")[int(at[1]) - 1], int(at[2])) if at else ""
        raise FormatError(f"{path} is not valid TOML: {error}{stray}") from None


def fault_at(path: Path, text: str, keys: tuple[str, ...], cause: str) -> FormatError:
    """An error at the line that sets a dotted key, since tomllib keeps no positions."""
    text, place = re.sub(r"(?m)^[ \t]*#.*", "", text), 0
    for key in keys:
        if found := re.compile(rf"(?mi)(?:^|[\[.{{,])[ \t\"']*({re.escape(key)})[\"' \t]*[=.\]]").search(text, place):
            place = found.end(1)
    return FormatError(f"{path}, line {text.count(chr(10), 0, place) + 1}: {'.'.join(keys)}: {cause}")


def _read_own(path: Path) -> tuple[dict[str, Any], str]:
    """A user's keys may be in any letter case."""
    data, text = read_toml(path)
    try:
        return plain_keys_throughout(data), text
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path}: {error}") from None


class _Reader:
    def __init__(self, paths: list[Path], *, shipped: bool) -> None:
        self.files = [(path, *(read_toml if shipped else _read_own)(path)) for path in paths]
        self.shipped = shipped
        self.clauses: dict[str, Clause] = {}

    def edition(self, name: str) -> Edition:
        path, head, text = next((file for file in self.files if file[0].name == "edition.toml"), self.files[0])
        base = str(head.pop("extends", "")).strip().lower()
        if base in editions():
            self.clauses = dict(_shipped(base).clauses)
        elif base or not self.shipped:
            raise fault_at(path, text, ("extends",), f"name the edition it extends: {', '.join(editions())}")
        title = str(head.pop("title", f"{base} with changes from {path.name}"))
        self._renumber(head.pop("renumber", {}) if self.shipped else {})
        for file in self.files:
            self._read(*file)
        return Edition(name, name if self.shipped else base, title, self.clauses)

    def _renumber(self, moves: dict[str, str]) -> None:
        for code, clause in self.clauses.items():
            if old := next((old for old in moves if clause.rule.startswith(old)), None):
                bands = tuple(replace(band, rule=band.rule.replace(old, moves[old])) for band in clause.bands)
                self.clauses[code] = replace(clause, rule=clause.rule.replace(old, moves[old]), bands=bands)

    def _read(self, path: Path, topics: dict[str, Any], text: str) -> None:
        for topic, entries in topics.items():
            if not isinstance(entries, dict):
                raise fault_at(path, text, (topic,), "put each value under its topic, such as [sizequote]")
            for name, entry in entries.items():
                code = f"{topic}.{name}"
                try:
                    self.clauses[code] = self._clause(code, entry if isinstance(entry, dict) else {"value": entry})
                except ValueError as error:
                    raise fault_at(path, text, (topic, name), str(error)) from None

    def _clause(self, code: str, entry: dict[str, Any]) -> Clause:
        old = self.clauses.get(code)
        if old is None and not self.shipped:
            raise ValueError("there is no such clause" + did_you_mean(code, self.clauses))
        if unknown := entry.keys() - {"value", "rule", "basis", "says"} - (set() if old else {"kind"}):
            raise ValueError(f"{min(unknown)} is not one of value, rule, basis and says")
        old = old or Clause(entry.get("kind", "procedure"), entry["rule"], entry["basis"], entry["says"])
        # A changed value is no longer the notice's, unless its file says so.
        basis = _basis(entry.get("basis", "assumed" if "value" in entry else old.basis))
        clause = replace(old, rule=str(entry.get("rule", old.rule)), basis=basis, says=str(entry.get("says", old.says)))
        if "value" not in entry:
            return clause
        if clause.kind == "bands":
            return replace(clause, bands=_bands(entry["value"], clause))
        return replace(clause, value=_value(clause.kind, entry["value"]))


def _basis(raw: object) -> Basis:
    bases: tuple[Basis, ...] = get_args(Basis)
    for basis in bases:
        if str(raw).strip().lower() == basis:
            return basis
    raise ValueError(f"a basis is notice, public or assumed, not {raw!r}")


def _price(raw: object) -> Price:
    return parse_price(str(raw))


def _value(kind: Kind, raw: Any) -> int | bool | str | tuple[str, ...]:
    if kind in _MOST:
        if type(raw) is not int or not (kind != "percent") <= raw <= _MOST[kind]:
            raise ValueError(
                f"give a whole number from {int(kind != 'percent')} to {_MOST[kind]:,}, not {raw!r}"
                + (": leave out the quotes" if isinstance(raw, str) and raw.isdigit() else "")
            )
        return raw
    if kind == "price":
        return _price(raw)
    if kind == "time":
        return (raw if isinstance(raw, time) else parse_time(str(raw))).strftime("%H:%M:%S")
    if kind == "date":
        return written_date(str(raw)).isoformat()
    if kind == "flag" and isinstance(raw, bool):
        return raw
    if kind == "names" and isinstance(raw, list) and all(isinstance(name, str) for name in raw):
        return tuple(name.strip().upper() for name in raw)
    wanted = {"flag": "give true or false", "names": 'give a list, such as ["SPY"]'}
    raise ValueError(wanted.get(kind, "this clause is a procedure, and has no value"))


def _bands(rows: Any, clause: Clause) -> tuple[Band, ...]:
    shape = 'give rows in rising order, such as [{ below = "2.00", amount = "0.25" }, { amount = "0.40" }]'
    if not isinstance(rows, list) or not rows:
        raise ValueError(shape)
    bands: list[Band] = []
    for number, row in enumerate(rows, 1):
        if (
            not isinstance(row, dict)
            or "amount" not in row
            or row.keys() - {"below", "through", "amount", "rule", "basis"}
        ):
            raise ValueError(shape)
        ends = [_price(row[key]) - (key == "below") for key in ("below", "through") if key in row]
        if len(ends) != (number < len(rows)) or (ends and bands and ends[0] <= (bands[-1].through or 0)):
            raise ValueError(f"{shape}; only the last has no upper end")
        if not (amount := _price(row["amount"])):
            raise ValueError("an amount must be above zero")
        rule, basis = str(row.get("rule", clause.rule)), _basis(row.get("basis", clause.basis))
        bands.append(Band(ends[0] if ends else None, amount, rule, basis))
    return tuple(bands)
