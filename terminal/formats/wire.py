"""Commands and events as people write and read them: prices as decimal strings, times as the exchange's."""

import json
import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any

import msgspec
from msgspec import inspect

from terminal.formats.tables.dates import read_date
from terminal.model.base import Accepted, Command, Event, Rejected
from terminal.model.clock import SECOND, Time, exact_time_text, local, time_text
from terminal.model.day.business_day import FloorOpened
from terminal.model.price import Price, parse_price, price_text
from terminal.model.series import Series, terms
from terminal.model.trades import Traded

Write = Callable[[Any, Time], Any]  # a value as msgspec gives it, and a time of the day that it is written on

_ADJUSTED = {Traded, FloorOpened, Accepted, Rejected}
_BETWEEN: Any = [[[]]]  # parts the events in a list that is formatted in one call, and then split into lines
_encode = msgspec.json.Encoder().encode


@cache
def _shape(kind: type) -> inspect.Type:
    return inspect.type_info(kind)


def _walk(shape: inspect.Type, value: Any, name: str = "") -> Any:
    """Copy JSON data, reading each plain value."""
    if value is None:
        return None
    if isinstance(shape, inspect.UnionType):
        return value if (only := _not_none(shape)) is shape else _walk(only, value, name)
    if isinstance(shape, inspect.StructType) and isinstance(value, dict):
        fields = {field.encode_name: field.type for field in shape.fields}
        named = with_plain_keys(value).items()
        return {key: _walk(fields[key], item, key) if key in fields else item for key, item in named}
    if isinstance(shape, inspect.CollectionType) and isinstance(value, list | tuple):
        return [_walk(shape.item_type, item, name) for item in value]
    if isinstance(shape, inspect.DictType) and isinstance(value, dict):
        return {key: _walk(shape.value_type, item, name) for key, item in value.items()}
    return _read(shape, value, name)


def with_plain_keys(data: dict[str, Any]) -> dict[str, Any]:
    """Trimmed and in lower case. Raises ValueError where two keys then are one."""
    plain: dict[str, Any] = {}
    for key, value in data.items():
        if (name := key.strip().lower()) in plain:
            raise ValueError(f"{name!r} is given twice")
        plain[name] = value
    return plain


def plain_keys_throughout(data: Any) -> Any:
    if isinstance(data, dict):
        return with_plain_keys({key: plain_keys_throughout(value) for key, value in data.items()})
    return [plain_keys_throughout(each) for each in data] if isinstance(data, list) else data


def written_date(text: str) -> date:
    """One date with a four-digit year, in any spelling that reads only one way. Raises ValueError with the cause."""
    numbers = re.findall("[0-9]+", text)
    if len(numbers) > 3 or not {4, 8} & set(map(len, numbers)):
        raise ValueError(f"{text[:40]!r} is not a date: write it like 2006-03-18")
    return read_date(text.strip(), None)


def _unit(shape: inspect.Type) -> str:
    return (shape.extra or {})["unit"] if isinstance(shape, inspect.Metadata) else ""


def _read(shape: inspect.Type, value: Any, name: str) -> Any:
    try:
        return _read_unit(unit, value) if (unit := _unit(shape)) else _read_plain(shape, value)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _read_unit(unit: str, value: Any) -> Any:
    if unit == "price" and isinstance(value, str | int | Decimal):
        return parse_price(str(value), signed=True)
    if unit == "series" and isinstance(value, str):
        return terms(value).name
    raise ValueError(f"{str(value)[:40]} is not a {unit}")


def _read_plain(shape: inspect.Type, value: Any) -> Any:
    shown = repr(value[:40]) if isinstance(value, str) else str(value)[:40]
    if isinstance(shape, inspect.LiteralType) and isinstance(value, str):
        words = {each.lower(): each for each in shape.values if isinstance(each, str)}
        if (word := value.strip().lower()) not in words:
            raise ValueError(f"{shown} is not one of {', '.join(str(each) for each in shape.values if each != '')}")
        return words[word]
    if isinstance(shape, inspect.DateType):
        return written_date(str(value))
    if isinstance(shape, inspect.IntType) and type(value) is not int:
        # Spreadsheets write 50 as 50.0.
        if isinstance(value, Decimal) and re.fullmatch(r"-?[0-9]{1,18}\.0+", str(value)):
            return int(value)
        raise ValueError(f"{shown} is not a whole number: write it like 50, with no quotes")
    return value


def from_written(kind: type, data: dict[str, Any]) -> Any:
    """Raises ValueError with the field and the cause."""
    try:
        return msgspec.convert(_walk(_shape(kind), data), kind)
    except msgspec.ValidationError as error:
        raise ValueError(str(error).replace("`$.", "`").replace("Object ", "it ")) from None


@lru_cache(maxsize=1 << 12)
def _read_price(text: str) -> Price:
    return parse_price(text, signed=True)


@lru_cache(maxsize=1 << 17)
def _read_series(text: str) -> Series:
    return terms(text).name


@cache
def _plain_fields(kind: type) -> tuple[frozenset[str], list[tuple[str, Callable[[str], Any]]]]:
    """The fields that msgspec reads as `_read` would, and how to read those of them that have a unit."""
    shape = _shape(kind)
    assert isinstance(shape, inspect.StructType)
    readers: dict[str, Callable[[str], Any]] = {"price": _read_price, "series": _read_series}
    plain = (inspect.StrType, inspect.IntType, inspect.BoolType, inspect.LiteralType)
    types = {field.encode_name: _not_none(field.type) for field in shape.fields}
    units = [(name, readers[_unit(each)]) for name, each in types.items() if _unit(each) in readers]
    names = {name for name, each in types.items() if isinstance(each, plain)} | {name for name, _ in units}
    return frozenset({*names, shape.tag_field or ""} - {""}), units


def from_plainly_written(kind: type, data: dict[str, Any]) -> Any:
    """Many times quicker than `from_written`, but None unless `data` is flat and spelt just as we write it."""
    names, units = _plain_fields(kind)
    if not names.issuperset(data):
        return None
    try:
        for name, read in units:
            if (value := data.get(name)) is not None:
                if type(value) is not str:
                    return None
                data[name] = read(value)
        return msgspec.convert(data, kind)
    except ValueError:
        return None


def _not_none(shape: inspect.Type) -> inspect.Type:
    if isinstance(shape, inspect.UnionType):
        kinds = [each for each in shape.types if not isinstance(each, inspect.NoneType)]
        return kinds[0] if len(kinds) == 1 else shape
    return shape


@lru_cache(maxsize=1 << 10)
def _second_as_written(second: int) -> tuple[date, str]:
    return local(Time(second * SECOND)).date(), time_text(Time(second * SECOND))


@lru_cache(maxsize=16)  # a command's events all have the same time
def _write_time(at: Time, today: Time) -> str:
    day, text = _second_as_written(at // SECOND)
    if fraction := at % SECOND:
        text += f".{fraction:06d}".rstrip("0")
    return text if at == today or day == _second_as_written(today // SECOND)[0] else f"{day} {text}"


_price_text = lru_cache(maxsize=1 << 12)(price_text)


def _write_price(price: Price, _: Time) -> str:
    return _price_text(price)


def _writer(shape: inspect.Type) -> Write | None:
    """Worked out once for each type, so that writing touches only the values that change. None if none does."""
    shape = _not_none(shape)
    if isinstance(shape, inspect.StructType):
        return _struct_writer(shape)
    if isinstance(shape, inspect.CollectionType):
        item = _writer(shape.item_type)
        return lambda items, today: [item(each, today) if item and each is not None else each for each in items]
    if isinstance(shape, inspect.DictType) and (value := _writer(shape.value_type)):
        return lambda items, today: {key: None if each is None else value(each, today) for key, each in items.items()}
    units: dict[str, Write] = {"time": _write_time, "price": _write_price}
    return units.get(_unit(shape))


def _struct_writer(shape: inspect.StructType) -> Write | None:
    fields = [(field.encode_name, write) for field in shape.fields if (write := _writer(field.type))]
    prices = [name for name, write in fields if write is _write_price]
    others = [(name, write) for name, write in fields if write is not _write_price]
    explained = any(field.encode_name == "mentions" for field in shape.fields)

    def write_struct(data: dict[str, Any], today: Time) -> dict[str, Any]:
        if explained:  # people read the sentence, and have no use for these
            data.pop("mentions", None)
        for name in prices:
            if (value := data.get(name)) is not None:
                data[name] = _price_text(value)
        for name, write in others:
            if (value := data.get(name)) is not None:
                data[name] = write(value, today)
        return data

    return write_struct if (fields or explained) and not shape.array_like else None


@cache
def _writer_of(kind: type) -> Write:
    return _writer(_shape(kind)) or (lambda data, _: data)


def command_as_written(command: Command, at: Time) -> dict[str, Any]:
    """A line of a scenario."""
    return {"at": exact_time_text(at), **_writer_of(type(command))(msgspec.to_builtins(command), at)}


def event_as_written(event: Event) -> dict[str, Any]:
    kind = type(event)
    data: dict[str, Any] = _writer_of(kind)(msgspec.to_builtins(event), event.at)
    if kind in _ADJUSTED:
        if isinstance(event, Traded):
            data["buyer"] = event.buying.name
            data["seller"] = event.selling.name
        elif isinstance(event, FloorOpened):
            data["rulebook"] = event.rulebook.name
        else:
            data.pop("command", None)
    return data


@cache
def _has_floats(kind: type) -> bool:
    return "FloatType" in repr(_shape(kind))


def event_lines(numbered: Iterable[tuple[int, Event]]) -> str:
    """Each event with its scenario's line, as `json.dumps` would write it, which only floats and non-ASCII need."""
    items: list[Any] = []
    kinds = set()
    for line, event in numbered:
        data = event_as_written(event)
        data["line"] = line
        items += (data, _BETWEEN)
        kinds.add(type(event))
    text = msgspec.json.format(_encode(items[:-1]), indent=0)
    if items and text.isascii() and b"\x7f" not in text and not any(map(_has_floats, kinds)):
        # No string can hold this, since its quote is not escaped.
        return text[1:-1].replace(b', [[[]]], {"event"', b'\n{"event"').decode() + "\n"
    return "".join(f"{json.dumps(data)}\n" for data in items[::2])
