"""The LMM's own settings: its Step-Up switch, and its request for another Maximum Order Size."""

from terminal.model.book.maximum_size import RequestMaximumSize, WithdrawMaximumSize
from terminal.model.book.step_up import StepUpSwitch
from terminal.views.book import lmm
from widgets.parts.basics import Note
from widgets.parts.choices import Check
from widgets.parts.class_card import ClassCard
from widgets.parts.fields import NumberField, TextField
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"maker": ("work", 70)}


class SwitchCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "NBBO Step-Up")
        self.qty = self.form.add("qty", "Up to", NumberField())
        self.on = self.form.action(
            "Turn on", lambda: self._switch(self.qty.value()), self._done, primary=True, sends=StepUpSwitch
        )
        self.off = self.form.action("Turn off", lambda: self._switch(0), self._done, sends=StepUpSwitch)

    def _switch(self, qty: int) -> StepUpSwitch:
        return StepUpSwitch(by=self.seat.member, root=self.form.hold.root, qty=qty)

    def _done(self, _: object) -> None:
        self.qty.clear()

    def refresh(self) -> None:
        root = self.form.hold.root
        row = self.seat.read(lmm.step_up, root)
        self.standing.say(str(row.standing), "plain" if row.on else "warn" if row.wanted else "dim")
        self.on.say(f"Change the size in {root}" if row.wanted else f"Turn on in {root}")
        self.off.setVisible(row.wanted > 0)


class SizeRequestCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Maximum Order Size")
        self.latest = Note()
        self.body.insertWidget(2, self.latest)
        form = self.form
        self.qty = form.add("qty", "New size", NumberField())
        self.days = form.add("days", "Business days", NumberField(chars=3))
        self.reason = form.add("reason", "Business reason", TextField(), grows=True)
        self.verified = form.add("verified", "", Check("I verify this statement"))
        self.ask = form.action("Ask", self._request, self._done, primary=True)
        self.withdraw = form.action("Withdraw", lambda: WithdrawMaximumSize(by=seat.member, id=self._id))
        self._id = ""

    def _request(self) -> RequestMaximumSize:
        return RequestMaximumSize(
            by=self.seat.member,
            root=self.form.hold.root,
            qty=self.qty.value(),
            days=self.days.value(),
            reason=self.reason.text(),
            verified=self.verified.value(),
        )

    def _done(self, _: object) -> None:
        for field in (self.qty, self.days, self.reason):
            field.clear()
        self.verified.set(False)

    def refresh(self) -> None:
        root = self.form.hold.root
        row = self.seat.read(lmm.maximum_size, root)
        self.setVisible(row is not None)
        if row is None:
            return
        self._id = row.id
        self.standing.say(str(row.standing))
        self.latest.say(row.latest, "warn" if row.id else "dim")
        for name in self.form.fields:
            self.form.show_field(name, not row.id)
        self.ask.say(f"Ask for it in {root}")
        self.ask.setVisible(not row.id)
        self.withdraw.setVisible(bool(row.id))


class LmmPanel(Panel):
    name, title, homes, roles = "lmm", "LMM", _HOMES, ("maker",)

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return super().offered(seat) and seat.read(lmm.is_lmm, seat.member)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.step_up = SwitchCard(seat)
        self.maximum_size = SizeRequestCard(seat)
        self.body.addWidget(self.step_up)
        self.body.addWidget(self.maximum_size)
        self.body.addStretch()

    def refresh(self) -> None:
        if self.seat.root:
            self.step_up.refresh()
            self.maximum_size.refresh()
