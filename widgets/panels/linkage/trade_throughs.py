"""Trade-throughs and their Satisfaction Orders. Only the form for the next step is shown."""

from functools import partial
from typing import Any

from PySide6.QtGui import QResizeEvent

from terminal.model.base import Command
from terminal.model.linkage.satisfaction import (
    AwayOpening,
    CiteException,
    CorrectPrice,
    NotifyLoss,
    RejectFill,
    RuleOnLoss,
    Satisfy,
    SendSatisfaction,
)
from terminal.model.linkage.trade_throughs import Ground
from terminal.model.price import money_text, price_text
from terminal.views.linkage import trade_throughs
from terminal.views.linkage.trade_throughs import Case, ClaimRow, Task
from widgets.panels.linkage.status import fit, status_columns
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.choices import Check, Pick
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look

_TASKS: tuple[Task, ...] = ("answer", "claim", "spare", "loss", "rule", "opening")


class TradeThroughsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.cases: Grid[Case] = Grid(
            "Trade-throughs",
            [
                columns.clock("Time", lambda row: row.event.at),
                Column("Trade", lambda row: row.id),
                Column("By", lambda row: row.by),
                columns.series(lambda row: row.event.series),
                columns.count("Qty", lambda row: row.event.qty),
                columns.price("Price", lambda row: row.event.price),
                *status_columns(seat),
            ],
            lambda row: row.id,
            empty="A trade through an away market, or through our booked customers, appears here.",
        )
        self.claims: Grid[ClaimRow] = Grid(
            "Satisfaction Orders",
            [
                Column("Satisfaction", lambda row: row.sent.id),
                Column("Exchange", lambda row: row.sent.exchange),
                columns.side(lambda row: row.sent.side),
                columns.count("Claims", lambda row: row.sent.qty),
                columns.count("Gets", lambda row: row.gets),
                columns.price("Price", lambda row: row.sent.price),
                *status_columns(seat),
            ],
            lambda row: row.key,
            empty="No Satisfaction Order has been sent for this trade.",
        )
        self.story, self.detail, self.outcome = Note(), Note(tone="dim"), Note(tone="bad")
        self.forms = {task: Form(seat) for task in _TASKS}
        self._shown: tuple[str, str] = ("", "")
        self._pressing: set[object] = set()
        self._build_answer(self.forms["answer"])
        self._build_claiming()
        self._build_ruling()
        self.cases.picked.connect(lambda row: seat.select(row.event.series))
        for grid in (self.cases, self.claims):
            grid.picked.connect(self.refresh)
        claims, steps = (self.claims, self.detail), (*self.forms.values(), self.outcome)
        # On a handheld the answer, which has a clock on it, comes before its arithmetic.
        for widget in (self.cases, self.story, *((*steps, *claims) if Look.handheld else (*claims, *steps))):
            self.body.addWidget(widget, int(widget is self.claims or (widget is self.cases and not Look.handheld)))

    def _build_answer(self, form: Form) -> None:
        self.fill = form.action(
            "Fill", lambda: Satisfy(by=self.seat.member, trade=self._case().id), self._done, primary=True, sends=Satisfy
        )
        self.price = form.add("price", "Or correct it to", PriceField())
        self.agreed = form.add("agreed", "", Check("They agreed"))
        self.correct = form.action("Correct the price", self._correction, self._done)
        form.new_line()
        titles = self.seat.read(trade_throughs.exceptions)
        self.ground: Pick[Ground] = form.add("ground", "Or cite an exception", Pick(titles))
        self.failure = form.add("reason", "What failed", TextField(chars=6), grows=True)
        self.cite = form.action("Cite", self._citation, self._done)
        self.ground.edited.connect(self.refresh)
        # Enter does what its field is for, and never the fill.
        for field, button in ((self.price, self.correct), (self.failure, self.cite)):
            field.entered.disconnect()
            field.entered.connect(button.click)

    def _build_claiming(self) -> None:
        form = self.forms["claim"]
        self.claim_qty = form.add("qty", "Contracts", NumberField())
        self.claim = form.action("Send", self._claim, self._done, primary=True)
        form = self.forms["spare"]
        self.spare_qty = form.add("qty", "Contracts", NumberField())
        self.reject = form.action("Reject the spare fill", self._rejection, self._done, primary=True)
        form = self.forms["loss"]
        self.covered = form.add("price", "Traded elsewhere at", PriceField())
        self.ago = form.add("ago", "Seconds ago", NumberField("0"))
        self.notify = form.action("Notify the loss", self._loss, self._done, primary=True)

    def _build_ruling(self) -> None:
        form = self.forms["rule"]
        self.reason = form.add("reason", "Reason", TextField(), grows=True)
        self.reason.entered.disconnect()
        self.liable = form.action("Liable", partial(self._ruling, liable=True), self._done, primary=True)
        self.not_liable = form.action("Not liable", partial(self._ruling, liable=False), self._done)
        form = self.forms["opening"]
        self.bid = form.add("bid", "Its opening bid", PriceField())
        self.ask = form.add("ask", "Offer", PriceField())
        self.opening = form.add("price", "Trade", PriceField(hint="None"))
        self.set_opening = form.action("Set the mitigation price", self._opening, self._done, primary=True)

    def _case(self) -> Case:
        return self.cases.required("a trade-through")

    def _order(self) -> ClaimRow:
        return self.claims.required("a Satisfaction Order")

    def _names(self) -> dict[str, Any]:
        sent = self._order().sent
        return {"by": self.seat.member, "id": sent.id, "trade": sent.trade}

    def _correction(self) -> CorrectPrice:
        price, agreed = self.price.optional(), self.agreed.value()
        return CorrectPrice(by=self.seat.member, trade=self._case().id, price=price, agreed=agreed)

    def _citation(self) -> CiteException:
        return CiteException(**self._names(), ground=self.ground.value(), reason=self.failure.text())

    def _claim(self) -> SendSatisfaction:
        id, qty = self.seat.new_id("SO"), self.claim_qty.optional()
        return SendSatisfaction(by=self.seat.member, id=id, trade=self._case().id, qty=qty)

    def _rejection(self) -> RejectFill:
        order, qty = self._order(), self.spare_qty.optional()
        return RejectFill(by=self.seat.member, id=order.sent.id, qty=order.spare if qty is None else qty)

    def _loss(self) -> NotifyLoss:
        return NotifyLoss(**self._names(), price=self.covered.value(), ago=self.ago.optional() or 0)

    def _ruling(self, *, liable: bool) -> RuleOnLoss:
        return RuleOnLoss(**self._names(), liable=liable, reason=self.reason.text())

    def _opening(self) -> AwayOpening:
        sent, bid, ask, price = self._order().sent, self.bid.value(), self.ask.value(), self.opening.optional()
        return AwayOpening(
            by=self.seat.member, exchange=sent.exchange, series=sent.series, bid=bid, ask=ask, price=price
        )

    def _done(self, _: Command | None = None) -> None:
        for form in self.forms.values():
            for field in form.fields.values():
                if isinstance(field, TextField):
                    field.clear()
        self.agreed.set(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        fit(self.cases, self.width(), "Time", "Price")
        fit(self.claims, self.width(), "Satisfaction")

    def refresh(self) -> None:
        found = self.seat.read(trade_throughs.cases, self.seat.member)
        self.cases.set_rows(found)
        # Something new to do takes the selection, but never from a case that the user is dealing with.
        pressing = {(case.id, len(case.claims), case.task): case.id for case in found if trade_throughs.pressing(case)}
        fresh = [id for key, id in pressing.items() if key not in self._pressing]
        self._pressing = set(pressing)
        if found and (self.cases.current is None or (fresh and not self.cases.current.task)):
            self.cases.suggest(fresh[0] if fresh else found[0].id)
        case = self.cases.current
        self.claims.set_rows(case.claims if case else [])
        self.claims.setVisible(case is not None)
        if case and case.claims and not (self.claims.current and (self.claims.current.task or not case.task)):
            self.claims.suggest(trade_throughs.most_pressing(case.claims).key)
        row = self.claims.current
        self.story.say(case.detail if case else "")
        self.detail.say(row.detail if row else "")
        task = "claim" if case and case.task == "claim" else row.task if row else None
        if (shown := (case.id if case else "", row.key if row else "")) != self._shown:
            self._shown = shown
            self._begin(row)
        for name, form in self.forms.items():
            form.setVisible(name == task)
        # A form goes when its time runs out, but its refusal must still be read.
        self.outcome.say(
            " ".join(text for form in self.forms.values() if form.isHidden() for text in form.faults().values())
        )
        owed = row.liability if row else None
        self.liable.say(f"Liable for {money_text(owed)}" if owed is not None else "Liable")
        if case and task:
            self._label(case, row, task)

    def _begin(self, row: ClaimRow | None) -> None:
        """What was typed for one case must not go out for another."""
        self._done()
        for form in self.forms.values():
            form.clear_faults()
        if row and row.task == "answer":
            self.ground.set(row.proven or "failure")

    def _label(self, case: Case, row: ClaimRow | None, task: Task) -> None:
        if task == "answer":
            self.fill.say(f"Fill: {case.fill}" if case.fill else "Fill")
            self.price.line.setPlaceholderText("" if case.corrected is None else price_text(case.corrected))
            self.forms["answer"].show_field("agreed", case.needs_agreement)
            self.forms["answer"].show_field("reason", self.ground.value() == "failure")
        elif task == "claim" and (chance := case.to_claim):
            self.claim_qty.line.setPlaceholderText(str(case.customers))
            self.claim.say(f"Send {chance.exchange} a Satisfaction Order at {price_text(chance.price)}")
        elif row:
            self.spare_qty.line.setPlaceholderText(str(row.spare))
