"""A table that comes zipped or gzipped."""

import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from terminal.formats import text
from terminal.formats.text import FormatError

ZIP = b"PK\x03\x04"

_GZIP = b"\x1f\x8b"
_EMPTY_ZIP = b"PK\x05\x06"
_TABLES = (".csv", ".tsv", ".dat", ".json", ".jsonl", ".ndjson", ".xlsx", ".gz")
_DEEPEST = 3  # a gzip in a zip is usual; an archive that holds itself must end
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def unpack(data: bytes, path: Path) -> tuple[bytes, str]:
    """The table's bytes, and the names of the file inside and of the file itself. Raises FormatError."""
    name = _stem(path.name)
    try:
        for _ in range(_DEEPEST):
            if data.startswith(_GZIP):
                with gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
                    data = packed.read(text.MAX_BYTES + 1)
            elif data.startswith((ZIP, _EMPTY_ZIP)) and (inside := _unzip(data, path)):
                data = inside[0]
                name = f"{inside[1]} {name}"
            if len(data) > text.MAX_BYTES:
                raise FormatError(f"{path} unpacks to more than {text.MAX_BYTES >> 20} MB: split it into smaller files")
    except FormatError:
        raise
    except _DAMAGE:
        raise FormatError(f"{path} is a damaged workbook or archive: download it, or save it, again") from None
    except RuntimeError:
        raise FormatError(f"{path} has a password, or is packed in an unusual way: unpack it first") from None
    return data, name


def _stem(name: str) -> str:
    return PurePosixPath(name.removesuffix(".gz").removesuffix(".zip")).stem


def _unzip(data: bytes, path: Path) -> tuple[bytes, str] | None:
    """None for a workbook, which is a zip too."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "[Content_Types].xml" in names:
            return None
        if "mimetype" in names:
            raise FormatError(f"{path} is an OpenDocument file: save it as .xlsx or CSV")
        # Leaves out folders, and the hidden files that macOS adds.
        files = [name for name in names if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")]
        files = [name for name in files if name.lower().endswith(_TABLES)] or files
        if not files:
            raise FormatError(f"{path} is an empty archive")
        if len(files) > 1:
            some = ", ".join(name[-40:] for name in files[:3])
            raise FormatError(f"{path} holds {len(files):,} files, such as {some}: unpack it and choose one")
        with archive.open(files[0]) as packed:
            return packed.read(text.MAX_BYTES + 1), _stem(files[0])
