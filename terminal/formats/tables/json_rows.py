"""Finds the table in a JSON document, flat or nested, by the names of its fields."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path

from terminal.formats.tables.rows import ROWS_PER_REPORT, Progress, TableRow, cell_text
from terminal.formats.text import FormatError

PARENT = "parent."  # before the name of a field that a record has from an object around it
KEY = "key "  # before the depth of a key that leads to a record, such as "calls" or a date

Record = dict[str, object]
NamesTest = Callable[[tuple[str, ...]], bool]

_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\[|\]|\{))')
_GAP = re.compile(r"\s*")
_FIELD_NAME = re.compile(r"[^0-9]+[0-9]{0,2}")  # a key with more digits is data: a date, a strike or a symbol


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def json_rows(
    text: str, path: Path, tests: Sequence[Callable[[Sequence[str]], bool]], progress: Progress
) -> list[TableRow]:
    """A header and then a row for each record, whose line is its number among them. Raises FormatError.

    The records are the objects whose fields pass the first of `tests` that any passes, or else the listed ones.
    """
    try:
        document = _parse(text)
        found = (list(_records(document, cache(test), {}, 1)) for test in tests)
        records = next(filter(None, found), None) or _longest_list(document)
    except json.JSONDecodeError as error:
        raise FormatError(
            f"{path}, line {error.lineno}, column {error.colno}: this JSON is damaged or cut short ({error.msg})"
        ) from None
    except (RecursionError, ValueError):
        raise FormatError(f"{path}: this JSON is nested too deeply, or holds too long a number") from None
    if not records:
        raise FormatError(f"{path} is JSON with no list of records in it")
    names = tuple(dict.fromkeys(name for record in records for name in record))
    rows = [TableRow(1, names)]
    for number, record in enumerate(records):
        if number % ROWS_PER_REPORT == 0:
            progress(number / len(records))
        rows.append(TableRow(number + 1, tuple(cell_text(record.get(name)).strip() for name in names)))
    return rows


def _parse(text: str) -> object:
    """Several documents in a row, as in JSON Lines, are one list."""
    decoder = json.JSONDecoder(strict=False)
    documents = []
    at = 0
    while (gap := _GAP.match(text, at)) and gap.end() < len(text):
        document, at = decoder.raw_decode(text, gap.end())
        documents.append(document)
    return documents[0] if len(documents) == 1 else documents


def _is_scalar(value: object) -> bool:
    return not isinstance(value, dict | list)


def _is_numbered(node: Record) -> bool:
    return all(map(str.isdigit, node))


def _fields(node: Record, prefix: str = "") -> Record:
    """With those of the objects directly in it, named like "last_quote.bid"."""
    fields: Record = {}
    for name, value in node.items():
        if _is_scalar(value):
            fields[prefix + name] = value
        elif isinstance(value, dict) and not prefix and _FIELD_NAME.fullmatch(name) and not _is_numbered(value):
            fields |= _fields(value, f"{name}.")
    return fields


def _records(node: object, passes: NamesTest, around: Record, depth: int) -> Iterator[Record]:
    if isinstance(node, list):
        if node and (table := _under_header(node[0], node[1:], passes)):
            yield from (around | record for record in table)
        else:
            for each in node:
                yield from _records(each, passes, around, depth)
    elif isinstance(node, dict):
        fields = _fields(node)
        listed = any(isinstance(value, list) and value and not _is_scalar(value[0]) for value in node.values())
        if not listed and passes(tuple(fields)) and not _in_columns(node, passes):
            yield around | fields
            return
        around = around | {PARENT + name: value for name, value in fields.items() if _FIELD_NAME.fullmatch(name)}
        inside = [around | record for record in _in_columns(node, passes) or _beside_header(node, passes)] or [
            record
            for key, value in node.items()
            if not _is_scalar(value)
            for record in _records(value, passes, around | {f"{KEY}{depth}": key}, depth + 1)
        ]
        yield from inside or ([around | fields] if passes(tuple(fields)) else [])


def _under_header(header: object, rows: object, passes: NamesTest) -> list[Record]:
    if not (isinstance(header, list) and isinstance(rows, list) and all(isinstance(name, str) for name in header)):
        return []
    if not passes(tuple(header)):
        return []
    return [dict(zip(header, row, strict=False)) for row in rows if isinstance(row, list)]


def _beside_header(node: Record, passes: NamesTest) -> list[Record]:
    """A list of names, and a list of rows."""
    lists = [value for value in node.values() if isinstance(value, list)]
    tables = (_under_header(header, rows, passes) for header in lists for rows in lists)
    return next(filter(None, tables), [])


def _in_columns(node: Record, passes: NamesTest) -> list[Record]:
    """A list for each field, or an object keyed by the row's number."""
    columns = {
        name: list(value.values()) if isinstance(value, dict) else value
        for name, value in node.items()
        if isinstance(value, list) or (isinstance(value, dict) and _is_numbered(value))
    }
    columns = {name: cells for name, cells in columns.items() if cells and all(map(_is_scalar, cells))}
    if len(set(map(len, columns.values()))) != 1 or not passes(tuple(columns)):
        return []
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _longest_list(node: object) -> list[Record]:
    if isinstance(node, dict):
        return max(map(_longest_list, node.values()), key=len, default=[])
    if isinstance(node, list):
        own = [fields for each in node if isinstance(each, dict) and (fields := _fields(each))]
        return max([own, *map(_longest_list, node)], key=len)
    return []
