import pytest
from hypothesis import given
from hypothesis import strategies as st

from terminal.formats.shorthand import read_line
from terminal.model.price import price_text
from terminal.model.series import strike_text, terms

DATES = ("2006-03-18", "2006-01-21", "2007-01-20", "2006-04-07", "2006-04-22", "2007-04-21")
LISTED = [
    terms(f"{root} {date} {right} {strike}")
    for root in ("XYZ", "XY", "C", "BRK.B")
    for date in DATES
    for right in "CP"
    for strike in ("2.5", "25", "250")
]


def read(line):
    return read_line(line, LISTED)


@pytest.mark.parametrize(
    "line",
    [
        "b 500 xyz mar 25 c 2.30",
        "  BUY 500 XYZ March 25 call at 2.3 ",
        "b 500 xyz mar06 25c @2.30",
        "b 500 xyz 18mar06 c 25.0 @ $2.30",
        "b 500 xyz 2006-03-18 c25 2.30",
    ],
)
def test_spellings_of_one_order(line):
    assert read(line).problem == ""
    assert read(line).fields == {"side": "buy", "qty": 500, "series": "XYZ 2006-03-18 C 25", "price": 23000}


def test_the_words_after_the_price():
    fields = read("s 1,000 c mar 2.5 p mkt close firm gtc for Fund-7 gu CLR1 deck").fields
    assert list(fields.values())[1:] == [
        1000,
        "C 2006-03-18 P 2.5",
        None,
        "close",
        "firm",
        "gtc",
        "Fund-7",
        "CLR1",
        "yes",
    ]


@pytest.mark.parametrize(
    ("month", "choices"),
    [("jan", ["jan06", "jan07"]), ("apr07", ["7apr06", "21apr07"]), ("apr06", ["7apr06", "22apr06"])],
)
def test_it_never_guesses_between_two_series(month, choices):
    reading = read(f"b 5 xyz {month} 25 c 2.30")
    assert reading.wrong
    assert "series" not in reading.fields
    assert [word for word, _ in reading.completions] == choices
    assert all(read(line).problem == "" for _, line in reading.completions)


@pytest.mark.parametrize(
    ("line", "problem", "wrong"),
    [
        ("b 500 xyz mar 25 c", "Next: a price", False),
        ("b 500 br", "Finish 'br'", False),
        ("b 500 br ", "not a listed class", True),
        ("b 0 xyz", "'0' is not a number of contracts", True),
        ("b 10000001 xyz", "the most is", True),
        ("b 5 xyz feb 25 c 1", "'feb' is not a month", True),
        ("b 5 xyz mar 30 c 1", "'30' is not a strike", True),
        ("b 5 xyz mar 25 c 0", "'0' is not a price", True),
        ("b 5 xyz mar 25 c 2 30", "'30' is not a word", True),
        ("b 5 xyz mar 25 c 2 open close", "goes against", True),
        ("b 5 xyz mar 25 c 2 deck to FB2", "goes against", True),
    ],
)
def test_an_unfinished_or_wrong_line_says_why(line, problem, wrong):
    assert problem in read(line).problem
    assert read(line).wrong == wrong


@given(st.sampled_from(LISTED), st.sampled_from(["buy", "sell"]), st.integers(1, 10**7), st.integers(1, 10**7))
def test_any_order_can_be_written_and_read_back(series, side, qty, price):
    expiry = f"{series.expiry.day}{series.expiry:%b%y}"
    line = f"{side[0]} {qty} {series.root} {expiry} {strike_text(series.strike)} {series.right} {price_text(price)}"
    assert read(line).fields == {"side": side, "qty": qty, "series": series.name, "price": price}


@pytest.mark.parametrize("root", ["MAR", "AT", "TO", "CS", "CAL", "X", "P", "B", "OPEN", "THE", "CAB", "3M"])
def test_a_class_or_a_name_may_be_spelt_like_any_other_word(root):
    listed = [*LISTED, *(terms(f"{root} 2025-03-21 C {strike}") for strike in (2, 25))]
    fields = {"side": "sell", "qty": 2, "series": f"{root} 2025-03-21 C 2", "price": 250000, "client": "1/2"}
    assert read_line(f"s 2 {root} mar25 c 2 25 for 1/2", listed, "XYZ").fields == fields
    assert read_line(f"s 2 {root} mar 2c @25 to close", listed, "XYZ", ["Close"]).fields["to"] == "close"


_LIKELY = "b s 5 xy c p jan apr7 mar 25 25c 2.5 . @ at mkt to for gtc ioc -1 1e9 ² İ"
_WORDS = st.sampled_from(_LIKELY.split()) | st.text()


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 1), _WORDS), max_size=3), st.integers(0, 60))
def test_fuzzed_lines_are_read_whole_or_say_why_not(edits, keep):
    words = ["b", "500", "xyz", "mar", "25", "c", "2.30"]
    for at, drop, word in edits:
        words[at : at + drop] = [word]
    reading = read(" ".join(words)[:keep])
    if not reading.problem:
        assert terms(reading.fields["series"]) in LISTED
        assert reading.fields["qty"] > 0
        assert reading.fields["price"] or "mkt" in " ".join(words).lower()
    assert all(word in line.split() for word, line in reading.completions)
