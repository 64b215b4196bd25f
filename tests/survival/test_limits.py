"""Past a limit comes a quick, clear refusal, under a cap on memory and processor time."""

import contextlib
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from random import Random

import pytest

from terminal.formats.chains import read_chain
from terminal.formats.scenario import parse_scenario
from terminal.formats.text import MAX_BYTES, FormatError
from terminal.session.script import play
from tests.support import X

resource = pytest.importorskip("resource")
ROOT = Path(__file__).parents[2]
SETUP = json.dumps({"do": "setup", "date": "2006-02-08", "series": [X]})


def capped(*flags):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    run = [sys.executable, "-m", "terminal.cli", *map(str, flags)]
    done = subprocess.run(run, cwd=ROOT, capture_output=True, text=True, preexec_fn=cap, check=False)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr[-500:]
    assert len(done.stderr) < 600
    return done.stderr


def test_a_file_that_is_too_large(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    assert "MB" in capped("audit", path).replace("MiB", "MB")


@pytest.mark.parametrize(
    "line",
    [
        '{"do":"wait","comment":' + "[" * 200_000,
        '{"do":"cancel","by":"OF1","id":' + "9" * 100_000 + "}",
        '{"do":"wait","' + "k" * 100 + '":1}',
    ],
    ids=["nesting", "number", "name"],
)
def test_a_scenario_line_past_reason(tmp_path, line):
    (path := tmp_path / "day.jsonl").write_text(f"{SETUP}\n{line}\n")
    assert "line 2" in capped("run", path)


def test_a_rulebook_nested_past_reason(tmp_path):
    (tmp_path / "deep.toml").write_text('extends = "pcx-2006"\nwidths.table = ' + "[" * 200_000)
    (path := tmp_path / "day.jsonl").write_text(SETUP[:-1] + ', "rulebook": "deep.toml"}')
    assert "deep.toml" in capped("run", path)


def test_a_workbook_that_unpacks_to_gigabytes(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("[Content_Types].xml", "<Types/>")
        with book.open("xl/sharedStrings.xml", "w", force_zip64=True) as part:
            for _ in range(130):
                part.write(bytes(10 << 20))
    assert "bomb.xlsx" in capped("audit", path)


def mutated(dice, text):
    for _ in range(dice.randint(1, 4)):
        start = dice.randrange(len(text))
        other = dice.randrange(len(text))
        patch = dice.choice(
            ("", '"', ",", "\n", "-", "0", "9" * 12, "null", "{}", "[]", "é", ".", text[other : other + 12])
        )
        text = text[:start] + patch + text[start + dice.choice((0, 1, 1, 5)) :]
    return text


def test_a_mangled_scenario_runs_or_is_refused():
    dice, ran = Random(1), 0
    cases = [path.read_text() for path in sorted((ROOT / "tests" / "cases").glob("*.jsonl"))]
    for _ in range(1500):
        with contextlib.suppress(FormatError):
            ran += bool(list(play(parse_scenario(mutated(dice, dice.choice(cases)), Path("day.jsonl")))))
    assert ran > 30


def test_a_mangled_chain_is_read_or_refused(tmp_path):
    dice, read = Random(1), 0
    chain = (
        "ABC (Abc Inc.),50.10,+0.20\nAug 23 2019 @ 10:55 ET,Bid,50.05,Ask,50.15\n"
        "Expiration Date,Calls,Bid,Ask,Strike,Puts,Bid,Ask\n"
        "09/20/2019,ABC190920C00050000,4.00,4.20,50.000,ABC190920P00050000,1.00,1.10\n"
        "09/20/2019,ABC190920C00055000,1.50,1.60,55.000,ABC190920P00055000,5.00,5.30\n"
    )
    for _ in range(500):
        (path := tmp_path / "chain.csv").write_text(mutated(dice, chain), "utf-8")
        with contextlib.suppress(FormatError):
            assert all(quote.ask > 0 and quote.bid >= 0 for quote in read_chain(path).quotes)
            read += 1
    assert read > 100
