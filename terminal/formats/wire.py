"""Commands and events as people write and read them: prices as decimal strings, times as the exchange's."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

import msgspec
from msgspec import inspect

from terminal.model.base import Accepted, Command, Event, Rejected
from terminal.model.clock import Time, exact_time_text, local
from terminal.model.day import FloorOpened
from terminal.model.price import parse_price, price_text
from terminal.model.series import terms
from terminal.model.trades import Traded

Convert = Callable[[str, Any, str], Any]  # a unit, a value in it, and the name of its field


@cache
def _shape(kind: type) -> inspect.Type:
    return inspect.type_info(kind)


def _walk(shape: inspect.Type, value: Any, convert: Convert, name: str = "") -> Any:
    """Copy JSON data, converting each value whose type declares a unit."""
    if value is None:
        return None
    if isinstance(shape, inspect.Metadata):
        return convert((shape.extra or {})["unit"], value, name)
    if isinstance(shape, inspect.UnionType):
        kinds = [each for each in shape.types if not isinstance(each, inspect.NoneType)]
        return _walk(kinds[0], value, convert, name) if len(kinds) == 1 else value
    if isinstance(shape, inspect.StructType) and isinstance(value, dict):
        fields = {field.encode_name: field.type for field in shape.fields}
        return {key: _walk(fields[key], item, convert, key) if key in fields else item for key, item in value.items()}
    if isinstance(shape, inspect.CollectionType) and isinstance(value, list | tuple):
        return [_walk(shape.item_type, item, convert, name) for item in value]
    if isinstance(shape, inspect.DictType) and isinstance(value, dict):
        return {key: _walk(shape.value_type, item, convert, name) for key, item in value.items()}
    return value


def _read_unit(unit: str, value: Any, name: str) -> Any:
    try:
        if unit == "price" and isinstance(value, str | int | Decimal):
            return parse_price(str(value), signed=True)
        if unit == "series" and isinstance(value, str):
            return terms(value).name
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    raise ValueError(f"{name}: {str(value)[:40]} is not a {unit}")


def from_written(kind: type, data: dict[str, Any]) -> Any:
    """Raises ValueError with the field and the cause."""
    try:
        return msgspec.convert(_walk(_shape(kind), data, _read_unit), kind)
    except msgspec.ValidationError as error:
        raise ValueError(str(error).replace("`$.", "`").replace("Object ", "it ")) from None


def _written(item: Command | Event, today: Time) -> dict[str, Any]:
    def write(unit: str, value: Any, _: str) -> Any:
        if unit == "time":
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
