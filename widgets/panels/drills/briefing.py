"""What a drill teaches, with a worked example, to read before its clock starts."""

from terminal.training.drill import Drill
from widgets.parts.basics import Card, Label, Note


class Briefing(Card):
    def __init__(self) -> None:
        super().__init__()
        self.title = Label(tone="accent", scale="heading")
        self.text = Label()
        self.example = Note()
        for label in (self.title, self.text, self.example):
            self.body.addWidget(label)

    def show_drill(self, drill: Drill | None) -> None:
        self.title.say(f"Briefing: {drill.title}" if drill else "")
        self.text.say((drill.briefing or "This drill has no briefing.") if drill else "")
        self.example.say(f"Worked example: {drill.example}" if drill and drill.example else "")
