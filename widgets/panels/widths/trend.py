"""One maker's width in the selected series through the day, against the limit."""

from terminal.model.series import terms
from terminal.views.book.widths import width_trend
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
        now, series, who = self.seat.now, self.seat.series, self.maker.optional()
        trend = self.seat.read(width_trend, series, who or "")
        named = terms(series).short if series else ""
        missing = f"{who} has not quoted {named} today. Choose another maker or series."
        self.caption.say(f"{who} in {named}" if trend.limit else missing)
        traces = [
            Trace("Screen width", over_time(trend.screen, now), "accent"),
            Trace("Limit in the crowd", over_time(trend.limit, now), "bad", "dashes"),
            Trace("Spoken", over_time(trend.spoken), "warn", "o"),
        ]
        self.plot.draw(traces, now)
