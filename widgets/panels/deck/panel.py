"""The deck's pages, under a line that tells of any outage."""

from terminal.views.broker import deck
from terminal.views.records import OrderRecord
from widgets.panels.deck.entry import EntryPage
from widgets.panels.deck.importing import ImportPage
from widgets.panels.deck.orders import OrdersPage
from widgets.panels.deck.paper import PaperPage
from widgets.parts.basics import Note
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("work", 20)}


class DeckPanel(Panel):
    name, title, homes, roles = "deck", "Deck", _HOMES, ("broker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.outage = Note(tone="warn")
        self.body.addWidget(self.outage)
        self.orders, self.entry = OrdersPage(seat), EntryPage(seat)
        self.paper, self.importing = PaperPage(seat), ImportPage(seat)
        self.tabs = self.add_tabs(
            {"Orders": self.orders, "New order": self.entry, "Paper": self.paper, "Import": self.importing}
        )
        self.entry.entered.connect(self.take)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return deck.waiting(seat.day, seat.member)

    def take(self, subject: object) -> None:
        if isinstance(subject, OrderRecord):
            self.tabs.setCurrentWidget(self.orders)
            self.orders.open(subject.id)

    def refresh(self) -> None:
        day = self.seat.day
        self.outage.say(f"▲ {deck.outage_text(day)}" if day[deck.Outages].current else "")
        due = day[deck.Outages].today and not day[deck.Outages].current
        self.tabs.setTabText(self.tabs.indexOf(self.paper), "Paper: enter as-of" if due else "Paper")
