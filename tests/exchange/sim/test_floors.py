from datetime import date

from terminal.exchange.sim import floors
from terminal.formats.rulebooks import load_rulebook
from terminal.model.chain import Chain, ChainQuote
from terminal.model.series import Terms

DAY = date(2013, 12, 19)


def quote(strike, bid, ask, expiry=date(2013, 12, 21), root="ABC"):
    return ChainQuote(Terms(root, expiry, "P", strike * 10_000), bid, ask, 1)


def test_nickels_far_from_the_money_do_not_set_the_underlyings_volatility():
    nickels = tuple(quote(strike, 0, 500) for strike in range(245, 295, 5))
    for quotes, low, high in ((nickels, 0.3, 0.3), ((*nickels, quote(545, 29_000, 31_000)), 0.28, 0.29)):
        chain = Chain(quotes=quotes, day=DAY, spots={"ABC": 5_460_000})
        assert low <= floors.chain_floor(load_rulebook(), 1, chain).pricing["ABC"].vol <= high


def test_the_outline_counts_what_the_floor_leaves_out(monkeypatch):
    monkeypatch.setattr(floors, "MOST_SERIES", 2)
    good = [quote(20, 500, 1000), quote(1800, 500, 1000, root="SPX"), quote(20, 500, 1000, date(2014, 1, 18))]
    chain = Chain(quotes=(*good, quote(25, 900, 800), quote(20, 500, 1000, date(2013, 12, 13))), day=DAY)
    assert floors.chain_outline(chain) == (
        "The simulator would open 2 series of ABC, SPX on 2013-12-19, "
        "leaving out 1 crossed and 1 expired and 1 beyond the nearest 2."
    )
    opened = floors.chain_floor(load_rulebook(), 1, chain)
    assert opened.series == ("ABC 2013-12-21 P 20", "SPX 2013-12-21 P 1800")
    assert [listing.index for listing in opened.listings] == [None, "broad"]
    assert floors.chain_outline(Chain(quotes=(quote(25, 900, 800),))) == ""
