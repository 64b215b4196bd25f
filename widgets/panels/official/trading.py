"""Halting a class, declaring it fast, and disengaging its system."""

from terminal.model.clock import span_text, time_text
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
    officials_text,
)
from terminal.views.day import halts
from widgets.parts.basics import Note, countdown
from widgets.parts.choices import Check, Choice, Pick, Several, second_official
from widgets.parts.class_card import ClassCard
from widgets.parts.fields import TextField
from widgets.parts.panel import Page
from widgets.seat import Seat


class Ruling(ClassCard):
    def ask_second(self, code: str) -> None:
        """Shown only where the rulebook wants two officials."""
        self.second = self.form.add("with", "Second official", second_official(self.seat))
        self.form.show_field("with", self.seat.day.rules.number(code) > 1)


class HaltCard(Ruling):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Halt")
        self.outside = Note(tone="warn")
        self.body.insertWidget(2, self.outside)
        self.ground = self.form.add("ground", "Ground", Pick(GROUND_TITLES))
        self.reason = self.form.add("reason", "Reason", TextField(), grows=True)
        self.officer = self.form.add("officer", "Exchange officer", TextField(chars=12))
        self.no_rotation = self.form.add("rotation", "", Check("No rotation"))
        self.ask_second("halts.officials")
        self.act = self.form.action("Halt", self._command, self._done, primary=True)
        self.concur = self.form.action("Officer concurs: trade on", self._concurrence, self._done)
        self._halted = False
        self._suggested: tuple[str, Ground] = ("", "other")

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
        day, root = self.seat.day, self.form.hold.root
        option_class = day.classes[root]
        halt, rows = option_class.halt, [row for row in halts.conditions(day) if row.root == root]
        self._halted = halt is not None
        ground: Ground = rows[0].ground if rows else "fast_market" if option_class.fast else "other"
        if self._suggested != (root, ground) and not self.seat.exam:
            self._suggested = (root, ground)
            self.ground.set(ground)
        clock = any(row.due for row in rows)
        officer = halts.officer_to_resume(day, root) if halt else halts.officer_to_halt(day, root, self.ground.value())
        self.form.show_field("ground", not halt)
        self.form.show_field("officer", clock or officer is not None or self.seat.exam)
        self.form.show_field("rotation", bool(halt and option_class.listing.index))
        self.concur.setVisible(clock)
        self.act.say(f"Resume {root}" if halt else f"Halt {root}", "good" if halt else "bad")
        self.outside.say("" if self.seat.exam else "\n".join(map(self._line, rows)))
        if halt:
            since = f"{time_text(halt.at)} ({span_text(day.now - halt.at)} ago)"
            self.standing.say(f"■ Halted at {since} by {officials_text(halt.officials)}: {halt.reason}", "bad")
        else:
            self.standing.say(
                str(day.rules.why("halts.no_trading", "Not halted. A halt refuses all but cancels")), "dim"
            )

    def _line(self, row: halts.ConditionRow) -> str:
        clock = f" It halts by itself in {countdown(row.due, self.seat.day.now)}." if row.due else ""
        return f"▲ {time_text(row.since)} {GROUND_TITLES[row.ground]}.{clock} {row.standing}. {row.guidance}"


class SystemCard(Ruling):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Electronic system")
        self.reason = self.form.add("reason", "Reason", TextField(), grows=True)
        self.ask_second("halts.disengage")
        self.sound = self.form.add("quotes_sound", "", Check("Quotes are sound", checked=True))
        self.act = self.form.action("Disengage", self._command, lambda _: self.reason.clear(), primary=True)
        self._disengaged = False

    def _command(self) -> Disengage | Engage:
        by, root, reason, second = self.seat.member, self.form.hold.root, self.reason.text(), self.second.value()
        if self._disengaged:
            return Engage(by=by, root=root, reason=reason, second=second)
        return Disengage(by=by, root=root, reason=reason, second=second, quotes_sound=self.sound.value())

    def refresh(self) -> None:
        day, root = self.seat.day, self.form.hold.root
        off = self._disengaged = day.classes[root].disengaged
        self.act.say(f"Engage {root}" if off else f"Disengage {root}", "good" if off else "bad")
        self.form.show_field("quotes_sound", not off)
        text = (
            "■ Disengaged: every order goes to a handheld"
            if off
            else "Running. Disengaged, its orders go to handhelds, or it halts if quotes are not sound"
        )
        self.standing.say(str(day.rules.why("execution.disengaged", text)), "bad" if off else "dim")


class FastCard(Ruling):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat, "Fast market")
        form, most = self.form, seat.day.rules.number("widths.fast_multiple")
        self.multiple = form.add("multiple", "Widths", Choice({times: f"×{times}" for times in range(1, most + 1)}))
        self.reason = form.add("reason", "Reason", TextField(), grows=True)
        self.factors = form.add("factors", "Factors weighed", Several(FACTOR_TITLES, chosen=False), grows=True)
        self.finding = form.add("finding", "Exceptional circumstances", TextField("What you found"), grows=True)
        self.ask_second("fast.officials")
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
        day, root = self.seat.day, self.form.hold.root
        fast = day.classes[root].fast
        self.form.show_field("factors", self.multiple.value() > 1)
        self.form.show_field("finding", self.seat.read(halts.needs_finding, self.multiple.value()))
        self.declare.say("Change widths" if fast else "Declare fast")
        self.review.setVisible(bool(fast))
        self.end.setVisible(bool(fast))
        if fast:
            review = day.rules.why(
                "fast.review", f"Review within {countdown(day.timers.due('fast_review', root), day.now)}"
            )
            self.standing.say(f"▲ Since {time_text(fast.at)}: {fast.audit_text()}. {review}", "warn")
        else:
            self.standing.say(
                str(day.rules.why("fast.officials", "Not fast. In a fast market our quotes are not firm")), "dim"
            )


class TradingPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.halt = HaltCard(seat)
        self.fast = FastCard(seat)
        self.system = SystemCard(seat)
        for card in (self.halt, self.fast, self.system):
            self.body.addWidget(card)
        self.body.addStretch()

    def refresh(self) -> None:
        if self.seat.root:
            for card in (self.halt, self.fast, self.system):
                card.refresh()
