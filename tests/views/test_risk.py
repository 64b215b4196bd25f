from terminal.model.price import DOLLAR, parse_price
from terminal.values.moves import Move, value_after
from terminal.values.rows import SeriesValue
from terminal.values.what_if import Portfolio, proposal, what_if
from terminal.views.broker import positions, risk
from terminal.views.values import values_now
from tests.support import PUT, X


def by_class(pit, member, value="2.50"):
    """Every series has this value and a delta of 50."""
    held = risk.holdings(pit.state, member, positions.accounts(pit.state, member))
    rows = risk.marked(pit.state, held, lambda series: SeriesValue(series, parse_price(value), delta=0.5))
    return {str(row.holder): row for row in risk.by_class(pit.state, member, rows)}


def figures(row):
    return row.profit / DOLLAR, row.delta


def sell_ten(pit):
    pit.stock("26.99", "27.01", "27.00")
    pit.quote("MM1", "2.40", "2.60")
    pit.order("O1", "buy", 10, "2.60")


def test_a_hedge_flattens_the_delta_and_costs_the_stocks_spread(pit):
    sell_ten(pit)
    row = by_class(pit, "MM1")["MM1"]
    assert (figures(row), row.hedge.shares) == ((100, -500), 500)
    assert pit.run(row.hedge).of("stock_hedged")[0]["price"] == "27.01"
    assert figures(by_class(pit, "MM1")["MM1"]) == (95, 0)
    assert by_class(pit, "MM2") == {}


def test_the_next_days_profit_starts_from_the_close(pit):
    sell_ten(pit)
    pit.ok("MM1", "hedge_stock", shares=500)
    pit.wait("14:00:00")
    pit.ok("TO1", "next_day")
    assert figures(by_class(pit, "MM1")["MM1"]) == (0, 0)
    pit.stock("27.49", "27.51", "27.50")
    assert figures(by_class(pit, "MM1", "2.80")["MM1"]) == (250 - 300, 0)


def test_loading_again_replaces_and_each_client_is_an_account(pit):
    pit.stock("26.99", "27.01", "27.00")
    pit.away("CBOE", "2.20", "2.40", series=PUT)
    options = [{"series": X, "qty": 4, "price": "2.00", "client": "FUND"}, {"series": PUT, "qty": -2}]
    for _ in range(2):
        pit.ok("FB1", "load_positions", options=options, stock=[{"class": "XYZ", "qty": 30, "price": "26.00"}])
    rows = by_class(pit, "FB1")
    assert {name: figures(row) for name, row in rows.items()} == {"FB1 firm": (30 - 40, -70), "FUND (FB1)": (200, 200)}
    assert rows["FUND (FB1)"].hedge is None
    assert by_class(pit, "FB2") == {}


def test_no_hedge_without_a_stock_quote_or_in_a_halt(pit):
    assert "no quote" in pit.do("MM1", "hedge_stock", shares=100).refusal["reason"]
    pit.stock("26.99", "27.01", "27.00")
    pit.ok("TO1", "halt", reason="News", second="TO2")
    assert "halted" in pit.do("MM1", "hedge_stock", shares=100).refusal["reason"]


def test_moves_before_and_after_a_proposed_trade(pit):
    sell_ten(pit)
    row, stock = values_now(pit.state)(X), parse_price("27.00")
    found = what_if(Portfolio(((row, -10),)), proposal(row, 10, row.value + 500), stock)
    assert found.before.grid[0.1, 0.05] == -1000 * (value_after(row, Move(stock=0.1, vol=0.05)) - row.value)
    assert found.before.at_expiry[0][1] == 1000 * row.value  # the calls expire worthless
    assert set(found.after.grid.values()) == {-50 * DOLLAR}  # flat, at a cost of 0.05
