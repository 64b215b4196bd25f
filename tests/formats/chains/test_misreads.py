"""Layouts that were once misread or refused. The samples are invented, and their right results model-labelled."""

import gzip
import json
import zipfile
from datetime import date
from pathlib import Path

import pytest

from terminal.formats import text
from terminal.formats.chains import read_chain, reader
from terminal.formats.text import FormatError
from terminal.model.clock import stamp_text
from terminal.model.price import price_text

SAMPLES = Path(__file__).parent / "samples"
CALL, PUT = "QZX240119C00050000", "QZX240119P00050000"
PAIR = ["QZX 2024-01-19 C 50 2.10/2.60", "QZX 2024-01-19 P 50 1.10/1.60"]
TABLE = f"symbol,bid,ask\n{CALL},2.10,2.60\n{PUT},1.10,1.60\n"


def quotes(chain):
    return [f"{each.terms.name} {price_text(each.bid)}/{price_text(each.ask)}" for each in chain.latest()]


@pytest.fixture
def read(tmp_path):
    def written(content, name="chain.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_chain(tmp_path / name)

    return written


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "call-symbol-put-symbol.csv": PAIR,
        "one-line.json": PAIR,
        "one-file.zip": PAIR,
        "trading-class.csv": ["QZX 2024-01-19 C 480 20.10/21.30", "QZXW 2024-01-19 C 480 24.10/25.30"],
        "two-multipliers.csv": ["QZX 2014-01-18 C 500 20.10/20.60"],
        "root-with-a-space.csv": [
            "QZR.B 2023-10-20 P 362.5 4.00/4.90",
            "QZR.B 2023-10-20 P 365 5.00/5.90",
            "QZX 2023-10-20 P 365 1.00/1.90",
        ],
        "prices-in-billionths.csv": [PAIR[0], "QZX 2024-01-19 C 65 0.05/0.07", "QZX 2024-01-19 C 70 0.01/0.02"],
        "option_chain.csv": ["CHAIN 2024-03-15 C 45 5.10/5.80", "CHAIN 2024-03-15 P 45 0.10/0.50"],
        "contract-prefix.csv": [PAIR[0], "QZX 2024-01-19 P 47.5 0.30/0.60"],
        "QZX-expiry-group.csv": [
            *PAIR,
            "QZX 2024-01-19 P 55 4.10/4.60",
            "QZX 2024-02-16 C 50 3.10/3.60",
            "QZX 2024-02-16 P 50 2.10/2.60",
        ],
    }.items(),
)
def test_each_samples_quotes(name, expected):
    assert quotes(read_chain(SAMPLES / name)) == expected


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("last-trade-as-quote-date.csv", "2024-01-10"),
        ("utc-evening.csv", "2024-01-18"),
        ("option_chain.csv", "2024-03-04"),
        ("stale-rows-after-split.csv", "2024-10-11"),
    ],
)
def test_each_samples_day(name, day):
    assert read_chain(SAMPLES / name).day.isoformat() == day


def test_what_was_left_out_or_rescaled_is_said():
    assert "mini" in read_chain(SAMPLES / "two-multipliers.csv").skipped[0].reason
    assert "billionths" in read_chain(SAMPLES / "prices-in-billionths.csv").notes[0]


@pytest.mark.parametrize(
    "content",
    [
        f"Symbol,Call Bid,Call Ask,Put Bid,Put Ask\n{CALL},2.10,2.60,1.10,1.60",
        f"Symbol Put,Bid Put,Ask Put,Symbol Call,Bid Call,Ask Call\n{PUT},1.10,1.60,{CALL},2.10,2.60",
        "Ticker,Expiry,Call Strike,Call Bid,Call Ask,Put Strike,Put Bid,Put Ask\n"
        "QZX,2024-01-19,50,2.10,2.60,50,1.10,1.60",
        "contractRoot,contractExpiration,contractStrike,contractRight,bid,ask\n"
        "QZX,20240119,50,C,2.1,2.6\nQZX,20240119,50,P,1.1,1.6",
        f"symbol,contractSize,bid,ask\n{CALL},MINI,1,9\n{CALL},REGULAR,2.1,2.6\n{PUT},,1.1,1.6",
        f"symbol,strike_price,bid_px_00,ask_px_00\n{CALL},50000000000,2100000000,2600000000\n"
        f"{PUT},50000000000,1.1E+09,1600000000\n"
        f"{CALL},50000000000,{2**63 - 1},{2**63 - 1}",
    ],
)
def test_other_files_of_those_kinds(read, content):
    assert quotes(read(content)) == PAIR


def test_a_mini_never_stands_in_for_a_standard_contract_with_no_quote(read):
    mini = CALL.replace("QZX", "QZX7")
    chain = read(f"symbol,multiplier,bid,ask\n{CALL},100,,\n{CALL},10,1,2\n{mini},10,1,2")
    assert quotes(chain) == ["QZX7 2024-01-19 C 50 1.00/2.00"]


def test_a_symbol_on_the_wrong_side_is_skipped(read):
    chain = read(f"Call Symbol,Call Bid,Call Ask,Put Symbol,Put Bid,Put Ask\n{CALL},2.10,2.60,{CALL},1.10,1.60")
    assert quotes(chain) == PAIR[:1]
    assert "wrong side" in chain.skipped[0].reason


@pytest.mark.parametrize("names", ["root,symbol", "symbol,root", "class,underlying", "ticker,tradingClass"])
def test_the_most_exact_root_wins_whichever_column_has_it(read, names):
    chain = read(f"{names},expiry,type,strike,bid,ask\nQZX,QZX,2024-01-19,C,50,1,2\nQZX,QZXW,2024-01-19,C,50,3,4")
    assert [each.terms.root for each in chain.quotes] == ["QZX", "QZXW"]
    assert read(f"root,contract,bid,ask\nQZXW,{CALL},1,2").quotes[0].terms.root == "QZXW"


def test_old_root_codes_go_under_their_ticker_unless_two_series_would_become_one(read):
    chain = read_chain(SAMPLES / "root-codes-before-2010.csv")
    assert {each.terms.root for each in chain.quotes} == chain.indexes == {"QZX"}
    rows = "".join(
        f"2007-01-18,QZX,{code},2007-02-17,C,{strike},1,2\n" for code, strike in (("QZA", 50), ("QZA", 55), ("QZJ", 50))
    )
    chain = read("date,ticker,root,expiry,type,strike,bid,ask\n" + rows)
    assert [each.terms.root for each in chain.quotes] == ["QZX", "QZX", "QZJ"]


@pytest.mark.parametrize(
    ("stamp", "day", "at"),
    [
        ("2024-01-11T03:30:00+02:00", 10, "2024-01-10 17:30:00 PST"),
        ("1704936600000", 10, "2024-01-10 17:30:00 PST"),
        ("2024-01-10 10:00:00", 10, "2024-01-10 07:00:00 PST"),
        ("01/10/2024 09:00 AM CST,", 10, "2024-01-10 07:00:00 PST"),
        ("2024-01-11T00:00:00Z", 11, None),
        ("2024-01-11T05:00:00.000Z", 11, None),
    ],
)
def test_a_time_in_another_zone_is_of_the_exchanges_day(read, stamp, day, at):
    chain = read(f"symbol,expiry,bid,ask,timestamp\n{CALL},01/19/2024,1,2,{stamp}")
    assert (chain.day, chain.at and stamp_text(chain.at)) == (date(2024, 1, day), at)


def test_a_date_in_the_files_name_counts_unless_it_is_an_expiry(read):
    assert read(TABLE, "qzx_2024-01-10.csv").day == date(2024, 1, 10)
    assert read(TABLE, "qzx_2024-01-19.csv").day is None


RECORDS = [{"symbol": CALL, "bid": 2.1, "ask": 2.6}, {"symbol": PUT, "bid": 1.1, "ask": 1.6}]
PRICES = [{"strike": 50, "bid": 2.1, "ask": 2.6}, {"strike": 50, "bid": 1.1, "ask": 1.6}]
DOCUMENTS = {
    "flat": RECORDS,
    "nested": {"options": {"option": [each | {"greeks": {"delta": 0.5}} for each in RECORDS]}},
    "columns": {"s": "ok", "symbol": [CALL, PUT], "bid": [2.1, 1.1], "ask": [2.6, 1.6]},
    "numbered columns": {"symbol": {"0": CALL, "1": PUT}, "bid": {"0": 2.1, "1": 1.1}, "ask": {"0": 2.6, "1": 1.6}},
    "names and rows": {
        "columns": ["symbol", "bid", "ask"],
        "index": [0, 1],
        "data": [[CALL, 2.1, 2.6], [PUT, 1.1, 1.6]],
    },
    "rows": [["symbol", "bid", "ask"], [CALL, "2.1", "2.6"], [PUT, "1.1", "1.6"]],
    "by symbol": {
        "snapshots": {CALL: {"latestQuote": {"bp": 2.1, "ap": 2.6}}, PUT: {"latestQuote": {"bp": 1.1, "ap": 1.6}}}
    },
    "by date and side": {"symbol": "QZX", "2024-01-19": {"calls": PRICES[:1], "puts": PRICES[1:]}},
    "a row a strike": {
        "ticker": "QZX",
        "expiry": "2024-01-19",
        "rows": [{"strike": 50, "call": PRICES[0], "put": PRICES[1]}],
    },
    "families": {
        "results": [
            {"details": {"ticker": f"O:{each['symbol']}"}, "last_quote": {"bid": each["bid"], "ask": each["ask"]}}
            for each in RECORDS
        ]
    },
    "beside the stock": {
        "quote": {"symbol": "QZX", "bid": 51.1, "ask": 51.3, "regularMarketPrice": 51.2},
        "options": [{"expirationDate": 1705622400, "calls": PRICES[:1], "puts": PRICES[1:]}],
    },
}


@pytest.mark.parametrize("shape", DOCUMENTS)
def test_json_of_each_shape(read, shape):
    chain = read(json.dumps(DOCUMENTS[shape], indent=1), "chain.json")
    assert quotes(chain) == PAIR
    assert chain.spots == ({"QZX": 512_000} if shape == "beside the stock" else {})


def zipped(tmp_path, files):
    with zipfile.ZipFile(tmp_path / "made.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return (tmp_path / "made.zip").read_bytes()


def test_packed_files(read, tmp_path):
    assert quotes(read(gzip.compress("\n".join(map(json.dumps, RECORDS)).encode()), "chain.jsonl.gz")) == PAIR
    files = {"in/qzx-calls-exp-2024-01-19.csv": "strike,bid,ask\n50,2.1,2.6", "README.txt": "", "__MACOSX/._x.csv": ""}
    assert quotes(read(zipped(tmp_path, files), "download.zip")) == PAIR[:1]


def test_what_cannot_be_read_names_its_cause(read, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 1 << 20)
    causes = {
        "unpacks to more than 1 MB": gzip.compress(b"0" * (2 << 20)),
        "unpacks to more than 1 MB:": zipped(tmp_path, {"a.csv": "0" * (2 << 20)}),
        "holds 2 files, such as a.csv, b.csv": zipped(tmp_path, {"a.csv": TABLE, "b.csv": TABLE}),
        "damaged": gzip.compress(TABLE.encode())[:-12],
        "line 1, column 25: this JSON is damaged": '{"options": [{"bid": 2.1',
        "no list of records": '{"error": "Sign in first"}',
        "no bid or ask or strike column": '[{"symbol": "QZX", "last": 2}]',
        "nested too deeply": "[" * 100_000,
    }
    for cause, content in causes.items():
        with pytest.raises(FormatError, match=cause):
            read(content)


def test_running_out_of_memory_is_one_line(read, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(reader, "read_sections", exhausted)
    with pytest.raises(FormatError, match="too large for this computer's memory"):
        read(TABLE)
