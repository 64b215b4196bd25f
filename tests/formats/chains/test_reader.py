import csv
import io
from datetime import date, datetime

import pytest
from msgspec.structs import replace
from openpyxl import Workbook

from terminal.formats.chains import Corrections, preview_columns, read_chain
from terminal.formats.chains.symbols import read_symbol
from terminal.formats.text import FormatError
from terminal.model.series import Terms

QUOTES = [
    ("XYZ 2024-01-19 C 25", 21_000, 23_000),
    ("XYZ 2024-01-19 C 27.5", 5_000, 6_000),
    ("XYZ 2024-01-19 P 25", 0, 1_500),
    ("XYZ 2024-01-19 P 27.5", 10_000, 13_000),
]
LONG = """Ticker,Expiry,Type,Strike,Bid,Ask
XYZ,2024-01-19,Call,25,2.10,2.30
XYZ,2024-01-19,Call,27.5,0.50,0.60
XYZ,2024-01-19,Put,25,0,0.15
XYZ,2024-01-19,Put,27.5,1.00,1.30
"""
LAYOUTS = {
    "a row a quote": LONG,
    "cboe, old": """XYZ (XYZ INC),27.00,-0.10,
Jan 02 2024 @ 15:02 ET,Bid,26.99,Ask,27.01,Size,2x1,Vol,100,
Calls,Last Sale,Bid,Ask,Puts,Last Sale,Bid,Ask,
24 Jan 25.00 (XYZ2419A25),0.0,2.10,2.30,24 Jan 25.00 (XYZ2419M25),0.0,0.0,0.15,
24 Jan 27.50 (XYZ2419A27.5-E),0.0,0.50,0.60,24 Jan 27.50 (XYZ2419M27.5-E),0.0,1.00,1.30,
""",
    "cboe, today": """
XYZ INC,Last: 27.00,Change:  -0.1
"Date: January 2, 2024 at 10:52 AM EST",Bid: 26.99,Ask: 27.01,Size: 1*1,Volume: 0
Expiration Date,Calls,Bid,Ask,Strike,Puts,Bid,Ask
Fri Jan 19 2024,XYZ240119C00025000,2.1,2.3,25.000,XYZ240119P00025000,0,0.15
Fri Jan 19 2024,XYZ240119C00027500,0.5,0.6,27.500,XYZ240119P00027500,1,1.3
""",
    "thinkorswim": """Stock quote and option quote for XYZ on 1/2/24 09:30:11

UNDERLYING
LAST,LX,BID,ASK,Volume
27.00,P,26.99,27.01,"1,000"

19 JAN 24  (17)  100
,,BID,BX,ASK,AX,Exp,Strike,BID,BX,ASK,AX,,
,,2.10,C,2.30,P,19 JAN 24,25,0,C,.15,P,,
,,.50,P,.60,C,19 JAN 24,27.5,1.00,P,1.30,C,,
""",
    "symbols only": """id,offer,bid
XYZ   240119C00025000,2.3,2.1
.XYZ240119C27.5,0.6,0.5
O:XYZ240119P00025000,0.15,0
XYZ 01/19/2024 27.50 P,1.3,1
""",
    "thousandths": """date,ticker,exdate,cp_flag,strike_price,best_bid,best_offer
20240102,XYZ,20240119,C,25000,2.1,2.3
20240102,XYZ,20240119,C,27500,0.5,0.6
20240102,XYZ,20240119,P,25000,0,0.15
20240102,XYZ,20240119,P,27500,1,1.3
""",
    "sides in the names": """[SPOT], [EXPIRE_DATE], [P_BID], [P_ASK], [STRIKE], Call Bid ($), ask_call, symbol
27, 2024-01-19, 0, 0.15, 25, 2.1, 2.3, XYZ
27, 2024-01-19, 1, 1.3, 27.5, 0.5, 0.6, XYZ
""",
    "names in families": """details.ticker,last_quote.ask,last_quote.ask_size,last_quote.bid,last_quote.bid_size
XYZ_011924C25,2.3,5,2.1,5
XYZ US 01/19/24 C27.5 Equity,0.6,5,0.5,5
XYZ 19JAN24 25 P,0.15,5,0,5
XYZ Jan19'24 27.5 PUT,1.3,5,1,5
""",
    "a terminal's fields": """OPT_UNDL_TICKER,OPT_EXPIRE_DT,OPT_STRIKE_PX,OPT_PUT_CALL,bid_px_00,CF_ASK
XYZ US,1/19/2024,25,Call,2.1,2.3
XYZ US,1/19/2024,27.5,Call,0.5,0.6
XYZ US,1/19/2024,25,Put,0,0.15
XYZ US,1/19/2024,27.5,Put,1,1.3
""",
    "the year in a heading": """Symbol: XYZ
Exp. Date,c_Bid,c_Ask,Strike,p_Bid,p_Ask
"January 19, 2024"
Jan 19,2.1,2.3,25,0,0.15
Jan 19,0.5,0.6,27.5,1,1.3
""",
    "a table a side": """Symbol: XYZ
"Calls expiring January 19, 2024"
Strike,Bid,Ask
25,2.1,2.3
27.5,0.5,0.6
Puts expiring 19 Jan 2024
Strike,Bid,Ask
25,0,0.15
27.5,1,1.3
""",
}


@pytest.fixture
def save(tmp_path):
    def write(text, name="saved.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write


def seen(chain):
    return sorted((quote.terms.name, quote.bid, quote.ask) for quote in chain.quotes)


def rewritten(text, change=list, separator=","):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(change(row) for row in csv.reader(io.StringIO(text)))
    return out.getvalue()


def decimal_commas(row):
    return [cell.replace(".", ",") if cell.strip().replace(".", "").isdigit() else cell for cell in row]


SAVINGS = {
    "as it is": str,
    "in lower case": str.lower,
    "with tabs": lambda text: rewritten(text, separator="\t"),
    "with decimal commas": lambda text: rewritten(text, decimal_commas, ";"),
    "backwards": lambda text: rewritten(text, lambda row: row[::-1]),
    "with a title and gaps": lambda text: "sep=,\nMy quotes\n\n" + text.replace("\n", "\n,,\n") + "Total,,\n",
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_quotes(save, layout, saving):
    assert seen(read_chain(save(SAVINGS[saving](LAYOUTS[layout]), encoding="utf-16"))) == QUOTES


@pytest.mark.parametrize("layout", ["cboe, old", "cboe, today", "thinkorswim"])
def test_titles_give_the_day_and_the_stocks_price(save, layout):
    chain = read_chain(save(LAYOUTS[layout]))
    assert (chain.day, chain.spots, chain.skipped) == (date(2024, 1, 2), {"XYZ": 270_000}, ())


@pytest.mark.parametrize(
    ("symbol", "name"),
    [
        ("13 Dec 245.00 (AAPL71321L245-E)", "AAPL7 2013-12-21 C 245"),
        ("AAPL7131221P00245000", "AAPL7 2013-12-21 P 245"),
        ("AAPL7200117P00245000", "AAPL7 2020-01-17 P 245"),
        ("AAPL20200117P00245000", "AAPL 2020-01-17 P 245"),
        ("SPXW  240119C04700000", "SPXW 2024-01-19 C 4700"),
        ("06 Mar 25.00 (XYZ OE-P)", "XYZ 2006-03-18 P 25"),
        ("BRK/B|20240119|350.00C", "BRK.B 2024-01-19 C 350"),
        ("XYZ19Jan24P27.50", "XYZ 2024-01-19 P 27.5"),
        ("XYZ-19JAN24-25-C", "XYZ 2024-01-19 C 25"),
        ("XYZ 1/19/2024 Call $25.00", "XYZ 2024-01-19 C 25"),
        ("US.XYZ240119C00025000", "XYZ 2024-01-19 C 25"),
        ("XYZ 2006-03-18 C 22.5", "XYZ 2006-03-18 C 22.5"),
    ],
)
def test_symbols(symbol, name):
    assert Terms(*read_symbol(symbol)[:4]).name == name


@pytest.mark.parametrize(
    ("titles", "roots"),
    [
        (("Symbol: XYZ", "Symbol: ABC", "Weekly series"), ["XYZ", "ABC", "ABC"]),
        (("XYZ options", "MARCH CALLS", "MAR (Marriott)"), ["XYZ", "XYZ", "MAR"]),
    ],
)
def test_each_table_is_of_the_class_in_its_title(save, titles, roots):
    text = "".join(f"{title}\nExpiry,Type,Strike,Bid,Ask\n2024-01-19,C,25,1,2\n" for title in titles)
    assert [quote.terms.root for quote in read_chain(save(text)).quotes] == roots


@pytest.mark.parametrize(
    ("name", "sheets", "roots"),
    [
        ("chains", ("XYZ", "ABC"), ["XYZ", "ABC"]),
        ("chains", ("JAN", "FEB"), ["CHAIN"] * 2),
        ("XYZ", ("A", "B"), ["XYZ"] * 2),
    ],
)
def test_sheets_may_be_named_for_their_classes(tmp_path, name, sheets, roots):
    book = Workbook()
    for sheet in map(book.create_sheet, sheets):
        sheet.append(["Expiry", "Type", "Strike", "Bid", "Ask"])
        sheet.append(["2024-01-19", "C", 25, 1, 2])
    book.save(path := tmp_path / f"{name}.xlsx")
    assert [quote.terms.root for quote in read_chain(path).quotes] == roots


def test_two_roots_that_share_a_strike_stay_apart(save):
    chain = read_chain(save("INDEX,Last: 4697.24\nSymbol,Bid,Ask\nSPX240119C04700000,1,2\nSPXW240119C04700000,3,4"))
    assert [quote.terms.root for quote in chain.latest()] == ["SPX", "SPXW"]
    assert chain.spots == {"SPX": 46_972_400, "SPXW": 46_972_400}


def test_the_files_name_can_give_class_and_expiry(save):
    text = "Exported,2025-04-24\nStrike,Bid,Ask,Type\n25.00,2.10,2.30,Call\n"
    text += '"Downloaded from Barchart.com as of 01-02-2024 05:39am CST"'
    chain = read_chain(save(text, "xyz-options-exp-2024-01-19-monthly-01-02-2024.csv"))
    assert (seen(chain), chain.day, len(chain.notes)) == (QUOTES[:1], date(2024, 1, 2), 2)


@pytest.mark.parametrize(
    ("rows", "strikes"),
    [
        ("NDX,15000,900 NDX,15500,500", [15000, 15500]),
        ("BIG,15000,900 BIG,15500,500", [15000, 15500]),
        ("XYZ,15000,1.4 XYZ,15500,1.1", [15, 15.5]),
        ("XYZ,2500,1.4 XYZ,5000,0.1", [2.5, 5]),
        ("SPX,4700000,40", [4700]),
    ],
)
def test_high_strikes_are_told_from_thousandths(save, rows, strikes):
    text = "root,strike,ask,bid,type,expiry\n" + "".join(f"{row},0,C,2024-01-19\n" for row in rows.split())
    assert [quote.terms.strike / 10_000 for quote in read_chain(save(text)).quotes] == strikes


def test_a_name_may_carry_its_unit_or_format(save):
    text = "Underlying,Side,Strike (x1000),Expiry (ISO),Bid (size),Bid Prc,Offer $\nXYZ,C,1000,2024-01-19,9,1,2"
    assert seen(read_chain(save(text))) == [("XYZ 2024-01-19 C 1", 10_000, 20_000)]


def test_several_dates_and_exchanges_all_count_and_the_newest_starts_a_market(save):
    rows = ["03 10:00,,1.0,26", "03 11:00,P,1.1,27", "03 11:00,,1.2,27", "02 15:00,,1.3,28"]
    text = "quote time,exchange,bid,underlying price,ask,symbol\n"
    chain = read_chain(save(text + "".join(f"2024-01-{row},1.5,XYZ240119C00025000\n" for row in rows)))
    assert (len(chain.quotes), chain.day, chain.spots) == (4, date(2024, 1, 3), {"XYZ": 270_000})
    assert [quote.bid for quote in chain.latest()] == [12_000]


def test_a_heading_between_rows_changes_the_expiry(save):
    text = "Strike,Bid,Ask\nJanuary 19, 2024\n25,1,2\nCalls: February 16, 2024\n25,2,3\nPuts\n25,3,4"
    names = [name for name, _, _ in seen(read_chain(save(text, "xyz_calls.csv")))]
    assert names == ["XYZ 2024-01-19 C 25", "XYZ 2024-02-16 C 25", "XYZ 2024-02-16 P 25"]


def test_a_workbook_with_a_sheet_a_side(tmp_path):
    book = Workbook()
    book.active.append(["Notes only"])
    for name, rows in {"Calls": [(25, 2.1, 2.3), (27.5, 0.5, 0.6)], "Puts": [(25, 0, 0.15), (27.5, 1, 1.3)]}.items():
        sheet = book.create_sheet(name)
        for row in [("Strike", "Bid", "Ask", "Expiry"), *((*row, datetime(2024, 1, 19)) for row in rows)]:
            sheet.append(row)
    book.save(tmp_path / "XYZ.xlsx")
    chain = read_chain(tmp_path / "XYZ.xlsx")
    assert (seen(chain), chain.quotes[-1].sheet, chain.quotes[-1].line) == (QUOTES, "Puts", 3)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("XYZ,2024-01-19,Put,30,1,0", "the ask is 0, so there is no quote"),
        ("XYZ,2024-01-19,Put,30,NaN,1", "the bid is missing"),
        ("XYZ,2024-01-19,Put,30,1", "the ask is missing"),
        ("XYZ,2024-01-19,Put,30,-1,1", "the bid is negative"),
        ("XYZ,2024-01-19,Put,#REF!,1,2", "the strike is not a number"),
        ("XYZ,2024-01-19,Put,0,1,2", "the strike is 0"),
        ("XYZ,2024-01-19,Stock,30,1,2", "the type is neither call nor put"),
        ("XYZ,2024-02-30,Put,30,1,2", "the expiry is not a date with a day, month and year"),
        ("<b>,2024-01-19,Put,30,1,2", "the class is not a ticker"),
        ("XYZ,2024-01-19,Put,30,1,10,1,20", "more cells than the header has"),
        ("Total,,,105,3.60,4.35", "a row of totals"),
        ("Prices are delayed", "a note or title, not a quote"),
    ],
)
def test_a_bad_row_is_skipped_with_its_reason(save, row, reason):
    chain = read_chain(save(LONG + row))
    assert seen(chain) == QUOTES
    assert [(skip.line, skip.reason) for skip in chain.skipped] == [(6, reason)]


def test_a_column_that_contradicts_the_symbol_is_not_trusted(save):
    chain = read_chain(save(LAYOUTS["cboe, today"].replace("27.500", "30.000")))
    assert [skip.reason for skip in chain.skipped] == ["the strike and the symbol disagree"] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("Dear all", "no row of column names"),
        (LONG.splitlines()[0], "line 1: there are no quotes"),
        (LONG.replace("Ask", "Last"), "line 1: there is no ask column among Ticker, Expiry"),
        (LONG.replace("2024-01-19", "03/01/2024"), "line 2: '03/01/2024' could be 2024-01-03 or 2024-03-01"),
        ("Symbol;Bid;Ask\nXYZ240119C00025000;1;1,250", "line 2: '1,250' could have a decimal mark"),
        ("Strike,Bid,Ask,Type\n25,1,2,C", "nothing gives the expiry: add an Expiry column"),
        ("Strike,Bid,Ask,Expiry\n25,1,2,2024-01-19", "nothing says call or put"),
        ("Symbol,Bid,Bid,Ask\nXYZ240119C00025000,1,2,3", "columns 2 and 3 could each be the bid"),
        ("PK\x03\x04 cut short", "a damaged workbook"),
    ],
)
def test_what_cannot_be_read_names_the_cause(save, text, message):
    with pytest.raises(FormatError, match=message):
        read_chain(save(text))


def test_an_expiry_does_not_fall_on_a_sunday(save):
    chain = read_chain(save(LONG.replace("2024-01-19", "04/10/2026")))
    assert chain.quotes[0].terms.expiry == date(2026, 4, 10)


def test_a_user_can_say_what_unknown_columns_mean(save):
    path = save("Kurse\nBasis;Geld;Brief\n25;2,10;2,30\n27,5;0,50;0,60\n")
    columns = preview_columns(path)
    assert [(column.name, column.meaning, column.sample[0]) for column in columns[:2]] == [
        ("Basis", None, "25"),
        ("Geld", None, "2,10"),
    ]
    named = tuple(replace(c, meaning=meaning) for c, meaning in zip(columns, ("strike", "bid", "ask"), strict=True))
    chain = read_chain(path, Corrections(columns=named, root="xyz", expiry=date(2024, 1, 19), right="C"))
    assert (seen(chain), chain.columns, chain.notes) == (QUOTES[:2], named, ())


def test_progress_rises_to_one_and_can_cancel(save):
    path, reports = save(LONG + LONG.split("\n", 1)[1] * 1200), []
    read_chain(path, progress=reports.append)
    assert (reports == sorted(reports), len(reports) > 4, reports[-1]) == (True, True, 1)
    with pytest.raises(ZeroDivisionError):
        read_chain(path, progress=lambda done: 1 / 0)
