"""A file of one JSON object a line, each with its `format`. Lines are only ever added."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

import msgspec
from msgspec import Struct

from terminal.formats.text import FormatError

T = TypeVar("T")


class _Versioned(Struct):
    format: int


def append_lines(path: Path, items: Iterable[Struct]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 1))
        torn = file.read(1) not in (b"", b"\n")  # by a crash; it must not take these lines with it
        file.write(b"\n" * torn + msgspec.json.Encoder().encode_lines(items))
        file.flush()
        os.fsync(file.fileno())


def read_lines(path: Path, kind: type[T], newest_format: int) -> tuple[list[T], list[str]]:
    """The items, oldest first, and why any line was passed over."""
    try:
        lines = path.read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
    except FileNotFoundError:
        return [], []
    except OSError as error:
        raise FormatError(f"{path} cannot be read: {error.strerror}") from None
    items, faults = [], []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                if (version := msgspec.json.decode(line, type=_Versioned).format) > newest_format:
                    raise ValueError(f"format {version} is from a later Floor Terminal")
                items.append(msgspec.json.decode(line, type=kind))
        except (ValueError, RecursionError) as error:
            faults.append(f"{path}, line {number} is left out: {error}")
    return items, faults
