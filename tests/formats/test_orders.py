from datetime import datetime

import pytest
from openpyxl import Workbook

from terminal.formats.orders import read_orders
from terminal.formats.text import FormatError
from terminal.model.series import terms
from tests.support import PUT, X

LISTED = [terms(name) for name in (X, PUT, "XYZ 2006-04-07 C 25", "XYZ 2006-07-04 C 25", "XYZ 2006-05-06 C 25")]
BOTH = [("buy", 1500, X, 23000, "open"), ("sell", 20, PUT, None, "close")]


@pytest.fixture
def read(tmp_path):
    def from_text(text, fixes=None, encoding="utf-8"):
        (tmp_path / "orders.csv").write_text(text, encoding)
        return read_orders(tmp_path / "orders.csv", LISTED, fixes)

    return from_text


def gist(found):
    return [(each.side, each.qty, each.series, each.price, each.position) for each in found.orders]


@pytest.mark.parametrize(
    "text",
    [
        f"side,qty,series,price,position\nbuy,1500,{X},2.30,open\nsell,20,{PUT},MKT,close\n",
        'Symbol,Action,Quantity,Type,Limit Price\nXYZ   060318C00025000,Buy to Open,"1,500",LMT,$2.30\n'
        "XYZ060317P00025000,STC,-20,Market,\n",
        "Morning orders\n\nTicker;Exp;Strike;Type;B/S;Size;Limit;O/C\nxyz;18.03.2006;25,00;Call;B;1.500;2,30;O\n\n"
        "xyz;18.03.2006;25,00;Put;S;20;market;C\n",
    ],
)
def test_layouts_give_the_same_orders(read, text):
    assert gist(read(text)) == gist(read(text, encoding="utf-16")) == BOTH


@pytest.mark.parametrize(
    ("root", "expiry", "good"), [("XYZ", "2006-03-17", 1), ("XYZ", "2006-04-07", 0), ("ABC", "", 0)]
)
def test_a_class_or_expiry_that_contradicts_the_symbol_is_no_order(read, root, expiry, good):
    found = read(f"side,qty,series,class,expiry,price\nbuy,5,{X},{root},{expiry},2.30\n")
    assert len(found.orders) == good
    assert [each.reason for each in found.skipped] == ["The symbol and the other columns disagree"] * (1 - good)


def test_a_strike_may_be_in_thousandths(read):
    found = read("side,qty,class,expiry,type,strike,price\nbuy,5,XYZ,2006-03-18,C,25000,2.30\n")
    assert [each.series for each in found.orders] == [X]


def test_a_workbook(tmp_path):
    book, expiry = Workbook(), datetime(2006, 3, 18)
    book.active.append(["Side", "Contracts", "Class", "Expiry", "Strike", "Right", "Price", "Open/Close", "Account"])
    book.active.append(["Buy", 1500, "XYZ", expiry, 25, "C", 2.3, "Open", "FUND-1"])
    book.active.append(["Sell", 20, "XYZ", expiry, 25, "P", "MKT", "Close", "=x"])
    book.save(tmp_path / "orders.xlsx")
    found = read_orders(tmp_path / "orders.xlsx", LISTED)
    assert (gist(found), found.orders[0].client) == (BOTH, "FUND-1")


def test_bad_rows_are_skipped_with_their_reasons(read):
    rows = [
        f"buy,5,{X},,limit",
        f"buy,5,{X},2.30,market",
        f"buy,5,{X},2.30,stop",
        f"hold,5,{X},2.30,",
        f"buy,-5,{X},2.30,",
        f"buy,2.5,{X},2.30,",
        f"buy,five,{X},2.30,",
        "buy,5,XYZ 2006-03-18 C 26,2.30,",
        f"buy,5,{X},2,30,limit",
        "Total,35,,,",
    ]
    found = read("\n".join(["side,qty,series,price,order type", *rows]))
    assert found.orders == ()
    assert [" ".join(each.reason.split()[:3]) for each in found.skipped] == [
        "No limit above",
        "The order type",
        "Limit or market",
        "Side not understood",
        "Not a whole",
        "Not a whole",
        "A number or",
        "Series not listed",
        "More cells than",
        "A total or",
    ]


def test_a_date_that_could_be_two_listed_expiries_stops_the_file(read):
    text = "side,qty,class,expiry,strike,right,price\nb,5,XYZ,{},25,C,2.30\n"
    assert read(text.format("05/06/2006")).orders[0].series == "XYZ 2006-05-06 C 25"
    with pytest.raises(FormatError, match=r"line 2: .* could be 2006-04-07 or 2006-07-04"):
        read(text.format("04/07/2006"))


def test_a_column_that_is_unknown_or_doubled_waits_for_the_user(read):
    text = f"side,qty,series,worst\nb,5,{X},2.30\n"
    assert "No column gives the limit" in read(text).problem
    assert read(text, {"worst": "price"}).orders[0].price == 23000
    text = f"side,qty,series,price,limit\nb,5,{X},2.10,2.30\n"
    assert "could each be" in read(text).problem
    assert read(text, {"price": None}).orders[0].price == 23000
