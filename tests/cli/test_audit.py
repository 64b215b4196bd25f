import json

import pytest

from terminal.cli import main


@pytest.fixture
def audit(tmp_path, capsys):
    def run(quotes, *flags):
        path = tmp_path / "chain.csv"
        path.write_text("Symbol,Bid,Ask\n" + "".join(f"XYZ060318C00025000,{quote}\n" for quote in quotes))
        status = main(["audit", str(path), *flags])
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("bid", "widest", "beyond"),
    [
        ("0", "0.25", "0.26"),
        ("1.99", "2.24", "2.25"),
        ("2.00", "2.40", "2.41"),
        ("5.00", "5.40", "5.41"),
        ("5.01", "5.51", "5.52"),
        ("10.00", "10.50", "10.51"),
        ("20.00", "20.80", "20.81"),
        ("20.01", "21.01", "21.02"),
    ],
)
def test_both_sides_of_each_limit(audit, bid, widest, beyond):
    report = json.loads(audit([f"{bid},{widest}", f"{bid},{beyond}"], "--json")[1])
    assert (report["quotes"], [finding["ask"] for finding in report["findings"]]) == (2, [beyond])


def test_a_crossed_quote_counts_as_crossed_only_and_no_ask_is_no_quote(audit):
    status, out, err = audit(["1,1", "1,1.30", "2,1", "1,0"], "--json")
    report = json.loads(out)
    assert (status, err) == (0, "")
    assert [report[name] for name in ("quotes", "too_wide", "crossed", "skipped")] == [2, 1, 1, 1]
    wide, crossed = report["findings"]
    assert (wide["line"], wide["series"], wide["width"], wide["limit"]) == (3, "XYZ 2006-03-18 C 25", "0.30", "0.25")
    assert "6.37(b)" in wide["rule"]
    assert (crossed["fault"], crossed["limit"], report["skipped_rows"][0]["line"]) == ("crossed", None, 5)


def test_the_summary_puts_the_worst_first(audit):
    lines = audit(["1,1.30"] * 30 + ["1,3", "2,1", "1,0"])[1].splitlines()
    assert lines[1:4] == ["Too wide: 31", "Crossed: 1", "Skipped: 1"]
    assert "the ask is 0" in lines[4]
    assert [line.split()[1] for line in lines[7:10]] == ["33", "32", "2"]
    assert "worst 20 of 32" in lines[-1]


@pytest.mark.parametrize(("flags", "cause"), [((), "no quotes"), (("--rulebook", "cboe"), "no rulebook")])
def test_what_cannot_be_read_exits_2_with_one_line(audit, flags, cause):
    status, out, err = audit([], *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
