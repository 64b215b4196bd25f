"""The order in hand, or else the ticket for a new one; its market; and the chosen way to work it."""

from typing import TypeVar, cast

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from terminal.model.broker.deck import Represent
from terminal.model.clock import span_text
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import price_text
from terminal.views.broker.deck_lines import DeckLine, deck_line, notes
from terminal.views.broker.ticket import MarketRow, NewOrder, Way, market
from terminal.views.crowd.sizequote_rows import being_worked
from terminal.views.crowd.spreads import legs_short
from widgets.panels.order.book import AwayPage, BookPage, CabinetPage
from widgets.panels.order.cross import CrossPage
from widgets.panels.order.crowd import CrowdPage
from widgets.panels.order.manage import ManagePage
from widgets.panels.order.market import MarketLine
from widgets.panels.order.sizequote import SizeQuotePage
from widgets.panels.order.spread import SpreadCrossPage, SpreadPage
from widgets.panels.order.ticket import Ticket
from widgets.panels.order.way import WayPage
from widgets.parts.basics import Button, Label, Note, across, down
from widgets.parts.choices import Choice
from widgets.parts.flow import Flow
from widgets.parts.form import Form
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Look

W = TypeVar("W", bound=WayPage)

_HOMES: Homes = {"broker": ("work", 5), "maker": ("work", 40)}
_TITLES: dict[Way, str] = {
    "crowd": "Crowd",
    "sizequote": "SizeQuote",
    "cross": "Cross",
    "book": "Book",
    "away": "Away",
    "cab": "Cab",
    "manage": "Manage",
}
_PAGES: dict[Way, type[WayPage]] = {
    "crowd": CrowdPage,
    "sizequote": SizeQuotePage,
    "cross": CrossPage,
    "book": BookPage,
    "away": AwayPage,
    "cab": CabinetPage,
    "manage": ManagePage,
}
_SPREAD_PAGES: dict[Way, type[WayPage]] = {
    "crowd": SpreadPage,
    "cross": SpreadCrossPage,
    "book": BookPage,
    "manage": ManagePage,
}
_MAKERS: tuple[Way, ...] = ("crowd", "book", "cab")
_HELD_ONLY: tuple[Way, ...] = ("away", "manage")


class OrderPanel(Panel):
    name, title, homes, roles = "order", "Order", _HOMES, ("broker", "maker")

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        broker = seat.role == "broker"
        self._id = ""
        self._had: set[str] = set()
        self._pages: dict[type[WayPage], WayPage] = {}
        self.ticket = Ticket(seat)
        self.headline = Label(scale="heading" if Look.handheld else "large")
        self.details, self.legs, self.warning = Label(tone="dim"), Note(tone="dim"), Note(tone="warn")
        self.aside = Note()
        self._filled_for: tuple[object, ...] = ()
        self.market = MarketLine(seat)
        self.ways = Choice({way: title for way, title in _TITLES.items() if broker or way in _MAKERS})
        self.steps = Form(seat)
        self.represent = self.steps.action("Represent", self._representation, lambda _: "")
        self.new = Button("New" if Look.handheld else "New order", lambda: self.take(NewOrder()))
        self.steps.put(self.new)
        self._lay_out()
        self.ways.edited.connect(self._way_chosen)
        self.ticket.taken.connect(self._keyed)
        self.ticket.reshaped.connect(seat.redraw_soon)
        if not broker:
            self.ways.set("book")
            for field in self.ticket.fields.values():
                field.entered.disconnect()
                field.entered.connect(lambda: self.page.send.click())

    def _lay_out(self) -> None:
        """A handheld on its side has the order and its market on the left, and the action on the right."""
        clear = self.ticket.hold  # beside the title, so that its coming moves nothing
        if Look.handheld:
            for button in (*self.ways.buttons.values(), self.represent, self.new):
                button.setProperty("tight", True)
            self._held = down(self.headline, self.details)
            self._keying: QWidget = self.ticket
            below: tuple[QWidget, ...] = (self.ways, Flow(self.steps, clear), self.aside)
        else:
            self._held = down(across(self.headline, self.steps, stretch=self.headline), self.details)
            title = Label("New order", "dim", scale="large")
            title.setMinimumHeight(Look.target)
            self._keying = down(across(title, clear, stretch=title), self.ticket)
            below = (self.ways,)
        self._order = down(self._held, self._keying, self.market, self.legs, *below)
        cast(QVBoxLayout, self._order.layout()).addStretch(1)
        self._action = down(self.warning)
        self._action.setSizePolicy(
            QSizePolicy.Policy.Ignored if Look.handheld else QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding
        )
        self._halves = QBoxLayout(QBoxLayout.Direction.TopToBottom)
        self._halves.addWidget(self._order)
        self._halves.addWidget(self._action, 1)
        self.body.addLayout(self._halves)

    def _turn(self) -> None:
        window = self.window()
        wide = Look.handheld and window.width() > window.height()
        self._halves.setDirection(QBoxLayout.Direction.LeftToRight if wide else QBoxLayout.Direction.TopToBottom)
        if wide:
            self._order.setFixedWidth(Look.text * (16 if self._id else 26))
        else:
            self._order.setMinimumWidth(0)
            self._order.setMaximumWidth(window.maximumWidth())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._turn()

    @property
    def held(self) -> DeckLine | None:
        return self.seat.read(deck_line, self.seat.member, self._id) if self._id else None

    def _offered(self) -> dict[Way, type[WayPage]]:
        held = self.held
        if held:
            return _SPREAD_PAGES if held.terms.legs else _PAGES
        if self.ticket.is_spread:
            return {"crowd": SpreadPage}
        return {way: page for way, page in _PAGES.items() if way not in _HELD_ONLY}

    @property
    def page(self) -> WayPage:
        """The chosen way's. Each is built when it is first wanted."""
        offered = self._offered()
        if self.ways.value() not in offered:
            self.ways.set("crowd")
        kind = offered[self.ways.value()]
        if (page := self._pages.get(kind)) is None:
            page = self._pages[kind] = kind(self.seat, self.ticket)
            page.work(self._id)
            page.hide()
            cast(QVBoxLayout, self._action.layout()).addWidget(page, 1)
        return page

    def _way_chosen(self) -> None:
        """Another way may have traded some of the order since this one was filled in."""
        if self._id and not self.page.form.hold.active:
            self.page.fill_in()
        self.seat.redraw()

    def _representation(self) -> Represent:
        return Represent(by=self.seat.member, id=self._id)

    def _keyed(self, id: str) -> None:
        """The way that keyed it goes on with it."""
        self._hold(id)
        self.seat.redraw()

    def _hold(self, id: str) -> None:
        self._id = self.seat.in_hand = id
        self._had.add(id)
        self.steps.clear_faults()
        for page in self._pages.values():
            page.work(id)
        self._turn()

    def take(self, subject: object) -> None:
        """An order's id, that with the way to open, or a `NewOrder`."""
        if isinstance(subject, tuple):
            self.take(subject[0])
            self.ways.set(subject[1])
        elif isinstance(subject, NewOrder):
            self._had.update(self.seat.read(being_worked, self.seat.member))
            if self._id:
                self._hold("")
            self.ticket.start(subject)
            self.ways.set(subject.way if subject.way in self.ways.buttons else self.ways.value())
        elif isinstance(subject, str) and (line := self.seat.read(deck_line, self.seat.member, subject)):
            if subject != self._id:
                self._hold(subject)
                self.ways.set(line.way)
            self.seat.select(line.terms.series)
        self.seat.redraw()
        if isinstance(subject, NewOrder) and not Look.handheld:
            self.ticket.qty.setFocus()

    def _show_held(self, line: DeckLine) -> None:
        terms, told = line.terms, self.seat.read(notes, line.id)
        self.headline.say(line.headline, terms.side)
        done = f"done {line.done:,} at {price_text(line.average)}" if line.average is not None else "done 0"
        age = "" if line.finished else span_text(self.seat.now - line.received)
        whose = f"{terms.client or ACCOUNT_TITLES[terms.account]}, to {'roll' if line.roll else terms.position}"
        if Look.handheld:
            facts = [line.status, whose, line.instructions, done * bool(line.done)]
        else:
            account = ACCOUNT_TITLES[terms.account] if terms.client else ""
            give_up = f"give-up {terms.give_up or 'not given'}" + f", CMTA {terms.cmta}" * bool(terms.cmta)
            facts = [line.status, line.id, account, whose, give_up, line.instructions]
        self.details.say(" · ".join(filter(None, facts)), "bad" if line.late or line.stage == "owed" else "dim")
        self.market.progress.say(" · ".join(filter(None, (done.capitalize(), age))))
        self.represent.setEnabled(line.free)
        self.warning.say("\n".join(map(str, filter(None, (told.clock, *told.cautions)))))
        self.market.show_market(self.seat.read(market, terms.series, terms.legs), terms.series, terms.legs)
        self.legs.say(legs_short(terms.legs) + (f", tied to {terms.stock}" if terms.stock else ""))

    def _show_ticket(self) -> None:
        self.ticket.refresh()
        self.warning.say("")
        self.market.progress.say("")
        try:
            series, _, legs = self.ticket.subject()
        except ValueError as error:
            self.market.show_market(MarketRow(), "", ())
            self.legs.say(str(error) if self.ticket.is_spread else "", "warn")
        else:
            self.market.show_market(self.seat.read(market, series, legs), series, legs)
            self.legs.say(legs_short(legs), "dim")

    def _resume(self) -> None:
        """An idle ticket gives way to a SizeQuote that is waiting on this broker, as after a restart."""
        waiting = (id for id in self.seat.read(being_worked, self.seat.member) if id not in self._had)
        if not (self._id or self.ticket.hold.active) and (id := next(waiting, "")):
            self._hold(id)
            self.ways.set("sizequote")

    def refresh(self) -> None:
        self._resume()
        held = self.held
        if self._id and held is None:  # yesterday's
            self._hold("")
        self._held.setVisible(held is not None)
        self.steps.setVisible(held is not None)
        self._keying.setVisible(held is None)
        if held:
            self.ticket.hold.hide()
            self._show_held(held)
        else:
            self._show_ticket()
        offered, page = self._offered(), self.page
        for way, button in self.ways.buttons.items():
            button.setEnabled(way in offered)
        for other in self._pages.values():
            if other is not page:
                other.hide()
        page.show()
        self._follow_changes(held, page)
        sideways = Look.handheld and self._halves.direction() == QBoxLayout.Direction.LeftToRight
        if sideways and held:
            page.refresh()
        self.aside.say(page.aside() if sideways and held else "")

    def _follow_changes(self, held: DeckLine | None, page: WayPage) -> None:
        """A fill from elsewhere, or a replace, changes the terms filled in, unless the broker has keyed any."""
        was, self._filled_for = self._filled_for, (held.id, held.terms.qty, held.limit) if held else ()
        if was[:1] == self._filled_for[:1] and was != self._filled_for and not page.form.hold.active:
            page.fill_in()
