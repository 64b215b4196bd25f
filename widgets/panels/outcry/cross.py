"""Regular, facilitation and electronic crosses."""

from contextlib import suppress

from terminal.model.crowd.crosses import Cross, CrossKind
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import price_text
from terminal.views.crowd.outcry import Crosses, held_orders
from widgets.panels.outcry.ticket import TicketPage, narrow, order_options
from widgets.parts.basics import countdown
from widgets.parts.choices import Choice, Pick, account_field, position_field
from widgets.seat import Seat
from widgets.theme import Look

_KEYED = "With a new order"
_KINDS: dict[CrossKind, str] = {"regular": "Regular", "facilitation": "Facilitation", "electronic": "Electronic"}


class CrossPage(TicketPage):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form
        self._exposed = next((id for id, each in seat.day[Crosses].exposed.items() if each.by == seat.member), "")
        self._contra = ""
        self.kind = form.add_plain("kind", "Cross", Choice(_KINDS))
        self.lay_out_order()
        self.lay_out_account()
        self.contra = form.add_plain("contra_order", "Other side", Pick({"": _KEYED}))
        self.contra_account = form.add_folded("contra_account", "Other account", account_field(seat))
        self.contra_position = form.add_folded("contra_position", "Other position", position_field())
        self.lay_out_voices()
        self.send = form.action("Cross", self.ticket, self._crossed, primary=True)
        self.lay_out_allocation()
        self.kind.edited.connect(self.refresh)
        self.contra.edited.connect(self._contra_chosen)

    def _contra_chosen(self) -> None:
        self._contra = self.contra.value()
        self.refresh()

    def ticket(self) -> Cross:
        kind = self.kind.value()
        return Cross(
            kind=kind,
            crowd=() if kind == "electronic" else self.voices.values(),
            trade_through=self.through.value(),
            contra_order="" if kind == "facilitation" else self._contra,
            contra_account=self.contra_account.value(),
            contra_position=self.contra_position.value(),
            **self.terms(),
        )

    def summary(self) -> list[str]:
        if self.kind.value() == "facilitation":
            other = f"with firm, {self.contra_position.value()}"
        else:
            other = (
                ""
                if self._contra
                else f"with {ACCOUNT_TITLES[self.contra_account.value()].lower()}, {self.contra_position.value()}"
            )
        return [*super().summary(), other]

    def _crossed(self, ticket: Cross) -> str:
        self._contra = ""
        if ticket.kind == "electronic":
            self._exposed = ticket.id
            self.work(None)
            return ""
        done = self.seat.day[Crosses].done[ticket.id]
        unfilled = ticket.kind == "regular" and done.crossed < done.qty
        rest = f". {done.qty - done.crossed} of the other side are on your handheld" if unfilled else ""
        return self.printed(done.trades, ticket) + rest

    def _follow_exposure(self) -> None:
        day, crosses = self.seat.day, self.seat.day[Crosses]
        if (shown := crosses.exposed.get(self._exposed)) and not self.form.faults():
            left = countdown(day.timers.due("cross", shown.id), day.now)
            text = f"{day.orders[shown.order].leaves} of {shown.order} show in the book at {price_text(shown.price)}"
            self.form.outcome.say(f"{text}: they cross in {left}", "accent")
        elif done := crosses.done.get(self._exposed):
            self._exposed = ""
            self.form.outcome.say(done.audit_text(), "good" if done.crossed == done.qty else "warn")

    def refresh(self) -> None:
        day, kind = self.seat.day, self.kind.value()
        with suppress(ValueError):
            wanted = self.chosen_series(), self.side.value()
            facing = {
                each.id: each
                for each in held_orders(day, self.seat.member)
                if each.series == wanted[0] and each.side != wanted[1]
            }
            if chosen := day.orders.by_id.get(self._contra):
                facing[chosen.id] = chosen
            self.contra.offer(order_options(_KEYED, facing.values()))
            self.contra.set(self._contra)
        keyed = kind == "facilitation" or not self._contra
        self.form.show_field("contra_order", kind != "facilitation")
        self.form.show_field("contra_account", kind != "facilitation" and keyed)
        self.form.show_field("contra_position", keyed)
        self.call.setVisible(kind != "electronic")
        self.voices.show(kind != "electronic")
        self._follow_exposure()
        super().refresh()
        if Look.handheld:
            narrow(self.contra, not self._contra)
        self.send.say("Expose" if kind == "electronic" else "Cross")
