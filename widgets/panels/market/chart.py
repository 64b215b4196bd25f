"""The selected series' market and trades through the day, or its underlying."""

from terminal.views.book.history import History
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
        day, series, history = self.seat.day, self.seat.series, self.seat.day[History]
        if self.subject.value() == "underlying":
            traces = [Trace(self.seat.root, over_time(history.underlying(self.seat.root), day.now), "accent")]
        else:
            quotes, trades = history.market(series), day.trades.from_date(day.date, series)
            sales = [(each.event.at, each.price) for each in trades if each.is_sale]
            traces = [
                Trace("Ask", over_time([(point.at, point.ask) for point in quotes], day.now), "sell"),
                Trace("Bid", over_time([(point.at, point.bid) for point in quotes], day.now), "buy"),
                Trace("Trades", over_time(sales), "plain", "o"),
            ]
        self.plot.draw(traces, day.now)
