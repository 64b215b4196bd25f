import json
from contextlib import closing
from pathlib import Path

import pytest

from terminal.cli import main
from terminal.exchange.sim.floors import chain_floor
from terminal.formats.chains import read_chain
from terminal.formats.rulebooks import load_rulebook
from terminal.formats.text import FormatError
from terminal.values import pricer
from terminal.views.values import values_now
from tests.values.markets import market, name, true_inputs, true_vol
from widgets import launch
from widgets.modes import chain as chain_mode

SAMPLES = Path(__file__).parents[1] / "formats/chains/samples"


@pytest.fixture
def chain(tmp_path):
    """Quoted a nickel either side of known American values, beside a vendor's columns that are wrong."""
    rows = [f"{each.series},{each.bid:.4f},{each.ask:.4f},50,2006-02-08 10:00,9,9" for each in market().quotes]
    path = tmp_path / "chain.csv"
    path.write_text("\n".join(["symbol,bid,ask,underlying price,quote time,IV,Delta", *rows]))
    return path


def valued(capsys, *flags):
    assert main(["value", *map(str, flags), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_json_has_each_series_values(chain, capsys):
    printed = valued(capsys, chain, "--rate", "0.05")
    assert printed["underlyings"] == {"XYZ": 50}
    assert len(printed["series"]) == 18
    truth = pricer.greeks("P", 55, true_vol(55), true_inputs())._asdict() | {"iv": true_vol(55)}
    row = next(each for each in printed["series"] if each.pop("series") == name("P", 55))
    assert row == pytest.approx(truth, rel=0.003)
    assert valued(capsys, chain, "--rate", "5%")["series"][0]["value"] == printed["series"][0]["value"]


def test_the_table_gives_its_assumptions_and_the_reason_for_a_blank(chain, capsys):
    chain.write_text(f"{chain.read_text()}\n{name('C', 20)},29.00,29.20,50,2006-02-08 10:00")
    assert main(["value", str(chain)]) == 0
    out = capsys.readouterr().out
    assert "Rate: 5%, assumed" in out
    assert "The forward is 50.79, from calls and puts at 5 strikes." in out
    assert out.count("No IV: the middle of the market is below parity.") == 1


def test_a_file_with_no_date_has_no_values_until_it_is_given_one(capsys):
    assert {each["value"] for each in valued(capsys, SAMPLES / "one-file.zip")["series"]} == {None}
    dated = valued(capsys, SAMPLES / "one-file.zip", "--date", "2024-01-10")
    assert [each["value"] for each in dated["series"]] == pytest.approx([2.35, 1.35], abs=0.01)


def test_a_rate_that_cannot_be_meant_is_refused(chain, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["value", str(chain), "--rate", "5"])
    assert "write 5% as 0.05" in capsys.readouterr().err


@pytest.mark.parametrize(("sample", "price"), [("stale-rows-after-split.csv", 50), ("root-codes-before-2010.csv", 401)])
def test_the_underlyings_price_comes_from_near_the_money(capsys, sample, price):
    assert valued(capsys, SAMPLES / sample)["underlyings"] == {"QZX": pytest.approx(price, abs=0.2)}
    opened = chain_floor(load_rulebook(), 1, read_chain(SAMPLES / sample))
    assert opened.pricing["QZX"].spot == pytest.approx(price * 10_000, abs=2000)


def test_indexes_are_listed_as_such_and_an_evenings_series_are_all_kept():
    opened = chain_floor(load_rulebook(), 1, read_chain(SAMPLES / "index-as-stock.csv"))
    assert [(each.root, each.index) for each in opened.listings] == [("SPXPM", "broad"), ("VIX", "broad")]
    assert len(chain_floor(load_rulebook(), 1, read_chain(SAMPLES / "utc-evening.csv")).series) == 2


def test_the_window_starts_from_a_chain_at_its_values(chain, tmp_path):
    flags = ["--chain", str(chain), "--data-dir", str(tmp_path)]
    with closing(chain_mode.open_link(launch.parser().parse_args(flags))) as link:
        assert len(link.day.books) == 18
        row = values_now(link.day)(name("C", 50))
        assert row.vol == pytest.approx(0.3, abs=0.01)
        assert row.inputs.forward / row.inputs.spot == pytest.approx(true_inputs().forward / 50, abs=0.002)
    with pytest.raises(FormatError, match="cannot go with --replay"):
        chain_mode.open_link(launch.parser().parse_args([*flags, "--replay", "x"]))
