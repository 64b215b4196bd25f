from hypothesis import given
from hypothesis import strategies as st

from terminal.formats.rulebooks import load_rulebook
from terminal.model.day.business_day import Listing
from terminal.model.price import parse_price, price_text
from terminal.rules.book.allocation import pro_rata_sizes
from terminal.rules.book.increments import Increments


def test_leftovers_go_by_largest_remainder_then_to_the_earlier():
    assert pro_rata_sizes(250, [100, 100, 100]) == [84, 83, 83]
    assert pro_rata_sizes(10, [10, 20, 40]) == [1, 3, 6]


@given(st.integers(0, 2000), st.lists(st.integers(1, 500), max_size=8))
def test_pro_rata_conserves_contracts_and_stays_within_one_of_exact(qty, sizes):
    shares = pro_rata_sizes(qty, sizes)
    assert sum(shares) == min(qty, sum(sizes))
    for share, size in zip(shares, sizes, strict=True):
        assert share <= size
        assert abs(share * sum(sizes) - min(qty, sum(sizes)) * size) < sum(sizes)


def steps(edition, listing, start, *counts):
    ladder = Increments(load_rulebook(edition), listing)
    return [price_text(ladder.step(parse_price(start), count)) for count in counts]


def test_increments_change_at_three_dollars():
    assert steps("pcx-2006", Listing("XYZ"), "3.00", -2, -1, 1) == ["2.90", "2.95", "3.10"]
    assert steps("pcx-2006", Listing("SPY"), "0.05", -3, 1) == ["0.00", "0.10"]


def test_modern_has_penny_classes():
    assert steps("modern", Listing("XYZ"), "3.00", -1, 1) == ["2.99", "3.05"]
    assert steps("modern", Listing("SPY"), "3.00", -1, 1) == ["2.99", "3.01"]
    assert steps("modern", Listing("XYZ", penny=False), "3.00", -1, 1) == ["2.95", "3.10"]
