from pathlib import Path

import pytest

from terminal.formats.positions import read_positions
from terminal.formats.text import FormatError
from terminal.model.series import terms
from tests.support import FAR, PUT, X

SAMPLE = Path(__file__).parent / "samples" / "positions.csv"
LISTED = [terms(each) for each in (X, PUT, FAR)]


def read(tmp_path, text):
    (path := tmp_path / "positions.csv").write_text(text, "utf-8")
    found = read_positions(path, LISTED)
    held = [(each.series, each.qty) for each in found.options] + [(each.root, each.qty) for each in found.stock]
    return held, [each.reason for each in found.skipped]


def test_options_and_stock_by_account_with_their_prices():
    found = read_positions(SAMPLE, LISTED)
    assert [(each.client, each.series, each.qty, each.price) for each in found.options] == [
        ("FUND-1", X, 40, 24500),
        ("FUND-1", PUT, -1500, 5500),
        ("FUND-2", FAR, -12, 500),
    ]
    assert [(each.root, each.qty, each.price) for each in found.stock] == [("XYZ", -3200, 271000)]


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Long,Short\nXYZ   060318C00025000,5,15\nXYZ,300,\n",
        "Symbol;Side;Quantity\nXYZ060318C00025000;Short;10\nXYZ;L;300\n",
        "Symbol,Net\nXYZ060318C00025000,(10)\nXYZ060318P00025000,0\nXYZ,+300\nTotal,290\n",
    ],
)
def test_each_way_of_writing_a_short(tmp_path, text):
    assert read(tmp_path, text) == ([(X, -10), ("XYZ", 300)], [])


def test_a_doubtful_row_is_left_out_and_never_becomes_stock(tmp_path):
    rows = ["XYZ,XYZ Marchish 25,L,5", "XYZ,XYZ060318C00026000,L,5", "XYZ,XYZ060318C00025000,L,-5", "ABC,ABC,L,100"]
    held, reasons = read(tmp_path, "\n".join(["Class,Series,Side,Qty", *rows]))
    assert (held, len(reasons)) == ([], 4)


def test_a_file_with_no_quantity_is_refused(tmp_path):
    with pytest.raises(FormatError):
        read(tmp_path, "Symbol,Price\nXYZ,27.10\n")
