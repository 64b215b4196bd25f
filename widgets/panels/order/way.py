"""What the ways to work an order share. Each works the order in hand or, with none, the one on the ticket."""

from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer
from PySide6.QtWidgets import QLineEdit

from terminal.model.base import Rejected
from terminal.model.market import Side
from terminal.model.series import Series
from terminal.views.broker.deck_lines import DeckLine, deck_line
from terminal.views.broker.ticket import OrderTerms
from terminal.views.crowd.spread_rows import Legs
from widgets.panels.order.form import F, TicketForm
from widgets.panels.order.ticket import Ticket
from widgets.parts.basics import Button, Note
from widgets.parts.fields import FieldError
from widgets.parts.form import C
from widgets.parts.panel import Page
from widgets.seat import Seat

REPEAT_MS = 2000  # after a trade, for which another tap on the same button is taken for a slip
_REPEATED = "▲ Not sent again. To trade more, read the button and tap it."


class WayForm(TicketForm):
    """A fault in a new order's terms shows on the ticket, under its field.

    After a trade it fills itself in for the rest of the order, so a second Enter or a hasty second tap sends nothing.
    """

    def __init__(self, seat: Seat, ticket: Ticket) -> None:
        super().__init__(seat)
        self._ticket = ticket
        self._building: object = None
        self._traded_by: tuple[object, int] | None = None  # what built the last trade, and the touches until then
        self._since_trade = QElapsedTimer()
        self.repeated = Note(tone="warn")
        self.put_last(self.repeated)

    def _put_fault(self, note: Note) -> None:
        """Below the buttons, which must not move under a finger."""
        self.put_last(note)

    def _would_repeat(self, build: object) -> bool:
        return self._traded_by == (build, self.hold.touches + self._ticket.hold.touches)

    def enter(self, button: Button) -> None:
        if self._would_repeat(self._builds.get(button)) and button in self.commands():
            self.repeated.say(_REPEATED)
        else:
            super().enter(button)

    def submit(
        self, build: Callable[[], C], done: Callable[[C], str | None] | None = None, *, final: bool = True
    ) -> None:
        if self._would_repeat(build) and self._since_trade.elapsed() < REPEAT_MS:
            self.repeated.say(_REPEATED)
            return
        if not self._sending:
            self._building = build
        super().submit(build, done, final=final)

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
        elif self.seat.traded:
            self._traded_by = (self._building, self.hold.touches + self._ticket.hold.touches)
            self._since_trade.start()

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
        self._traded_by = None
        self.repeated.say("")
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
