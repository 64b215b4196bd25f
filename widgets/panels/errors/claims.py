"""Obvious error claims: the ruling, the parties' agreement and the appeal."""

from contextlib import suppress

from terminal.model.market import Side, opposite
from terminal.model.oversight.errors import (
    ClaimFiled,
    ErrorAgree,
    ErrorAppeal,
    ErrorReview,
    ErrorRule,
    RemedyProposed,
    remedy_text,
)
from terminal.model.price import Price
from terminal.views.oversight import error_claims
from terminal.views.oversight.error_claims import ClaimDetail, ClaimRow
from widgets.panels.errors.parts import WorkingsChart, trade_columns
from widgets.parts.basics import Label, Note, countdown
from widgets.parts.choices import Choice
from widgets.parts.columns import Column
from widgets.parts.fields import PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look, Tone


def _tone(claim: ClaimRow) -> Tone:
    return "warn" if claim.needs_me else "plain" if claim.open else "dim"


class ClaimsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[ClaimRow] = Grid(
            "Claims",
            [
                *trade_columns(lambda row: row.trade),
                Column("By", lambda row: row.claimant),
                Column("Left", lambda row: row.due, lambda due: countdown(due, seat.now), numeric=True),
                Column("Status", lambda row: row.status, tone=_tone, stretch=True),
            ],
            lambda row: row.filed,
            empty="No obvious error has been claimed. A claim starts under Trades.",
        )
        self.standing, self.workings = Label(scale="heading"), WorkingsChart()
        self.story, self.clock = Note(tone="dim"), Note(tone="warn", scale="heading")
        self.effect = Note()
        self.ruling, self.agreement, self.appeal, self.review = Form(seat), Form(seat), Form(seat), Form(seat)
        self._build_forms()
        self._forms = (self.ruling, self.agreement, self.review, self.appeal)
        self._offered: RemedyProposed | None = None  # what the Accept button shows
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.standing)
        self.body.addWidget(self.workings, 3)
        for widget in (self.story, self.clock, self.effect, *self._forms):
            self.body.addWidget(widget)
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(self._focus_next_step)

    def _build_forms(self) -> None:
        seat, form = self.seat, self.ruling
        self.theoretical = form.add("theoretical", "Theoretical Price", PriceField())
        self.theoretical.edited.connect(self.refresh)
        self.rule = form.action("Rule", self._rule, lambda _: self.theoretical.clear(), primary=True)

        form = self.agreement
        self.side: Choice[Side] = form.add("side", "", Choice({"buy": "Buyer", "sell": "Seller"}))
        self.side.edited.connect(self.refresh)
        self._side_set_for: ClaimFiled | None = None
        self.accept = form.action("Accept", lambda: self._agree(self._offered.price if self._offered else None))
        self.price = form.add("price", "", PriceField(seat, "Price", series=lambda: self._claim().trade.event.series))
        self.propose = form.action("Propose", lambda: self._agree(self.price.value()), primary=True)
        self.bust = form.action("Propose a bust", lambda: self._agree(None), tone="bad")

        form = self.appeal
        self.grounds = form.add("reason", "", TextField("Grounds for an appeal"), grows=True)
        self.lodge = form.action(
            "Appeal",
            lambda: ErrorAppeal(by=seat.member, id=self._claim().filed.id, reason=self.grounds.text()),
            self._done,
        )
        self.grounds.entered.connect(self.lodge.click)

        form = self.review
        self.reviewer = form.add("reviewer", "Appeal heard by", TextField(chars=12))
        self.reasons = form.add("reason", "Their reason", TextField(chars=12), grows=True)
        self.remedy = form.add("price", "New price", PriceField(hint="Bust"))
        self.affirm = form.action("Affirmed", lambda: self._review(overturn=False), self._done)
        self.overturn = form.action("Overturned", lambda: self._review(overturn=True), self._done, tone="bad")

    def _claim(self) -> ClaimRow:
        claim = self.grid.required("a claim")
        if claim.superseded:
            raise ValueError(f"A later claim has taken the id {claim.filed.id}")
        return claim

    def _rule(self) -> ErrorRule:
        return ErrorRule(by=self.seat.member, id=self._claim().filed.id, theoretical=self.theoretical.optional())

    def _agree(self, price: Price | None) -> ErrorAgree:
        return ErrorAgree(
            by=self.seat.member, id=self._claim().filed.id, price=price, bust=price is None, side=self.side.value()
        )

    def _review(self, *, overturn: bool) -> ErrorReview:
        claim = self._claim()
        grants = overturn and claim.remedy_on_review
        price = self.remedy.optional() if grants else None
        return ErrorReview(
            by=self.seat.member,
            id=claim.filed.id,
            reviewer=self.reviewer.text(),
            reason=self.reasons.text(),
            overturn=overturn,
            price=price,
            bust=grants and price is None,
        )

    def _done(self, _: object = None) -> None:
        for field in (self.theoretical, self.price, self.grounds, self.reasons, self.remedy):
            field.clear()

    def show_claim(self, filed: ClaimFiled) -> None:
        self.refresh()
        self.grid.choose(filed)
        self._picked()
        self.grid.setFocus()

    def _picked(self) -> None:
        self._done()
        for form in self._forms:
            form.clear_faults()
        self.refresh()

    def _focus_next_step(self) -> None:
        steps = (self.theoretical, self.rule, self.accept, self.price, self.reviewer, self.grounds)
        next((each for each in steps if each.isVisible()), self.grid).setFocus()

    def refresh(self) -> None:
        seat = self.seat
        self.grid.set_rows(seat.read(error_claims.claims, seat.member))
        if self.grid.current is None and self.grid.rows:
            self.grid.suggest(self.grid.rows[0].filed)
        claim = self.grid.current
        self.standing.setVisible(claim is not None)
        self.ruling.setVisible(bool(claim and claim.may_rule))
        self.review.setVisible(bool(claim and claim.may_review))
        self.agreement.setVisible(bool(claim and claim.may_agree))
        self.appeal.setVisible(bool(claim and claim.may_appeal))
        if claim is None:
            self.workings.draw(None)
            return
        typed = None
        with suppress(ValueError):
            typed = self.theoretical.optional()
        seen = seat.read(error_claims.detail, claim.filed, seat.member, typed)
        self.ruling.show_field("theoretical", seen.takes_theoretical)
        self.standing.say(": ".join(filter(None, (seen.line, seen.verdict))))
        self.workings.plot.setVisible(not (claim.ruled and Look.handheld))  # the next step must be in sight
        self.workings.draw(seen.workings)
        self.story.say(seen.story)
        self.rule.say(seen.ruling)
        self.review.show_field("price", claim.denied)
        self.effect.say(seen.reinstatement, "dim" if seen.can_reinstate else "bad")
        self.clock.say(seen.left if seen.clock is None else seen.clock, "warn" if claim.due else "plain")
        self._show_agreement(claim, seen)

    def _show_agreement(self, claim: ClaimRow, seen: ClaimDetail) -> None:
        if seen.agreeing_side and self._side_set_for != claim.filed:
            self._side_set_for = claim.filed
            self.side.set(seen.agreeing_side)
        self.agreement.show_field("side", bool(seen.side_titles))
        for side, title in seen.side_titles.items():
            self.side.buttons[side].say(title)
        self._offered = seen.proposals.get(opposite(self.side.value()))
        self.accept.setVisible(self._offered is not None)
        if self._offered:
            self.accept.say(f"Accept {remedy_text(self._offered.price)}", "good")
