"""The Quote widths panel."""

from terminal.views.book.widths import widths_are_shown
from widgets.panels.widths.calls import CallsPage
from widgets.panels.widths.heat import HeatPage
from widgets.panels.widths.makers import MakersPage
from widgets.panels.widths.quotes import QuotesPage
from widgets.panels.widths.trend import TrendPage
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("work", 80), "maker": ("work", 10)}


class WidthsPanel(Panel):
    name, title, homes = "widths", "Widths", _HOMES

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return seat.read(widths_are_shown)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.quotes, self.heat, self.trend = QuotesPage(seat), HeatPage(seat), TrendPage(seat)
        self.makers, self.calls = MakersPage(seat), CallsPage(seat)
        self.tabs = self.add_tabs(
            {
                "Now": self.quotes,
                "Heat map": self.heat,
                "Over time": self.trend,
                "Makers": self.makers,
                "Calls": self.calls,
            }
        )
