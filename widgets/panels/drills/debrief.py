"""Each decision of a drill: what was done, its rule, and the better move."""

from terminal.model.clock import SECOND, span_text
from terminal.training.attempt import GradedLink
from terminal.training.grading import Decision
from widgets.parts.basics import Card, Label, Note
from widgets.parts.panel import Page
from widgets.seat import Seat

_MOST_LINES = 5


class DecisionCard(Card):
    def __init__(self, number: int, decision: Decision) -> None:
        super().__init__()
        took, allowed = (span_text(each * SECOND) for each in (decision.seconds, decision.allowed))
        late = ", late" * (decision.seconds > decision.allowed)
        verdict = "✓ Right" if decision.right else "✕ Wrong" if decision.reached else "✕ Not reached"
        self.verdict = Label(
            f"Step {number}   {verdict}   {decision.score} marks" + f"   {took} of {allowed}{late}" * decision.reached,
            "good" if decision.right else "bad",
            scale="heading",
        )
        more = len(decision.did) - _MOST_LINES
        did = [*decision.did[:_MOST_LINES], *[f"and {more} more"] * (more > 0)] or ["Nothing was done."]
        self.did = Label("\n".join(did) if decision.reached else "An earlier step left nothing to decide here.")
        self.faults, self.price = Note(tone="bad"), Note()
        self.better = Label(f"{'Good play' if decision.right else 'The better move'}: {decision.better}", "accent")
        for label in (self.verdict, Label(decision.ask, "dim"), self.did, self.faults, self.price, self.better):
            self.body.addWidget(label)
        self.faults.say("\n".join(f"✕ {fault.why}" for fault in decision.faults))
        self.price.say("" if any(fault.kind == "price" for fault in decision.faults) else decision.price)


class DebriefPage(Page):
    def __init__(self, seat: Seat, link: GradedLink) -> None:
        super().__init__(seat)
        self._link = link
        self.result, self.unsaved = Label(scale="large"), Note(tone="bad")
        self.later = Note(tone="dim")
        self.cards: list[DecisionCard] = []
        self.body.addWidget(self.result)
        self.body.addWidget(self.unsaved)
        self.body.addWidget(self.later)
        self.body.addStretch()

    def refresh(self) -> None:
        link, now = self._link, self._link.total
        self.unsaved.say(link.unsaved)
        if now.result == "playing":
            self.result.say("The debrief follows the exam." if link.exam else f"{now.done} of {now.steps} done", "dim")
        else:
            word = {"passed": "✓ Passed", "failed": "✕ Not passed"}.get(now.result, "Ended early")
            self.result.say(f"{word}: {now.score} of 100", "good" if now.result == "passed" else "bad")
        waits = link.attempt is None and not link.dismissed and now.result != "playing"
        self.later.say("The debrief appears here when the instructor ends the exam." * waits)
        if not (link.exam and now.result == "playing"):
            for decision in link.decisions[len(self.cards) :]:
                self.cards.append(card := DecisionCard(len(self.cards) + 1, decision))
                self.body.insertWidget(self.body.count() - 1, card)
