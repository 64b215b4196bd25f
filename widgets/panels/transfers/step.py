"""The next step on one package, for whoever sits here."""

from functools import partial

from terminal.model.base import Command
from terminal.model.crowd.transfers import (
    AcceptTransfer,
    ApproveTransfer,
    DeclineTransfer,
    DisputeTransfer,
    DivideTransfer,
    RespondToTransfer,
    net_text,
)
from terminal.model.series import terms
from terminal.views.crowd import transfers
from terminal.views.crowd.transfers import TransferRow
from widgets.parts.basics import Note
from widgets.parts.choices import second_official
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.seat import Seat


class TransferStepForm(Form):
    """Made anew for each package and stage, so that nothing typed for one is sent for another."""

    def __init__(self, seat: Seat, transfer: TransferRow) -> None:
        super().__init__(seat)
        self._transfer, self._by, self._id = transfer, seat.member, transfer.offer.id
        self.preview = Note(tone="dim")
        if transfer.step == "approve":
            self._approval()
        elif transfer.step == "respond":
            self._response()
        elif transfer.step in ("withdraw", "decide"):
            self._decision()
        elif transfer.step:
            self._division()
        self.put(self.preview, beneath=True)

    def _second(self) -> None:
        self.second = self.add("with", "Second official", second_official(self.seat))
        self.show_field("with", self._transfer.takes_two)

    def _approval(self) -> None:
        self._second()
        self.approve = self.action(
            "Approve and announce", lambda: ApproveTransfer(by=self._by, id=self._id, second=self.second.value())
        )
        self.reason = self.add("reason", "", TextField("Why not", 12), grows=True)
        self.deny = self.action(
            "Deny", lambda: DeclineTransfer(by=self._by, id=self._id, reason=self.reason.text()), tone="bad"
        )

    def _response(self) -> None:
        self.prices: list[PriceField] = []
        for place, leg in enumerate(self._transfer.offer.legs):
            label = f"You {'buy' if leg.side == 'sell' else 'sell'} {leg.qty:,} {terms(leg.series).short}"
            field = PriceField(self.seat, series=partial(str, leg.series))
            self.prices.append(self.add(f"price {place + 1}", label, field))
            field.edited.connect(self._show_net)
        self.respond = self.action("Respond", self._priced, primary=True)
        self.withdraw = self.action("Withdraw mine", self._withdrawal)

    def _priced(self) -> RespondToTransfer:
        return RespondToTransfer(by=self._by, id=self._id, prices=tuple(each.value() for each in self.prices))

    def _withdrawal(self) -> RespondToTransfer:
        rows = self.seat.read(transfers.packages, self._by)
        if not any(each.by == self._by for row in rows if row.offer.id == self._id for each in row.responses):
            raise ValueError("You have not responded")
        return RespondToTransfer(by=self._by, id=self._id, prices=())

    def _show_net(self) -> None:
        try:
            net = self.seat.read(transfers.net_of_response, self._id, self._priced().prices)
        except ValueError:
            self.preview.say("")
        else:
            self.preview.say(f"For you, the whole package is a {net_text(-net)}")

    def _decision(self) -> None:
        deciding = self._transfer.step == "decide"
        if deciding:
            self.accept = self.action("Accept the best", lambda: AcceptTransfer(by=self._by, id=self._id), primary=True)
        self.decline = self.action(
            "Turn it down" if deciding else "Withdraw the package",
            lambda: DeclineTransfer(by=self._by, id=self._id),
            tone="bad",
        )

    def _division(self) -> None:
        self.percents = {who: self.add(f"% {who}", f"{who}, %", NumberField(chars=4)) for who in self._transfer.takers}
        self._second()
        verb = "Rule" if self.seat.role == "official" else "Agree"
        self.equally = self.action(f"{verb}: equally", lambda: self._divided({}))
        self.unequally = self.action(
            f"{verb}: these shares",
            lambda: self._divided({who: field.optional() or 0 for who, field in self.percents.items()}),
            primary=True,
        )
        if self._transfer.step == "divide_or_dispute":
            self.dispute = self.action("Dispute", lambda: DisputeTransfer(by=self._by, id=self._id), tone="bad")

    def _divided(self, percents: dict[str, int]) -> Command:
        return DivideTransfer(by=self._by, id=self._id, percents=percents, second=self.second.value())
