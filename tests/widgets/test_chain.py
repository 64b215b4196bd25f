from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from terminal.model.series import terms
from tests.support import FAR, X
from widgets.parts import flash

JUNE = "XYZ 2006-06-17 C 25"


def shade(grid, label):
    return next(column for column in grid.columns if column.label == label).shade(grid.rows[0])


def test_the_chain_has_last_volume_and_only_my_orders(new_screen):
    screen = new_screen(size=(1920, 1080))
    screen.order("S1", "sell", 30, "2.30", "firm")
    screen.order("B1", "buy", 50, "2.30", by="FB1")
    screen.order("B2", "buy", 7, "2.00", by="FB2")
    legs = [{"series": X, "side": "sell"}, {"series": FAR, "side": "buy", "ratio": 2}]
    screen.ok("FB1", "spread_order", id="SO1", qty=5, legs=legs, account="customer")
    near, far = screen.panel("chain").grid.texts()
    assert [near[f"CALLS {title}"] for title in ("Last", "Vol", "Mine")] == ["2.30", "30", "B20 S5"]
    assert (far["CALLS Mine"], near["PUTS Mine"]) == ("B10", "")


def test_a_maker_sees_its_quote_and_a_price_flashes_for_a_moment(new_screen, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(flash, "monotonic", lambda: now[0])
    screen = new_screen("maker")
    screen.quote(screen.seat.member, "2.00", "2.40")
    grid = screen.panel("chain").grid
    now[0] += 1
    screen.order("S1", "sell", 5, "2.30")
    assert grid.texts()[0]["CALLS Mine"] == "2.00–2.40"
    assert (shade(grid, "CALLS Bid"), shade(grid, "CALLS Ask")) == ("accent", "sell")
    now[0] += 1
    screen.settle()
    assert shade(grid, "CALLS Ask") is None


def test_all_months_are_shown_at_once(new_screen):
    screen = new_screen(series=[X, FAR, JUNE])
    chain = screen.panel("chain")
    screen.tap(chain.months)
    assert [row.expiry.month for row in chain.grid.rows] == [3, 3, 6]
    screen.tap_row(chain.grid, 2, 0)
    assert (screen.seat.series, chain.expiry.value()) == (JUNE, terms(JUNE).expiry)


def test_the_ticker_gives_the_change_since_the_close_and_labels_an_inverted_quote(new_screen):
    screen = new_screen(series=[X, "ACME 2006-03-18 C 60"], size=(1920, 1080))
    ticker = screen.window.header.ticker
    screen.stock("27.00", "27.02", "27.00")
    screen.stock("27.30", "27.32", "27.31")
    assert "XYZ 27.31 +0.31" in ticker.accessibleDescription()
    screen.skip(7 * 3600)
    screen.ok("TO1", "next_day")
    screen.stock("27.18", "27.20", "27.19")
    assert "XYZ 27.19 −0.12" in ticker.accessibleDescription()
    screen.stock("27.25", "27.20", "27.19")
    assert "XYZ 27.19 inverted" in ticker.accessibleDescription()
    QTest.mouseClick(ticker, Qt.MouseButton.LeftButton, pos=ticker.places["ACME"][0].center())
    assert screen.seat.root == "ACME"
