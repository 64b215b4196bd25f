"""The drill file, the progress file, and `floorctl drill`."""

import csv
import io
from decimal import Decimal
from pathlib import Path

import pytest

from terminal.cli import main
from terminal.formats.text import FormatError
from terminal.training.drill import Drill
from terminal.training.library import SHIPPED, check, find_drills
from terminal.training.progress import attempts_of, best_attempt, progress_file, read_progress, record
from terminal.training.variables import filled

SAMPLE = Path(__file__).with_name("progress-1.jsonl")
TEXT = """\
title = "Mine"
seat = "MM1"

[vary]
bid = { from = 1.00, to = 1.50, step = 0.05 }

[[step]]
ask = "Say {bid}"
rule = "widths.table"
why = "It is legal"
move = [{ do = "quote", via = "outcry", bid = "{bid}", bid_size = 1, ask = "{bid + 0.25}", ask_size = 1 }]

# [[step]] in a comment is no step
[[step]]
ask = "Show it"
rule = "widths.electronic"
why = "It is open"
seconds = 30
scene = [
  { by = "FEED", do = "underlying", bid = 26.50, ask = 26.55, last = 26.50 },
  { by = "LMM", do = "quote", bid = 0.50, bid_size = 5, ask = 2.50, ask_size = 5 },
]
move = [{ do = "quote", bid = "{bid}", bid_size = 2, ask = "{bid + 0.05}", ask_size = 2 }]
terms = ["bid"]
"""


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('seat = "MM1"', 'seat = "OF1"', "line 2: seat: name a broker"),
        ('seat = "MM1"', 'seat = "MM1"\nlevl = 2', "line 3: levl: it contains unknown field"),
        ('seat = "MM1"', 'seat = "MM1"\n[setup]\nrulebook = "../own.toml"', "line 3: setup: a drill's rulebook is one"),
        ('seat = "MM1"', 'seat = "MM1"\n[setup]\nseries = ["XYZ"]', "line 3: setup: series:"),
        ("step = 0.05", "step = 0", "line 5: bid: write a range like"),
        ("to = 1.50", "to = inf", "line 5: bid: a number is at most"),
        ("Say {bid}", "Say {bids}", "line 8: ask: bids is not set in [vary]; did you mean bid?"),
        ("Say {bid}", "Say {bid", "line 8: ask: a brace has no partner"),
        ("Say {bid}", "{len('a')}", "line 8: ask: \"len('a')\" is no name or number"),
        ("Say {bid}", "{bid ** 9}", "line 8: ask: '' is no name or number"),
        ('why = "It is open"\n', "", "line 14: step: it lacks the required field `why`"),
        ("widths.electronic", "6.37(b)(1)(G)", "line 16: rule: name a clause of the rulebook by its code; did you"),
        ("seconds = 30", 'seconds = "soon"', "line 18: seconds: Expected `int`"),
        ("seconds = 30", "seconds = ", "line 18"),
        ('"LMM", do = "quote"', '"LMM", do = "qoute"', "line 21: scene: there is no command 'qoute'; did you mean"),
        ("ask = 2.50", 'ask = "high"', "line 21: scene: ask: 'high' is not a price"),
        ("ask = 2.50", "ask = 9.00", "line 21: with seed 0 the floor refuses this"),
        ('[{ do = "quote", bid', '[{ by = "MM2", do = "quote", bid', "line 23: move: a move is the trainee's"),
        ('["bid"]', '["price"]', "line 24: terms: the last move has no field 'price'"),
    ],
)
def test_a_bad_drill_names_its_line(old, new, said):
    assert old in TEXT
    with pytest.raises(FormatError) as caught:
        check(Drill(TEXT.replace(old, new), Path("mine.toml")), 0)
    assert said in str(caught.value)


def test_formulas_are_exact():
    values = {"bid": Decimal("2.1"), "sign": -1, "side": "buy"}
    assert filled(["{bid + sign * 0.2}", "{-sign * 3}", "{side} at {bid}"], values) == [
        Decimal("1.9"),
        3,
        "buy at 2.10",
    ]


def test_a_seed_gives_the_same_deal_again():
    drill = Drill(TEXT, Path("mine.toml"))
    assert drill.deal(7) == drill.deal(7)
    assert {drill.deal(seed).values["bid"] for seed in range(80)} == {1 + Decimal(n) / 20 for n in range(11)}


def test_letter_case_and_quoted_numbers_change_nothing():
    typed = TEXT.replace("bid = { from", "Bid = { FROM").replace("[[step]]", "[[Step]]").replace("{bid}", "{BID}")
    typed = typed.replace("seconds = 30", 'Seconds = "30"').replace('"quote"', '"Quote"').replace('["bid"]', '["Bid"]')
    assert Drill(typed, Path("mine.toml")).deal(4) == Drill(TEXT, Path("mine.toml")).deal(4)


def test_the_manuals_example_plays():
    example = (SHIPPED.parents[1] / "docs" / "training.md").read_text("utf-8").split("```toml")[1].split("```")[0]
    assert {check(Drill(example, Path("example.toml")), seed).values["side"] for seed in range(8)} == {"buy", "sell"}


def test_the_users_folder_is_read_and_a_bad_file_there_spoils_nothing(tmp_path):
    (folder := tmp_path / "drills").mkdir()
    (folder / "mine.toml").write_text(TEXT.replace("\n", "\r\n"), "utf-16")
    (folder / "broken.toml").write_text("title = ")
    drills, faults = find_drills(tmp_path)
    assert {"mine", "sizequote-first"} <= {each.name for each in drills}
    assert ["broken.toml" in each for each in faults] == [True]


def test_floorctl_checks_each_drill(tmp_path, capsys):
    (good := tmp_path / "good.toml").write_text(TEXT)
    (bad := tmp_path / "bad.toml").write_text(TEXT.replace("bid + 0.05", "bid + 0.01"))
    assert main(["drill", "check", str(bad), str(good)]) == 2
    said = capsys.readouterr()
    assert "Mine (level 1, as MM1): its moves pass on 50 seeds" in said.out
    assert "bad.toml, line 23: with seed 0 the floor refuses this" in said.err


def test_the_first_progress_format_is_still_read():
    attempts, faults = read_progress(SAMPLE)
    assert (len(attempts), faults) == (3, [])
    best = best_attempt("sizequote-nbbo", attempts_of(" ANA ", attempts))
    assert (best.standing.result, best.standing.score, best.exam, best.seed) == ("passed", 95, True, 12)


def test_a_torn_or_later_line_is_kept_and_spoils_no_other(tmp_path):
    before = SAMPLE.read_bytes() + b'{"format":2}\n{"format":1,"trai'
    (path := tmp_path / "progress.jsonl").write_bytes(before)
    record(path, first := read_progress(SAMPLE)[0][0])
    attempts, faults = read_progress(path)
    assert (len(attempts), attempts[-1]) == (4, first)
    assert "line 4 is left out: format 2 is from a later" in faults[0]
    assert "line 5" in faults[1]
    assert path.read_bytes().startswith(before)


def test_floorctl_exports_progress_as_data(tmp_path, capsys):
    progress_file(tmp_path).parent.mkdir()
    progress_file(tmp_path).write_bytes(SAMPLE.read_bytes())
    assert main(["drill", "progress", "--data-dir", str(tmp_path)]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert [(row["Trainee"], row["Result"]) for row in rows] == [("Ana", "failed"), ("Ana", "passed"), ("'=Bo", "left")]
    out = tmp_path / "ana.csv"
    assert main(["drill", "progress", "--data-dir", str(tmp_path), "--trainee", "ana", "--out", str(out)]) == 0
    assert len(out.read_text("utf-8-sig").splitlines()) == 3
