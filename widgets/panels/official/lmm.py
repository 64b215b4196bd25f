"""What an LMM needs an official for: Step-Up, and another Maximum Order Size."""

from terminal.model.book.maximum_size import ApproveMaximumSize, DenyMaximumSize, RatifyMaximumSize
from terminal.model.book.step_up import StepUp
from terminal.views.book import lmm
from widgets.parts.basics import Note
from widgets.parts.choices import second_official
from widgets.parts.class_card import ClassCard
from widgets.parts.fields import NumberField, TextField
from widgets.parts.panel import Page
from widgets.seat import Seat


class StepUpCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "NBBO Step-Up")
        self.qty = self.form.add("qty", "Up to", NumberField())
        self.second = self.form.add("with", "Second official", second_official(seat))
        self.approve = self.form.action(
            "Approve", lambda: self._command(self.qty.value()), lambda _: self.qty.clear(), primary=True, sends=StepUp
        )
        self.end = self.form.action("End it", lambda: self._command(0), sends=StepUp)

    def _command(self, qty: int) -> StepUp:
        return StepUp(
            by=self.seat.member, root=self.form.hold.root, qty=qty, second=self.second.value(), awaits_lmm=True
        )

    def refresh(self) -> None:
        row = self.seat.read(lmm.step_up, self.form.hold.root)
        self.form.show_field("with", row.two_officials)
        self.end.say("End it" if row.approved else "Refuse")
        self.end.setVisible(row.approved > 0 or row.asked)
        self.standing.say(str(row.standing), "warn" if row.asked else "plain" if row.on else "dim")


class MaximumSizeCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Maximum Order Size")
        self.latest = Note()
        self.body.insertWidget(2, self.latest)
        form = self.form
        self.second = form.add("with", "Second official", second_official(seat))
        self.officer = form.add("officer", "Ratified for the Exchange by", TextField(chars=14))
        self.grant = form.action("Approve", self._grant, self._done, primary=True)
        form.new_line()
        self.reason = form.add("reason", "", TextField("Reason to deny it"), grows=True)
        self.deny = form.action("Deny", self._denial, self._done, tone="bad")
        # Enter in the reason must deny, and not press the form's main button.
        self.reason.entered.disconnect()
        self.reason.entered.connect(self.deny.click)
        self._id = ""
        self._approved = False

    def _grant(self) -> ApproveMaximumSize | RatifyMaximumSize:
        if self._approved:
            return RatifyMaximumSize(by=self.seat.member, id=self._id, officer=self.officer.text())
        return ApproveMaximumSize(by=self.seat.member, id=self._id, second=self.second.value())

    def _denial(self) -> DenyMaximumSize:
        return DenyMaximumSize(by=self.seat.member, id=self._id, reason=self.reason.text())

    def _done(self, _: object) -> None:
        self.officer.clear()
        self.reason.clear()

    def refresh(self) -> None:
        row = self.seat.read(lmm.maximum_size, self.form.hold.root)
        self.setVisible(row is not None)
        if row is None:
            return
        self._id = row.id
        self._approved = row.step == "ratify"
        self.standing.say(str(row.standing))
        self.latest.say(row.latest or "The LMM has asked for no change.", "warn" if row.id else "dim")
        self.form.setVisible(bool(row.id))
        self.form.show_field("with", row.two_officials and not self._approved)
        self.form.show_field("officer", self._approved)
        self.grant.say(f"Record the ratification of {row.id}" if self._approved else f"Approve {row.id}")


class LmmPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.waiting = Note(tone="warn")
        self.step_up = StepUpCard(seat)
        self.maximum_size = MaximumSizeCard(seat)
        for widget in (self.waiting, self.step_up, self.maximum_size):
            self.body.addWidget(widget)
        self.body.addStretch()

    def refresh(self) -> None:
        roots = self.seat.read(lmm.classes_waiting)
        self.waiting.say(f"▲ The LMM is waiting for an official in {', '.join(roots)}" if roots else "")
        if self.seat.root:
            self.step_up.refresh()
            self.maximum_size.refresh()
