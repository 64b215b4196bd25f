"""One maker's width in the selected series through the day, against the limit."""

from terminal.views.book.history import History
from widgets.parts.basics import Label
from widgets.parts.choices import Choice, members
from widgets.parts.panel import Page
from widgets.parts.plot import Plot, Trace, over_time
from widgets.seat import Seat


class TrendPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.maker = Choice(members(seat, "maker"))
        self.caption, self.plot = Label(tone="dim"), Plot("Width over time")
        self.maker.edited.connect(self.refresh)
        for widget in (self.maker, self.caption, self.plot):
            self.body.addWidget(widget)

    def refresh(self) -> None:
        self.maker.offer(members(self.seat, "maker"))
        day, series, who = self.seat.day, self.seat.series, self.maker.optional()
        points = day[History].widths(series, who or "")
        self.caption.say(
            f"{who} in {series}" if points else f"{who} has not quoted {series} today. Choose another maker or series."
        )
        traces = [
            Trace(
                "Screen width",
                over_time([(each.at, each.width) for each in points if not each.spoken], day.now),
                "accent",
            ),
            Trace(
                "Limit in the crowd", over_time([(each.at, each.limit) for each in points], day.now), "bad", "dashes"
            ),
            Trace("Spoken", over_time([(each.at, each.width) for each in points if each.spoken]), "warn", "o"),
        ]
        self.plot.draw(traces, day.now)
