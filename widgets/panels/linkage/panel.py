"""The Linkage panel. Each tab shows how many things on it need the user."""

from PySide6.QtGui import QShowEvent

from terminal.views.linkage import orders as linkage
from terminal.views.linkage import trade_throughs, unreliable
from widgets.panels.linkage.conduct import ConductPage
from widgets.panels.linkage.orders import OrdersPage
from widgets.panels.linkage.trade_throughs import TradeThroughsPage
from widgets.panels.linkage.unreliable import UnreliablePage
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("work", 50), "maker": ("work", 50), "official": ("work", 45)}
_TITLES = ("Orders", "Trade-throughs", "Unreliable", "Conduct")


def _counts(seat: Seat) -> tuple[int, int, int]:
    return (
        seat.read(linkage.orders_waiting, seat.member),
        seat.read(trade_throughs.waiting, seat.member),
        seat.read(unreliable.steps_waiting, seat.member),
    )


class LinkagePanel(Panel):
    name, title, homes = "linkage", "Linkage", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.orders, self.throughs = OrdersPage(seat), TradeThroughsPage(seat)
        self.unreliable, self.conduct = UnreliablePage(seat), ConductPage(seat)
        pages = (self.orders, self.throughs, self.unreliable, self.conduct)
        self.tabs = self.add_tabs(dict(zip(_TITLES, pages, strict=True)))

    def showEvent(self, event: QShowEvent) -> None:
        """Open on what needs the user."""
        needed = [place for place, count in enumerate(_counts(self.seat)) if count]
        if needed and self.tabs.currentIndex() not in needed:
            self.tabs.setCurrentIndex(needed[0])
        super().showEvent(event)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return sum(_counts(seat))

    def take(self, subject: object) -> None:
        """The id of a trade that went through a market, or of a customer order to send away."""
        if any(case.id == subject for case in self.seat.read(trade_throughs.cases, self.seat.member)):
            self.tabs.setCurrentWidget(self.throughs)
            self.throughs.cases.choose(str(subject))
        elif subject:
            self.tabs.setCurrentWidget(self.orders)
            self.orders.refresh()
            self.orders.customers.choose(str(subject))
            self.orders.orders.choose(str(subject))
        self.seat.redraw()

    def refresh(self) -> None:
        for place, count in enumerate(_counts(self.seat)):
            self.tabs.setTabText(place, f"{_TITLES[place]} ({count})" if count else _TITLES[place])
