"""The selected series' market and trades through the day, or its underlying."""

from terminal.views.book import history
from widgets.parts.choices import Choice
from widgets.parts.panel import Homes, Panel
from widgets.parts.plot import Plot, Trace, over_time
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("market", 40), "maker": ("market", 40), "official": ("market", 30)}


class ChartPanel(Panel):
    name, title, homes = "chart", "Chart", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.subject = Choice({"underlying": "Underlying", "series": "This series"})
        self.plot = Plot("Price chart")
        self.subject.edited.connect(self.refresh)
        self.body.addWidget(self.subject)
        self.body.addWidget(self.plot)

    def refresh(self) -> None:
        seat = self.seat
        if self.subject.value() == "underlying":
            traces = [Trace(self.seat.root, over_time(seat.read(history.stock_prices, seat.root), seat.now), "accent")]
        else:
            quotes = seat.read(history.markets, seat.series)
            sales = seat.read(history.sales, seat.series)
            traces = [
                Trace("Ask", over_time([(point.at, point.ask) for point in quotes], seat.now), "sell"),
                Trace("Bid", over_time([(point.at, point.bid) for point in quotes], seat.now), "buy"),
                Trace("Trades", over_time(sales), "plain", "o"),
            ]
        self.plot.draw(traces, seat.now)
