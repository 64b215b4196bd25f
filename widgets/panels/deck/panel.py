"""The deck, under a line that tells of any outage."""

from terminal.views.broker import outages
from terminal.views.broker.deck_lines import DeckLine, deck_lines, waiting
from terminal.views.broker.ticket import NewOrder
from widgets.panels.deck.importing import ImportPage
from widgets.panels.deck.orders import DeckCards, DeckGrid
from widgets.parts.basics import Button, Label, Note, across
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Look

_HOMES: Homes = {"broker": ("deck", 10)}


class DeckPanel(Panel):
    name, title, homes, roles = "deck", "Deck", _HOMES, ("broker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.outage, self.summary = Note(tone="warn"), Label(tone="dim")
        self.grid = DeckCards(seat) if Look.handheld else DeckGrid(seat)
        self.new = Button("New order", lambda: seat.show("order", NewOrder()), primary=True)
        self.paper = Button("Enter paper tickets", lambda: seat.show("paper"), tone="warn")
        self.importing = Button("Import…", lambda: seat.show("import"))
        self.clients = Button("Clients…", lambda: seat.show("client_fills", seat.in_hand))
        self.typed = Button("Type…", seat.typing.emit)
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.outage)
        self.body.addWidget(
            across(self.summary, self.paper, self.clients, self.importing, self.typed, self.new, stretch=self.summary)
        )
        self.grid.activated.connect(lambda line: seat.show("order", line.id))
        (self.grid.tapped if Look.handheld else self.grid.picked).connect(self._picked)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(waiting, seat.member)

    def take(self, subject: object) -> None:
        """An order's id."""
        self.seat.show("order", subject)

    def _picked(self, line: DeckLine) -> None:
        """The arrow keys go on down the deck. Enter moves the keyboard to the order."""
        self.seat.show("order", line.id)
        if not Look.handheld:
            self.grid.setFocus()

    def refresh(self) -> None:
        seat = self.seat
        status, lines = seat.read(outages.status), seat.read(deck_lines, seat.member)
        self.outage.say(f"▲ {status.text}" if status.down else "")
        self.paper.setVisible(status.paper_due)
        self.typed.setVisible(Look.handheld and not status.paper_due)  # there is no room for both
        was = self.grid.current
        if Look.handheld and was and not was.finished and any(line.id == was.id and line.finished for line in lines):
            self.grid.choose(None)  # or the deck would scroll after it, down among the finished orders
        self.grid.show_lines(lines)
        if not Look.handheld:
            self.grid.choose(seat.in_hand or None)
        working = [line for line in lines if not line.finished]
        self.summary.say(f"{len(working):,} working, {sum(line.marketable for line in working):,} marketable")


class ImportPanel(Panel):
    name, title, roles = "import", "Import orders", ("broker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.page = ImportPage(seat)
        self.body.addWidget(self.page)
