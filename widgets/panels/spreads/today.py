"""The day's spreads, with the orders that wait for their stock; and other brokers' requests for a net price."""

from terminal.model.crowd.spreads import SpreadRespond, StockLeg, net_of, net_text
from terminal.views.crowd import spread_rows, spreads
from terminal.views.crowd.spread_rows import AgreedRow, RequestRow
from widgets.parts import columns
from widgets.parts.basics import Note, countdown
from widgets.parts.choices import Choice
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[str, Tone] = {"Printed": "good", "Released": "dim", "Held": "warn", "Bound": "warn", "Corrected": "bad"}


def _with(spread: AgreedRow) -> str:
    others = len(spread.agreed.takers) - 1
    return spread.agreed.contra + (f" +{others}" if others else "")


class TodayPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[AgreedRow] = Grid(
            "Today's spreads",
            [
                columns.clock("Agreed", lambda row: row.agreed.at),
                Column("Order", lambda row: row.agreed.id),
                Column("Status", self._status, tone=lambda row: _TONES[row.standing]),
                columns.count("Times", lambda row: row.agreed.qty),
                Column("Net", lambda row: net_of(row.agreed.legs), net_text, numeric=True),
                Column("With", _with),
                Column("Legs", lambda row: spreads.legs_short(row.agreed.legs), stretch=True),
            ],
            lambda row: row.agreed.id,
            empty="Spreads appear here once they are agreed.",
        )
        self.detail = Note()
        form = self.form = Form(seat)
        self.price = form.add("price", "Stock or future done at", PriceField())
        self.done = form.action("It is done", lambda: self._report(done=True), self._reported, primary=True)
        self.failed = form.action("It failed: release", lambda: self._report(done=False), self._reported, tone="bad")
        self.grid.picked.connect(self._picked)
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    def _status(self, row: AgreedRow) -> str:
        return f"{row.standing} {countdown(row.due, self.seat.now)}".strip()

    def _rows(self) -> list[AgreedRow]:
        return self.seat.read(spread_rows.agreed_rows, self.seat.member)

    def _picked(self, row: AgreedRow) -> None:
        self.price.set(row.agreed.stock.price if row.agreed.stock else None)
        self.refresh()

    def _report(self, *, done: bool) -> StockLeg:
        id = self.grid.required("a held order").agreed.id
        return StockLeg(by=self.seat.member, id=id, price=self.price.value() if done else None)

    def _reported(self, sent: StockLeg) -> str:
        standing = next(row.standing for row in self._rows() if row.agreed.id == sent.id).lower()
        return (
            f"{sent.id} binds everyone, and prints when the halt is lifted"
            if standing == "bound"
            else f"{sent.id} was {standing}"
        )

    def open(self, id: str) -> None:
        self.refresh()
        self.grid.choose(id)
        if self.grid.current:
            self._picked(self.grid.current)

    def refresh(self) -> None:
        self.grid.set_rows(self._rows())
        row = self.grid.current
        self.detail.say(row.story if row else "")
        held = bool(row and row.may_report)
        self.form.show_field("price", held)
        for button in (self.done, self.failed):
            button.setVisible(held)


class AnswerPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[RequestRow] = Grid(
            "Requests for a net price",
            [
                columns.clock("Asked", lambda row: row.at),
                Column("Broker", lambda row: row.broker),
                columns.count("Times", lambda row: row.left),
                Column("Best", lambda row: row.best, net_text),
                Column("The broker's legs", lambda row: spreads.legs_short(row.legs), stretch=True),
            ],
            lambda row: row.id,
            empty="Another broker's request for a net price appears here.",
        )
        self.detail = Note(tone="dim")
        form = self.form = Form(seat)
        self.net = form.add("net", "Net", PriceField())
        self.way = form.add("way", "For the broker's order", Choice({1: "Debit", -1: "Credit"}))
        self.qty = form.add("qty", "Times", NumberField())
        self.send = form.action("Answer", self._answer, lambda sent: f"You said {net_text(sent.net)}", primary=True)
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    def _answer(self) -> SpreadRespond:
        id, net = self.grid.required("a request").id, self.net.value() * self.way.value()
        return SpreadRespond(by=self.seat.member, id=id, net=net, qty=self.qty.value())

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(spread_rows.requests, self.seat.member))
        legs = self.grid.current.legs if self.grid.current else ()
        self.detail.say(f"{spreads.legs_short(legs)}. {self.seat.read(spreads.market_text, legs)}" if legs else "")
