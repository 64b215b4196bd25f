from tests.formats.test_positions import SAMPLE
from tests.support import X
from tests.widgets.test_quote_sheet import market


def test_a_maker_loads_positions_tries_a_trade_and_hedges(new_screen):
    screen = new_screen("maker")
    screen.seat.select(X)
    market(screen)
    panel = screen.panel("positions")
    screen.tap(panel.view.buttons["held"])
    screen.tap(panel.loading.choose)
    screen.choose_file(SAMPLE)
    screen.until(panel.loading.load.isVisible)
    assert "3 option and 1 stock positions, priced from its column 'Prev close'" in panel.loading.found.text()
    screen.tap(panel.loading.load)
    assert [row["Net"] for row in panel.held.texts()] == ["-3,200", "+40", "-12", "-1,500"]
    assert panel.held.texts()[0]["Profit"] == "+$320"

    screen.tap(panel.view.buttons["what_if"])
    page = panel.what_if
    screen.type(page.qty, "1000")
    screen.tap(page.kind.buttons["stock"])
    screen.until(
        lambda: (
            page.result and page.result.after and page.result.after.grid[0.0, 0.1] == page.result.before.grid[0.0, 0.1]
        )
    )
    assert page.result.after.grid[0.1, 0.0] - page.result.before.grid[0.1, 0.0] == 27_000_000
    assert [trace.name for trace in page.plot.traces] == ["Today", "With the trade", "On 18 Mar, with the trade"]

    screen.tap(panel.view.buttons["classes"])
    assert panel.summary.hedge.text().startswith("Hedge: sell")
    screen.tap(panel.summary.hedge)
    assert panel.summary.grid.texts()[0]["Delta"] == "0"
