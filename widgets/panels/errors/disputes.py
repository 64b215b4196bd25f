"""Disputed trades: calling one out again, the ruling under Rule 6.77, and an officer's review."""

from terminal.model.market import opposite
from terminal.model.oversight.disputes import (
    GROUND_TITLES,
    Action,
    DisputeAppeal,
    DisputeRule,
    OrderRevocalization,
    Revocalize,
)
from terminal.views import floor
from terminal.views.oversight import disputes
from terminal.views.oversight.disputes import DisputeRow
from widgets.panels.errors.parts import trade_columns
from widgets.parts.basics import Note
from widgets.parts.choices import Choice, Pick, members, second_official, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat

_ACTIONS: dict[Action, str] = {
    "dismiss": "No violation",
    "stand": "Violation, stands",
    "nullify": "Nullify",
    "adjust": "Adjust",
}


class DisputesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[DisputeRow] = Grid(
            "Disputes",
            [
                *trade_columns(lambda row: row.trade),
                Column("By", lambda row: row.raised.who),
                Column("Ground", lambda row: GROUND_TITLES[row.raised.ground]),
                Column("Status", lambda row: row.status, tone=lambda row: "warn" if row.open else "dim", stretch=True),
            ],
            lambda row: row.raised.id,
            empty="No trade is in dispute. A dispute starts under Trades.",
        )
        self.facts, self.story = Note(tone="dim"), Note()

        form = self.recall = Form(seat)
        self.comments = form.add("comments", "What the crowd said", TextField(), grows=True)
        self.concurring = form.add("with", "Second official", second_official(seat))
        self.order = form.action("Have it called out again", self._recall, self._clear)
        self.comments.entered.connect(self.order.click)
        form.show_field("with", seat.read(floor.takes_two, "disputes.revocalize_officials"))

        form = self.ruling = Form(seat)
        self.action = form.add("action", "Finding", Choice(_ACTIONS, {"nullify": "bad"}, chosen=False))
        form.new_line()
        self.price = form.add("price", "New price", PriceField(seat, series=lambda: self._dispute().trade.event.series))
        self.qty = form.add("qty", "New size", NumberField())
        self.to: Pick[str] = form.add("to", "Give to", Pick({"": "Nobody"}))
        self.side = form.add("side", "Who will", side_field())
        self.share = form.add("share", "How many", NumberField("All"))
        self.effect = Note()
        form.put(self.effect, beneath=True)
        form.new_line()
        self.who: Pick[str] = form.add("who", "At fault", Pick({}))
        self.officer = form.add("officer", "Reviewing officer", TextField(chars=10))
        self.reason = form.add("reason", "Reason", TextField(chars=12), grows=True)
        self.second = form.add("with", "Second official", second_official(seat))
        self.rule = form.action("Rule", self._rule, self._clear, primary=True)
        form.show_field("with", seat.read(floor.takes_two, "disputes.officials"))

        self.voice = Form(seat)
        self.called = self.voice.action(
            "I have called it out again",
            lambda: Revocalize(by=seat.member, dispute=self._dispute().raised.id),
            primary=True,
        )
        self.appeal = Form(seat)
        self.grounds = self.appeal.add("reason", "", TextField("Grounds for a review"), grows=True)
        self.lodge = self.appeal.action("Ask an officer to review", self._appeal, self._clear, primary=True)

        self._forms = (self.recall, self.ruling, self.voice, self.appeal)
        self.body.addWidget(self.grid, 1)
        for widget in (self.facts, self.story, *self._forms):
            self.body.addWidget(widget)
        self.grid.picked.connect(self._picked)
        for field in (self.action, self.price, self.qty, self.to, self.side, self.share):
            field.edited.connect(self.refresh)

    def _dispute(self) -> DisputeRow:
        return self.grid.required("a dispute")

    def _recall(self) -> OrderRevocalization:
        id, second = self._dispute().raised.id, self.concurring.value()
        return OrderRevocalization(by=self.seat.member, dispute=id, comments=self.comments.text(), second=second)

    def _rule(self) -> DisputeRule:
        dispute, action = self._dispute(), self.action.value()
        adjusts = action == "adjust"
        to = self.to.value() if adjusts else ""
        return DisputeRule(
            by=self.seat.member,
            dispute=dispute.raised.id,
            action=action,
            price=self.price.optional() if adjusts else None,
            qty=self.qty.optional() if adjusts else None,
            to=to,
            side=self.side.value() if to else None,
            share=self.share.optional() if to else None,
            who=self.who.value(),
            officer=self.officer.text() if dispute.on_appeal else "",
            reason=self.reason.text(),
            second=self.second.value(),
        )

    def _appeal(self) -> DisputeAppeal:
        return DisputeAppeal(by=self.seat.member, dispute=self._dispute().raised.id, reason=self.grounds.text())

    def _clear(self, _: object = None) -> None:
        for field in (self.comments, self.price, self.qty, self.share, self.reason, self.grounds):
            field.clear()
        self.action.set(None)
        self.who.set("")
        self.to.set("")

    def show_dispute(self, id: str) -> None:
        self.refresh()
        self.grid.choose(id)
        self._picked()
        self.grid.setFocus()

    def _picked(self) -> None:
        self._clear()
        for form in self._forms:
            form.clear_faults()
        self.refresh()

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(disputes.dispute_rows, self.seat.member))
        if self.grid.current is None and self.grid.rows:
            self.grid.suggest(self.grid.rows[0].raised.id)
        dispute = self.grid.current
        self.recall.setVisible(bool(dispute and dispute.may_recall))
        self.ruling.setVisible(bool(dispute and dispute.may_rule))
        self.voice.setVisible(bool(dispute and dispute.may_call_out))
        self.appeal.setVisible(bool(dispute and dispute.may_appeal))
        if dispute is None:
            return
        seen = self.seat.read(disputes.detail, dispute.raised.id)
        self.facts.say(seen.facts)
        self.story.say(seen.story)
        self.who.offer({"": "Nobody named"} | dispute.trade.parties)
        self._show_terms(dispute)
        self.ruling.show_field("who", self.action.optional() not in (None, "dismiss"))
        self.ruling.show_field("officer", dispute.on_appeal)

    def _show_terms(self, dispute: DisputeRow) -> None:
        trade, adjusts = dispute.trade, self.action.optional() == "adjust"
        others = {who: who for who in members(self.seat, "maker", "broker") if who not in trade.parties}
        self.to.offer({"": "Nobody"} | others)
        for name in ("price", "qty", "to"):
            self.ruling.show_field(name, adjusts)
        for name in ("side", "share"):
            self.ruling.show_field(name, adjusts and bool(self.to.value()))
        if not self.to.value():  # whoever lost priority wanted the side that the order came to
            self.side.set(opposite(trade.event.taker or "buy"))
        try:
            command = self._rule()
        except ValueError:
            self.effect.say("")
            return
        if adjusts and not (command.price or command.qty or command.to):
            self.effect.say("Give a new price, a smaller size, or a member who should have had the contracts.", "dim")
        else:
            possible, text = self.seat.read(disputes.effect_of, command)
            self.effect.say(text, "accent" if possible else "warn")
