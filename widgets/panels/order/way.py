"""What the ways to work an order share. Each works the order in hand or, with none, the one on the ticket."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from terminal.model.base import Rejected
from terminal.model.market import Side
from terminal.model.series import Series
from terminal.views.broker.deck_lines import DeckLine, deck_line
from terminal.views.broker.ticket import OrderTerms
from terminal.views.crowd.spread_rows import Legs
from widgets.panels.order.form import F, TicketForm
from widgets.panels.order.ticket import Ticket
from widgets.parts.basics import Button
from widgets.parts.fields import FieldError
from widgets.parts.panel import Page
from widgets.seat import Seat


class WayForm(TicketForm):
    """A fault in a new order's terms shows on the ticket, under its field."""

    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat)
        self._ticket = ticket

    def add(self, name: str, label: str, field: F, *, grows: bool = False) -> F:
        """Voices and the like are for the ticket's series, so touching them holds it."""
        field.touched.connect(lambda: self._ticket.hold.take() if self._ticket.isVisible() else None)
        return super().add(name, label, field, grows=grows)

    def _lines(self) -> list[QLineEdit]:
        return [*super()._lines(), *self._ticket._lines()]

    def _answered(self, finish: Callable[[], str | None], refusal: Rejected | None) -> None:
        """The next order may be on the ticket already, and goes on holding its series."""
        series = self._ticket.hold.current_series()
        keying = any(line.isModified() for line in self._ticket._lines())
        super()._answered(finish, refusal)
        if keying:
            self._ticket.hold.take(self._ticket.qty, series=series)

    def show_error(self, error: ValueError) -> None:
        if isinstance(error, FieldError) and error.field in self._ticket.fields.values():
            self._ticket.show_error(error)
        else:
            super().show_error(error)

    def fault(self, name: str, text: str) -> None:
        own, keyed = self.fields.get(name), self._ticket.fields.get(name)
        if keyed and keyed.isVisible() and not (own and own.isVisible()):
            self._ticket.fault(name, text)
        else:
            super().fault(name, text)

    def faults(self) -> dict[str, str]:
        return self._ticket.faults() | super().faults()

    def clear_faults(self) -> None:
        self._ticket.clear_faults()
        super().clear_faults()


class WayPage(Page):
    send: Button  # what Enter on a maker's ticket presses

    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat)
        self.ticket = ticket
        self.id = ""
        self.form = WayForm(seat, ticket)

    @property
    def held(self) -> DeckLine | None:
        return self.seat.read(deck_line, self.seat.member, self.id) if self.id else None

    def required(self) -> DeckLine:
        if (held := self.held) is None:
            raise ValueError("Take an order in hand first")
        return held

    def terms(self) -> OrderTerms:
        if not self.id:
            return self.ticket.terms()
        if not (terms := self.required().terms).qty:
            raise ValueError(f"Nothing is left of {self.id}")
        return terms

    def subject(self) -> tuple[Series, Side, Legs]:
        if not self.id:
            return self.ticket.subject()
        terms = self.required().terms
        return terms.series, terms.side, terms.legs

    def work(self, id: str) -> None:
        """Nothing that was keyed for one order carries over to another."""
        self.id = id
        self.form.hold.clear()
        self.fill_in()

    def aside(self) -> str:
        """What a handheld on its side shows under the order, where the page itself has no more room."""
        return ""

    def fill_in(self) -> None:
        """Set the fields from the order."""
