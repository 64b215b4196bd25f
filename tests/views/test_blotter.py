from terminal.model.price import money_text, price_text
from terminal.views.book import blotter
from terminal.views.broker import positions
from tests.floor.linkage.test_trade_throughs import claim, markets, trade


def listed(pit, member="FB1"):
    day = pit.day()
    return [
        (
            each.name,
            each.side,
            each.qty,
            price_text(each.price),
            blotter.contra(day, each, member),
            blotter.fill_status(day, each),
        )
        for each in blotter.fills_of(day, member)
    ]


def test_a_satisfied_trade_through_reaches_the_fills_the_average_and_the_premium(pit):
    trade(markets(pit))
    claim(pit)
    pit.ok("FB1", "satisfy", trade="T1")
    pit.ok("FEED", "satisfaction_reject", id="S1", qty=20)
    assert listed(pit) == [
        ("S1", "buy", 30, "2.90", "CBOE", "Satisfaction, 20 rejected"),
        ("O1", "buy", 100, "3.00", "MM1", "Pending; gets 2.90"),
    ]
    day = pit.day()
    assert price_text(blotter.orders_of(day, "FB1")[0].average) == "2.90"
    accounts = positions.accounts(day, "FB1")
    assert [
        (str(row.holder), row.net, money_text(-row.cash)) for row in positions.positions_of(day, "FB1", accounts)
    ] == [
        ("FB1 customers", 100, "$29,000.00"),
        ("FB1 firm", 30, "$9,700.00"),
    ]
    assert [fill.qty for _, fill in positions.fills_by_account(day, "FB1", accounts)] == [30, 100]


def test_every_fill_that_an_order_counts_is_listed(pit):
    pit.quote("MM1", "2.00", "2.20", 30)
    pit.away("CBOE", "2.00", "2.25")
    pit.order("R1", "buy", 100, "2.25", tif="gtc")
    earlier = [("R1", "buy", 30, "2.20", "undisclosed", "Confirmed")]
    assert (listed(pit), listed(pit, "OF1"), listed(pit, "FB2")) == (earlier, earlier, [])
    day = pit.day()
    assert blotter.explain_fill(day, blotter.fills_of(day, "FB1")[0], "FB1").startswith("It traded before")
    pit.wait("13:05:00")
    pit.ok("TO1", "next_day")
    assert (listed(pit), listed(pit, "OF1"), listed(pit, "MM1")) == (earlier, earlier, [])
