"""Disputed trades: calling one out again, the ruling under Rule 6.77, and an officer's review."""

from terminal.model.disputes import (
    GROUND_TITLES,
    Action,
    DisputeAppeal,
    DisputeRule,
    OrderRevocalization,
    Revocalize,
)
from terminal.views import disputes
from terminal.views.disputes import Dispute
from terminal.views.market import explain_trade
from widgets.panels.errors.parts import parties, trade_columns
from widgets.parts.basics import Note
from widgets.parts.choices import Choice, Pick, second_official
from widgets.parts.columns import Column
from widgets.parts.fields import PriceField, TextField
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
        self.grid: Grid[Dispute] = Grid(
            "Disputes",
            [
                *trade_columns(lambda row: row.trade),
                Column("By", lambda row: row.raised.who),
                Column("Ground", lambda row: GROUND_TITLES[row.raised.ground]),
                Column("Status", disputes.dispute_status, tone=lambda row: "warn" if row.open else "dim", stretch=True),
            ],
            lambda row: row.id,
            empty="No trade is in dispute. A dispute starts under Trades.",
        )
        self.facts, self.story = Note(tone="dim"), Note()

        form = self.recall = Form(seat)
        self.comments = form.add("comments", "What the crowd said", TextField(), grows=True)
        self.concurring = form.add("with", "Second official", second_official(seat))
        self.order = form.action("Have it called out again", self._recall, self._clear)
        self.comments.entered.connect(self.order.click)
        form.show_field("with", seat.day.rules.number("disputes.revocalize_officials") > 1)

        form = self.ruling = Form(seat)
        self.action = form.add("action", "Finding", Choice(_ACTIONS, {"nullify": "bad"}, chosen=False))
        self.price = form.add("price", "New price", PriceField(seat, series=lambda: self._dispute().trade.made.series))
        form.new_line()
        self.who: Pick[str] = form.add("who", "At fault", Pick({}))
        self.officer = form.add("officer", "Reviewing officer", TextField(chars=10))
        self.reason = form.add("reason", "Reason", TextField(chars=12), grows=True)
        self.second = form.add("with", "Second official", second_official(seat))
        self.rule = form.action("Rule", self._rule, self._clear, primary=True)
        form.show_field("with", seat.day.rules.number("disputes.officials") > 1)

        self.voice = Form(seat)
        self.called = self.voice.action(
            "I have called it out again", lambda: Revocalize(by=seat.member, dispute=self._dispute().id), primary=True
        )
        self.appeal = Form(seat)
        self.grounds = self.appeal.add("reason", "", TextField("Grounds for a review"), grows=True)
        self.lodge = self.appeal.action("Ask an officer to review", self._appeal, self._clear, primary=True)

        self._forms = (self.recall, self.ruling, self.voice, self.appeal)
        self.body.addWidget(self.grid, 1)
        for widget in (self.facts, self.story, *self._forms):
            self.body.addWidget(widget)
        self.grid.picked.connect(self._picked)
        self.action.edited.connect(self.refresh)

    def _dispute(self) -> Dispute:
        return self.grid.required("a dispute")

    def _recall(self) -> OrderRevocalization:
        id, second = self._dispute().id, self.concurring.value()
        return OrderRevocalization(by=self.seat.member, dispute=id, comments=self.comments.text(), second=second)

    def _rule(self) -> DisputeRule:
        dispute, action = self._dispute(), self.action.value()
        return DisputeRule(
            by=self.seat.member,
            dispute=dispute.id,
            action=action,
            price=self.price.value() if action == "adjust" else None,
            who=self.who.value(),
            officer=self.officer.text() if dispute.appeal else "",
            reason=self.reason.text(),
            second=self.second.value(),
        )

    def _appeal(self) -> DisputeAppeal:
        return DisputeAppeal(by=self.seat.member, dispute=self._dispute().id, reason=self.grounds.text())

    def _clear(self, _: object = None) -> None:
        for field in (self.comments, self.price, self.reason, self.grounds):
            field.clear()
        self.action.set(None)
        self.who.set("")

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
        day, member, official = self.seat.day, self.seat.member, self.seat.role == "official"
        self.grid.set_rows(disputes.disputes_for(day, member))
        if self.grid.current is None and self.grid.rows:
            self.grid.choose(self.grid.rows[0].id)
        dispute = self.grid.current
        self.recall.setVisible(bool(dispute and official and disputes.recallable(dispute)))
        self.ruling.setVisible(bool(dispute and official and dispute.open))
        self.voice.setVisible(bool(dispute and not official and disputes.needs(day, dispute, member)))
        self.appeal.setVisible(bool(dispute and not official and disputes.reviewable(dispute)))
        if dispute is None:
            return
        self.facts.say(f"{explain_trade(dispute.trade)}\n{day.rules.summary(f'disputes.{dispute.raised.ground}')}")
        self.story.say("\n".join(disputes.dispute_story(dispute)))
        self.who.offer({"": "Nobody named"} | parties(dispute.trade))
        self.ruling.show_field("price", self.action.optional() == "adjust")
        self.ruling.show_field("who", self.action.optional() not in (None, "dismiss"))
        self.ruling.show_field("officer", dispute.appeal is not None)
