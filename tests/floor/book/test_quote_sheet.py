import random

import pytest

from terminal.floor.desks.book.quotes import width_limit
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.model.market import TwoSided
from terminal.model.price import parse_price
from terminal.model.series import terms
from terminal.values.pricer import Inputs
from terminal.values.rows import SeriesValue
from terminal.values.trades import parity
from terminal.views.book.quote_sheet import Pricing, SheetSettings, next_command, target
from terminal.views.broker.limits import PersonalLimits
from tests.support import FAR, PUT, Pit, X


def worth(value, spot=27.0, delta=0.5, **settings):
    """Every series has this value."""
    inputs = Inputs(spot, 0.1, 0.04, 0.0, True)

    def value_of(series):
        return SeriesValue(series, parse_price(value), vol=0.4, delta=delta, gamma=0.0, vega=0.05, inputs=inputs)

    return Pricing("MM1", value_of, SheetSettings(**{"edge": parse_price("0.10")} | settings))


def start(pit, contracts=500):
    return pit.ok("MM1", "sheet_start", contracts=contracts, seconds=60)


def follow(pit, pricing):
    command = next_command(pit.state, pricing, "XYZ")
    return command and pit.run(command)


def mine(pit, series=X):
    return str(pit.state.books[series].quote_of("MM1"))


def pulled(pit):
    assert all(book.quote_of("MM1") == TwoSided() for book in pit.state.books.values())
    assert not pit.state[QuoteSheets].running
    return pit.state[QuoteSheets].pulled["MM1", "XYZ"].reason


@pytest.fixture
def quoting(pit):
    pit.stock("26.99", "27.01", "27.00")
    start(pit, contracts=15)
    follow(pit, worth("2.50"))
    return pit


def test_a_class_is_quoted_and_follows_the_stock_without_chasing_every_tick(quoting):
    assert [mine(quoting, each) for each in (X, PUT, FAR)] == ["2.40 ×10 – 2.60 ×10"] * 3
    quoting.stock("27.03", "27.05", "27.04")
    assert follow(quoting, worth("2.50")) is None
    quoting.stock("27.39", "27.41", "27.40")
    follow(quoting, worth("2.50"))
    assert mine(quoting) == "2.60 ×10 – 2.80 ×10"


def test_a_quote_that_the_market_has_overtaken_on_the_way_is_pulled_and_does_not_trade(quoting):
    command = next_command(quoting.state, worth("2.80"), "XYZ")
    quoting.order("O1", "sell", 5, "2.55")
    made = quoting.run(command)
    assert (made.trades, made.alerts, mine(quoting)) == ([], [], "no bid – no offer")
    assert mine(quoting, PUT) == "2.70 ×10 – 2.90 ×10"
    follow(quoting, worth("2.80"))
    assert mine(quoting) == "2.50 ×10 – 2.90 ×10"


@pytest.mark.parametrize("seed", range(4))
def test_whatever_the_market_a_quote_is_legal_resting_and_not_offered_below_parity(seed):
    dice, pit, quoted = random.Random(seed), Pit(**({"at": "06:00:00", "phase": "preopen"} if seed % 2 else {})), 0
    if seed == 2:
        pit.ok("TO1", "relief", kind="other_width", width="0.10", second="TO2", reason="Tight")
    for _ in range(300):
        spot, value = dice.uniform(15, 50), dice.choice((0.02, 1.9, 3, 5, 10, 20)) * dice.uniform(0.9, 1.1)
        pit.stock(f"{spot - 0.02:.2f}", f"{spot + 0.02:.2f}", f"{spot:.2f}")
        bid = max(round(value + dice.uniform(-0.6, 0.4), 1), 0.1)
        pit.away("CBOE", f"{bid:.2f}", f"{bid + 0.2:.2f}")
        wanted = target(pit.state, worth(f"{value:.2f}", spot, edge=dice.choice((0, 500, 3000, 90_000))), X)
        quote, nbbo, ladder = wanted.quote, pit.state.books[X].nbbo(), pit.state.class_of(X).increments
        assert bool(quote.ask_size) != bool(wanted.reason)
        if quote.ask_size:
            quoted += 1
            assert quote.width <= width_limit(pit.state, X, "MM1", quote.bid, electronic=False).amount
            assert ladder.allows(quote.bid)
            assert ladder.allows(quote.ask)
            assert quote.bid < nbbo.ask
            assert quote.ask > nbbo.bid
            assert quote.bid <= wanted.worth <= quote.ask
            assert quote.ask >= parity(X, pit.state.classes[terms(X).root].underlying.ask)
    assert quoted > 30


def test_sizes_stay_within_personal_limits(pit):
    pricing = worth("2.50", size=100)
    for limits, size in ((PersonalLimits(size=40), 40), (PersonalLimits(premium=parse_price("2000")), 7)):
        assert target(pit.state, Pricing("MM1", pricing.value_of, pricing.settings, limits), X).quote.ask_size == size


def test_a_series_quoted_by_hand_is_left_alone_until_it_is_given_back(quoting):
    late = next_command(quoting.state, worth("2.80"), "XYZ")
    quoting.quote("MM1", "2.00", "3.50")
    quoting.run(late)
    assert mine(quoting) == "2.00 ×50 – 3.50 ×50"
    quoting.ok("MM1", "sheet_return")
    follow(quoting, worth("2.80"))
    assert mine(quoting) == "2.70 ×10 – 2.90 ×10"


def test_a_halt_pulls_the_class_and_a_quote_on_its_way_is_refused(quoting):
    late = next_command(quoting.state, worth("2.80"), "XYZ")
    quoting.ok("TO1", "halt", reason="News", second="TO2")
    assert quoting.run(late).refusal["reason"] == "Your sheet is off in XYZ"
    assert pulled(quoting) == "XYZ was halted"


def test_the_limit_on_contracts_pulls_with_the_trade_and_forgets_old_fills(quoting):
    quoting.order("O1", "buy", 10, "2.60")
    quoting.skip(61)
    quoting.order("O2", "buy", 10, "2.60", series=PUT)
    assert quoting.state[QuoteSheets].running
    quoting.order("O3", "sell", 5, "2.40", series=FAR)
    assert pulled(quoting) == "15 contracts traded within 60 s, and the limit is 15"


def test_the_limit_on_delta_pulls(quoting):
    quoting.order("O1", "buy", 10, "2.60")
    follow(quoting, Pricing("MM1", worth("2.50").value_of, SheetSettings(delta=500)))
    assert pulled(quoting) == "A delta of -500 shares traded within 60 s, and the limit is 500"


def test_a_large_class_is_gone_over_in_turns():
    series = [f"XYZ 2006-03-18 C {strike}" for strike in range(30, 730)]
    pit = Pit(series=series)
    start(pit)
    turns = [next_command(pit.state, worth("2.50"), "XYZ", turn=turn).quotes for turn in range(3)]
    assert max(map(len, turns)) <= 300
    assert sorted(each.series for quotes in turns for each in quotes) == sorted(series)


def test_a_silent_stock_pulls(quoting):
    quoting.skip(60)
    follow(quoting, worth("2.50"))
    assert "no word of XYZ for 60 s" in pulled(quoting)


def test_only_the_maker_an_official_or_the_host_pulls(quoting):
    assert quoting.do("MM2", "pull_quotes", who="MM1", reason="Mine now").refusal["field"] == "who"
    quoting.ok("FEED", "pull_quotes", who="MM1", reason="Gone")
    assert pulled(quoting) == "Gone"
