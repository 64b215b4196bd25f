"""The one place where a user's file becomes text."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

MAX_BYTES = 256 << 20

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b]")
# The Western and Central European Windows code pages agree on these, so they can be read without being told which.
_AGREED = re.escape("€…‘’“”•–—™\xa0§©«®°±µ·»×÷ÁÂÄÇÉËÍÎÓÔÖÚÜßáâäçéëíîóôöúü".encode("cp1252"))
# A run of three is likelier a word in another alphabet.
_DOUBTFUL = re.compile(rb"[^\x00-\x7f" + _AGREED + rb"]|[\xc0-\xff]{3}")


class FormatError(ValueError):
    """A file that cannot be read. Its text is one whole line for the user: the file, the line and the cause."""

    def __str__(self) -> str:
        return one_line(super().__str__())


def one_line(text: str) -> str:
    """Without line breaks, or anything else in a user's words that could steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def stray_letter(line: str, column: int) -> str:
    """To add to a syntax error: the look-alike that a word processor left at that column, if that is the cause."""
    letter = line[column - 1 : column]
    if letter.isascii():
        return ""
    return f"; there is a {unicodedata.name(letter, 'special character').lower()} there: retype it as plain text"


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FormatError(f"{path} is a folder: choose a file in it")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise FormatError(f"{path}: there is no such file") from None
    except OSError as error:
        raise FormatError(f"{path} cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise FormatError(f"{path} is larger than {MAX_BYTES >> 20} MB: split it into smaller files")
    return data


def read_text(path: Path) -> str:
    """The file's text with LF line ends, whichever way it was saved. Raises FormatError."""
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path, *, any_code_page: bool = False) -> str:
    """`any_code_page` is for callers that use only the ASCII in a file, which every code page spells alike."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise FormatError(
                f"{path}, line {line}: this is not valid {encoding.upper()} text: save the file again as UTF-8"
            ) from None
        text = data.decode("cp1252", "replace")
        if not any_code_page and not _CONTROL.search(text):
            _refuse_doubtful(data, path)
    # Old DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = re.sub(r"\r\r?\n|\r", "\n", text)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise FormatError(
            f"{path}, line {line}: this is not a text file, or it holds a stray control character "
            f"(0x{ord(control[0]):02X})"
        )
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, known by where the zero bytes of its ASCII letters fall."""
    head = data[:4096]
    zeros = tuple(head[at::4].count(0) * 2 > len(head[at::4]) for at in range(4))
    layouts: dict[tuple[bool, ...], str] = {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }
    return layouts.get(zeros)


def _refuse_doubtful(data: bytes, path: Path) -> None:
    doubt = _DOUBTFUL.search(data)
    if doubt:
        line = len(data[: doubt.start() + 1].splitlines())
        raise FormatError(
            f"{path}, line {line}: the file is not UTF-8, and byte 0x{data[doubt.start()]:02X} is a different letter "
            "in different code pages: save the file again as UTF-8"
        )


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """To add to an error about an unknown word. Empty if nothing is close."""
    close = get_close_matches(word, known, 1)
    return f"; did you mean {close[0]}?" if close else ""
