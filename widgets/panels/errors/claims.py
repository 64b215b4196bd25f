"""Obvious error claims: the ruling, the parties' agreement and the appeal."""

from terminal.model.base import Refusal
from terminal.model.market import Side, opposite
from terminal.model.oversight.errors import (
    ErrorAgree,
    ErrorAppeal,
    ErrorReview,
    ErrorRule,
    Finding,
    RemedyProposed,
    remedy_text,
)
from terminal.model.price import Price, price_text
from terminal.views.oversight import errors
from terminal.views.oversight.errors import Claim
from widgets.panels.errors.parts import Workings, trade_columns, verdict
from widgets.parts.basics import Label, Note, countdown
from widgets.parts.choices import Choice
from widgets.parts.columns import Column
from widgets.parts.fields import PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look, Tone


class ClaimsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[Claim] = Grid(
            "Claims",
            [
                *trade_columns(lambda row: row.trade),
                Column("By", lambda row: errors.shown_claimant(seat.day, row, seat.member)),
                Column(
                    "Left", lambda row: errors.clock_due(seat.day, row), lambda due: countdown(due, seat.day.now), True
                ),
                Column("Status", errors.claim_status, tone=self._tone, stretch=True),
            ],
            lambda row: row.filed,
            empty="No obvious error has been claimed. A claim starts under Trades.",
        )
        self.standing, self.workings = Label(scale="heading"), Workings()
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
        self._side_set_for: Claim | None = None
        self.accept = form.action("Accept", lambda: self._agree(self._offered.price if self._offered else None))
        self.price = form.add("price", "", PriceField(seat, "Price", series=lambda: self._claim().trade.event.series))
        self.propose = form.action("Propose", lambda: self._agree(self.price.value()), primary=True)
        self.bust = form.action("Propose a bust", lambda: self._agree(None), tone="bad")

        form = self.appeal
        self.grounds = form.add("reason", "", TextField("Grounds for an appeal"), grows=True)
        self.lodge = form.action(
            "Appeal", lambda: ErrorAppeal(by=seat.member, id=self._claim().id, reason=self.grounds.text()), self._done
        )
        self.grounds.entered.connect(self.lodge.click)

        form = self.review
        self.reviewer = form.add("reviewer", "Appeal heard by", TextField(chars=12))
        self.reasons = form.add("reason", "Their reason", TextField(chars=12), grows=True)
        self.remedy = form.add("price", "New price", PriceField(hint="Bust"))
        self.affirm = form.action("Affirmed", lambda: self._review(overturn=False), self._done)
        self.overturn = form.action("Overturned", lambda: self._review(overturn=True), self._done, tone="bad")

    def _tone(self, claim: Claim) -> Tone:
        return "warn" if errors.needs(self.seat.day, claim, self.seat.member) else "plain" if claim.open else "dim"

    def _claim(self) -> Claim:
        claim = self.grid.required("a claim")
        if self.seat.day[errors.Claims].by_id[claim.id] is not claim:
            raise ValueError(f"A later claim has taken the id {claim.id}")
        return claim

    def _rule(self) -> ErrorRule:
        return ErrorRule(by=self.seat.member, id=self._claim().id, theoretical=self.theoretical.optional())

    def _agree(self, price: Price | None) -> ErrorAgree:
        return ErrorAgree(
            by=self.seat.member, id=self._claim().id, price=price, bust=price is None, side=self.side.value()
        )

    def _review(self, *, overturn: bool) -> ErrorReview:
        claim = self._claim()
        grants = overturn and claim.stage == "denied" and claim.trade.stands
        price = self.remedy.optional() if grants else None
        return ErrorReview(
            by=self.seat.member,
            id=claim.id,
            reviewer=self.reviewer.text(),
            reason=self.reasons.text(),
            overturn=overturn,
            price=price,
            bust=grants and price is None,
        )

    def _done(self, _: object = None) -> None:
        for field in (self.theoretical, self.price, self.grounds, self.reasons, self.remedy):
            field.clear()

    def show_claim(self, claim: Claim) -> None:
        self.refresh()
        self.grid.choose(claim.filed)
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

    def _finding(self, claim: Claim) -> Finding:
        """The ruling's own, or what a ruling would find with the price typed so far."""
        if claim.ruling:
            return claim.ruling.finding
        plain = errors.finding_on(self.seat.day, claim)
        self.ruling.show_field("theoretical", not plain.exchange and not plain.upheld)
        try:
            return errors.finding_on(self.seat.day, claim, self.theoretical.optional())
        except (ValueError, Refusal):
            return plain

    def refresh(self) -> None:
        day, member = self.seat.day, self.seat.member
        self.grid.set_rows(errors.claims_for(day, member))
        if self.grid.current is None and self.grid.rows:
            self.grid.suggest(self.grid.rows[0].filed)
        claim, official = self.grid.current, self.seat.role == "official"
        self.standing.setVisible(claim is not None)
        self.workings.setVisible(claim is not None and not self.seat.exam)
        self.ruling.setVisible(bool(claim and official and claim.stage == "filed"))
        self.review.setVisible(bool(claim and official and claim.on_appeal))
        self.agreement.setVisible(bool(claim and not official and claim.stage == "upheld"))
        self.appeal.setVisible(bool(claim and not official and claim.ruling and not claim.appeal))
        if claim is None:
            return
        finding = self._finding(claim)
        self.standing.say(f"{errors.trade_line(day, claim.trade, finding.price)}: {verdict(finding)}")
        self.workings.plot.setVisible(claim.ruling is None or not Look.handheld)  # the next step must be in sight
        self.workings.draw(day, claim.trade, finding)
        self.story.say("\n".join(errors.claim_story(day, claim, member)))
        self.rule.say("Rule" if finding.undecided else "Uphold the claim" if finding.upheld else "Deny the claim")
        self.review.show_field("price", claim.stage == "denied")
        possible, effect = errors.reinstatement(day, claim)
        self.effect.say(effect, "dim" if possible else "bad")
        self._show_clock(claim, finding)
        if self.seat.exam:
            self.standing.say(errors.trade_line(day, claim.trade, finding.price))
            self.story.say("")
            self.rule.say("Rule")
            self.clock.say(countdown(errors.clock_due(day, claim), day.now))

    def _show_clock(self, claim: Claim, finding: Finding) -> None:
        day, own = self.seat.day, errors.sides_of(claim.trade, self.seat.member)
        if due := errors.clock_due(day, claim):
            end = "busted" if finding.adjusted is None else f"adjusted to {price_text(finding.adjusted)}"
            self.clock.say(f"{countdown(due, day.now)} to agree, or it is {end}", "warn")
        else:
            self.clock.say("" if claim.stage == "filed" and not own else errors.claim_status(claim), "plain")
        if own and self._side_set_for is not claim:
            self._side_set_for = claim
            self.side.set(errors.agreeing_side(day, claim, self.seat.member))
        self.agreement.show_field("side", len(own) > 1)
        for side, title in errors.side_titles(claim.trade).items() if len(own) > 1 else ():
            self.side.buttons[side].say(title)
        self._offered = claim.proposals.get(opposite(self.side.value()))
        self.accept.setVisible(self._offered is not None)
        if self._offered:
            self.accept.say(f"Accept {remedy_text(self._offered.price)}", "good")
