"""Every trainee's attempts, one JSON object a line. Lines are only ever added."""

import os
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec import Struct

from terminal.formats.text import FormatError
from terminal.model.day.lessons import Standing

FORMAT = 1
_HEADER = ("Trainee", "When", "Drill", "Title", "Mode", "Seed", "Result", "Score", "Seconds", "Faults", "Journal")


class Attempt(Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    trainee: str
    when: datetime
    drill: str
    title: str
    exam: bool
    seed: int
    standing: Standing
    journal: str


class _Versioned(Struct):
    format: int


def progress_file(data_dir: Path) -> Path:
    return data_dir / "training" / "progress.jsonl"


def record(path: Path, attempt: Attempt) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 1))
        torn = file.read(1) not in (b"", b"\n")  # by a crash; it must not take this line with it
        file.write(b"\n" * torn + msgspec.json.encode(attempt) + b"\n")
        file.flush()
        os.fsync(file.fileno())


def read_progress(path: Path) -> tuple[list[Attempt], list[str]]:
    """The attempts, oldest first, and why any line was passed over."""
    try:
        lines = path.read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
    except FileNotFoundError:
        return [], []
    except OSError as error:
        raise FormatError(f"{path} cannot be read: {error.strerror}") from None
    attempts, faults = [], []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                if (version := msgspec.json.decode(line, type=_Versioned).format) > FORMAT:
                    raise ValueError(f"format {version} is from a later Floor Terminal")
                attempts.append(msgspec.json.decode(line, type=Attempt))
        except (ValueError, RecursionError) as error:
            faults.append(f"{path}, line {number} is left out: {error}")
    return attempts, faults


def attempts_of(trainee: str, attempts: Iterable[Attempt]) -> list[Attempt]:
    return [each for each in attempts if each.trainee.casefold() == trainee.strip().casefold()]


def best_attempt(drill: str, attempts: Iterable[Attempt]) -> Attempt | None:
    """A pass before a failure, an exam before practice, and then the score."""

    def rank(attempt: Attempt) -> tuple[bool, bool, int]:
        passed = attempt.standing.result == "passed"
        return passed, passed and attempt.exam, attempt.standing.score

    return max((each for each in attempts if each.drill == drill), key=rank, default=None)


def table(attempts: Iterable[Attempt]) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [_HEADER]
    for each in attempts:
        end, mode = each.standing, "exam" if each.exam else "practice"
        cells = (each.trainee, each.when.isoformat(" ", "seconds"), each.drill, each.title, mode, each.seed, end.result)
        rows.append((*map(str, cells), str(end.score), str(end.seconds), "; ".join(end.faults), each.journal))
    return rows
