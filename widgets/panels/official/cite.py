"""The official writes a floor citation or a summary sanction, and sees its fine first."""

from msgspec.structs import asdict
from PySide6.QtCore import Signal

from terminal.model.oversight.citations import VIOLATIONS, Cite, Sanction, Violation
from terminal.views.oversight import citations
from widgets.parts.basics import Button, Label, Note
from widgets.parts.choices import Check, MemberPick, Pick, second_official
from widgets.parts.fields import PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.panel import Page
from widgets.seat import Seat


class CitePage(Page):
    issued = Signal(str, str)  # the citation, and its case if it has one

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._case = ""
        self._alert = ""
        self.source, self.penalty, self.process = Note(), Note(scale="large"), Label(tone="dim")
        form = self.form = Form(seat)
        self.who = form.add("who", "Member", MemberPick(seat, "maker", "broker", "firm", nobody="Choose"))
        kinds = {each: VIOLATIONS[each] for each in seat.read(citations.violations)}
        self.violation: Pick[Violation] = form.add("violation", "Violation", Pick(kinds))
        self.rule = form.add("rule", "Rule broken", TextField("6.37(b)", 14))
        form.new_line()
        self.facts = form.add("facts", "What happened", TextField("For the record"), grows=True)
        form.new_line()
        self.summary = form.add("summary", "", Check("Summary sanction"))
        self.referred = form.add("referred", "", Check("Found by regulatory staff"))
        self.fine = form.add("fine", "Your own fine, $", PriceField())
        self.second = form.add("with", "Second official", second_official(seat))
        form.put(self.penalty, beneath=True)
        form.new_line()
        self.issue = form.action("Issue the citation", self._command, self._issued, primary=True)
        self.clear = Button("Clear", self._clear)
        form.put(self.clear)
        for field in (self.who, self.violation, self.rule, self.summary):
            field.edited.connect(self.refresh)
        for widget in (self.source, form, self.process):
            self.body.addWidget(widget)
        self.body.addStretch()

    def start(self, who: str) -> None:
        """With no case behind it."""
        self._clear()
        self.who.set(who)
        self.refresh()
        (self.violation if who else self.who).setFocus()

    def draft(self, case: str, alert: str) -> None:
        """Back from another look at the same case, what the official has changed stays."""
        if case != self._case:
            self._clear()
        changed = self.form.hold.touched
        self._case = case
        self._alert = alert
        draft = self.seat.read(citations.draft, case, alert)
        self.source.say(f"From case {case}. It will carry: {draft.evidence}")
        if self.who not in changed:
            self.who.set(draft.who)
        if self.violation not in changed:
            self.violation.set(draft.violation)
        for field, text in ((self.rule, draft.rule), (self.facts, draft.facts)):
            if field not in changed:
                field.line.setText(text)
        self.facts.line.setCursorPosition(0)
        self.refresh()
        (self.facts if self.who.value() else self.who).setFocus()

    def _clear(self) -> None:
        self._case = ""
        self._alert = ""
        self.source.say("")
        for field in (self.rule, self.facts, self.fine):
            field.clear()
        self.summary.set(False)
        self.referred.set(False)
        self.who.set("")
        self.form.clear_faults()
        self.form.hold.release()
        self.refresh()

    def _command(self) -> Cite:
        cite = Cite(
            by=self.seat.member,
            violation=self.violation.value(),
            who=self.who.value(),
            facts=self.facts.text(),
            alert=self._alert,
            case=self._case,
            rule=self.rule.text(),
        )
        if not self.summary.value():
            return cite
        return Sanction(
            **asdict(cite), fine=self.fine.optional(), referred=self.referred.value(), second=self.second.value()
        )

    def _issued(self, sent: Cite) -> None:
        self._clear()
        self.issued.emit(self.seat.read(citations.citations, who=sent.who)[-1].event.id, sent.case)

    def refresh(self) -> None:
        summary = self.summary.value()
        violation = self.violation.value()
        seen = self.seat.read(citations.preview, self.who.value(), violation, self.rule.text(), summary=summary)
        self.form.show_field("rule", violation == "other")
        self.form.show_field("fine", summary)
        self.form.show_field("referred", summary)
        self.form.show_field("with", seen.takes_two)
        self.issue.say("Impose the sanction" if summary else "Issue the citation")
        self.penalty.say(str(seen.penalty or ""), "warn")
        self.process.say(seen.process)
