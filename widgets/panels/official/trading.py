"""Halting a class, declaring it fast, and disengaging its system."""

from terminal.model.day.halts import (
    FACTOR_TITLES,
    GROUND_TITLES,
    Concur,
    Disengage,
    EndFastMarket,
    Engage,
    FastMarket,
    Ground,
    Halt,
    Resume,
    ReviewFastMarket,
)
from terminal.views.day import halts
from widgets.parts.basics import Note
from widgets.parts.choices import Check, Choice, Pick, Several, second_official
from widgets.parts.class_card import ClassCard
from widgets.parts.fields import TextField
from widgets.seat import Seat


class HaltCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Halt")
        self.outside = Note(tone="warn")
        self.body.insertWidget(2, self.outside)
        self.ground = self.form.add("ground", "Ground", Pick(GROUND_TITLES))
        self.reason = self.form.add("reason", "Reason", TextField(), grows=True)
        self.officer = self.form.add("officer", "Exchange officer", TextField(chars=12))
        self.no_rotation = self.form.add("rotation", "", Check("No rotation"))
        self.second = self.form.add("with", "Second official", second_official(seat))
        self.act = self.form.action("Halt", self._command, self._done, primary=True)
        self.concur = self.form.action("Officer concurs: trade on", self._concurrence, self._done)
        self._halted = False
        self._suggested: tuple[str, Ground | None] = ("", None)

    def _command(self) -> Halt | Resume:
        by, root, reason, second = self.seat.member, self.form.hold.root, self.reason.text(), self.second.value()
        officer = self.officer.text() if self.officer.isVisible() else ""
        if self._halted:
            rotation = not (self.no_rotation.isVisible() and self.no_rotation.value())
            return Resume(by=by, root=root, reason=reason, second=second, officer=officer, rotation=rotation)
        return Halt(by=by, root=root, reason=reason, second=second, officer=officer, ground=self.ground.value())

    def _concurrence(self) -> Concur:
        """One officer's word covers every class that the failure has hit."""
        return Concur(by=self.seat.member, officer=self.officer.text(), second=self.second.value())

    def _done(self, _: object) -> None:
        self.reason.clear()
        self.officer.clear()
        self.no_rotation.set(False)

    def refresh(self) -> None:
        root = self.form.hold.root
        row = self.seat.read(halts.halt_standing, root, self.ground.value())
        if row.ground and self._suggested != (root, row.ground):
            self._suggested = (root, row.ground)
            self.ground.set(row.ground)
            row = self.seat.read(halts.halt_standing, root, row.ground)
        self._halted = row.halted
        self.form.show_field("ground", not row.halted)
        self.form.show_field("officer", row.needs_officer)
        self.form.show_field("rotation", row.may_skip_rotation)
        self.form.show_field("with", row.two_officials)
        self.concur.setVisible(row.may_concur)
        self.act.say(f"Resume {root}" if row.halted else f"Halt {root}", "good" if row.halted else "bad")
        self.outside.say(row.outside)
        self.standing.say(row.standing, "bad" if row.halted else "dim")


class SystemCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Electronic system")
        self.reason = self.form.add("reason", "Reason", TextField(), grows=True)
        self.second = self.form.add("with", "Second official", second_official(seat))
        self.sound = self.form.add("quotes_sound", "", Check("Quotes are sound", checked=True))
        self.act = self.form.action("Disengage", self._command, lambda _: self.reason.clear(), primary=True)
        self._disengaged = False

    def _command(self) -> Disengage | Engage:
        by, root, reason, second = self.seat.member, self.form.hold.root, self.reason.text(), self.second.value()
        if self._disengaged:
            return Engage(by=by, root=root, reason=reason, second=second)
        return Disengage(by=by, root=root, reason=reason, second=second, quotes_sound=self.sound.value())

    def refresh(self) -> None:
        root = self.form.hold.root
        row = self.seat.read(halts.system_standing, root)
        off = self._disengaged = row.disengaged
        self.act.say(f"Engage {root}" if off else f"Disengage {root}", "good" if off else "bad")
        self.form.show_field("quotes_sound", not off)
        self.form.show_field("with", row.two_officials)
        self.standing.say(row.standing, "bad" if off else "dim")


class FastCard(ClassCard):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Fast market")
        form = self.form
        multiples = {times: f"×{times}" for times in seat.read(halts.fast_multiples)}
        self.multiple = form.add("multiple", "Widths", Choice(multiples))
        self.reason = form.add("reason", "Reason", TextField(), grows=True)
        self.factors = form.add("factors", "Factors weighed", Several(FACTOR_TITLES, chosen=False), grows=True)
        self.finding = form.add("finding", "Exceptional circumstances", TextField("What you found"), grows=True)
        self.second = self.form.add("with", "Second official", second_official(seat))
        self.declare = form.action("Declare fast", self._declaration, self._done, tone="warn", primary=True)
        self.review = form.action(
            "Reviewed: keep it",
            lambda: ReviewFastMarket(by=seat.member, root=self.form.hold.root, reason=self.reason.text()),
            self._done,
        )
        self.end = form.action("End it", self._ending, self._done)

    def _declaration(self) -> FastMarket:
        seat = self.seat
        return FastMarket(
            by=seat.member,
            root=self.form.hold.root,
            multiple=self.multiple.value(),
            reason=self.reason.text(),
            second=self.second.value(),
            finding=self.finding.text(),
            factors=tuple(self.factors.values()) if self.multiple.value() > 1 else (),
        )

    def _ending(self) -> EndFastMarket:
        return EndFastMarket(
            by=self.seat.member, root=self.form.hold.root, reason=self.reason.text(), second=self.second.value()
        )

    def _done(self, _: object) -> None:
        self.reason.clear()
        self.finding.clear()
        self.factors.set_all([])

    def refresh(self) -> None:
        root = self.form.hold.root
        row = self.seat.read(halts.fast_standing, root)
        self.form.show_field("factors", self.multiple.value() > 1)
        self.form.show_field("finding", self.seat.read(halts.needs_finding, self.multiple.value()))
        self.form.show_field("with", row.two_officials)
        self.declare.say(f"Change {root}'s widths" if row.fast else f"Declare {root} fast")
        self.review.setVisible(row.fast)
        self.end.setVisible(row.fast)
        self.standing.say(row.standing, "warn" if row.fast else "dim")
