"""Commands and events as people write and read them: prices as decimal strings, times as the exchange's."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

import msgspec
from msgspec import inspect

from terminal.formats.tables.dates import read_date
from terminal.model.base import Accepted, Command, Event, Rejected
from terminal.model.clock import Time, exact_time_text, local
from terminal.model.day.business_day import FloorOpened
from terminal.model.price import parse_price, price_text
from terminal.model.series import terms
from terminal.model.trades import Traded

Convert = Callable[[inspect.Type, Any, str], Any]  # a type, a value of it, and the name of its field


@cache
def _shape(kind: type) -> inspect.Type:
    return inspect.type_info(kind)


def _walk(shape: inspect.Type, value: Any, convert: Convert, name: str = "") -> Any:
    """Copy JSON data, converting each plain value."""
    if value is None:
        return None
    if isinstance(shape, inspect.UnionType):
        kinds = [each for each in shape.types if not isinstance(each, inspect.NoneType)]
        return _walk(kinds[0], value, convert, name) if len(kinds) == 1 else value
    if isinstance(shape, inspect.StructType) and isinstance(value, dict):
        fields = {field.encode_name: field.type for field in shape.fields}
        plain = with_plain_keys(value)
        if "mentions" in fields:  # people read the sentence, and have no use for these
            plain.pop("mentions", None)
        named = plain.items()
        return {key: _walk(fields[key], item, convert, key) if key in fields else item for key, item in named}
    if isinstance(shape, inspect.CollectionType) and isinstance(value, list | tuple):
        return [_walk(shape.item_type, item, convert, name) for item in value]
    if isinstance(shape, inspect.DictType) and isinstance(value, dict):
        return {key: _walk(shape.value_type, item, convert, name) for key, item in value.items()}
    return convert(shape, value, name)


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
        return msgspec.convert(_walk(_shape(kind), data, _read), kind)
    except msgspec.ValidationError as error:
        raise ValueError(str(error).replace("`$.", "`").replace("Object ", "it ")) from None


def _written(item: Command | Event, today: Time) -> dict[str, Any]:
    def write(shape: inspect.Type, value: Any, _: str) -> Any:
        if (unit := _unit(shape)) == "time":
            day = local(value).date()
            return exact_time_text(value) if day == local(today).date() else f"{day} {exact_time_text(value)}"
        return price_text(value) if unit == "price" else value

    data: dict[str, Any] = _walk(_shape(type(item)), msgspec.to_builtins(item), write)
    return data


def command_as_written(command: Command, at: Time) -> dict[str, Any]:
    """A line of a scenario."""
    return {"at": exact_time_text(at), **_written(command, at)}


def event_as_written(event: Event) -> dict[str, Any]:
    data = _written(event, event.at)
    if isinstance(event, Traded):
        data |= {"buyer": event.buying.name, "seller": event.selling.name}
    elif isinstance(event, Accepted | Rejected):
        data.pop("command", None)
    elif isinstance(event, FloorOpened):
        data["rulebook"] = event.rulebook.name
    return data
