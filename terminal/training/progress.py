"""Every trainee's attempts, one JSON object a line. Lines are only ever added."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from msgspec import Struct

from terminal.formats.json_lines import append_lines, read_lines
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


def progress_file(data_dir: Path) -> Path:
    return data_dir / "training" / "progress.jsonl"


def record(path: Path, attempt: Attempt) -> None:
    append_lines(path, [attempt])


def record_result(
    path: Path, trainee: str, drill: str, title: str, end: Standing, *, exam: bool, seed: int = 0, journal: str = ""
) -> str:
    """As of now. Returns why it was not saved, if it was not."""
    when = datetime.now().astimezone().replace(microsecond=0)
    result = Attempt(
        trainee=trainee, when=when, drill=drill, title=title, exam=exam, seed=seed, standing=end, journal=journal
    )
    try:
        record(path, result)
    except OSError as error:
        return f"This result was not saved in {path}: {error.strerror}"
    return ""


def read_progress(path: Path) -> tuple[list[Attempt], list[str]]:
    """The attempts, oldest first, and why any line was passed over."""
    return read_lines(path, Attempt, FORMAT)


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
