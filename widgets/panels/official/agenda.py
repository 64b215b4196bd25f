"""What awaits the official: urgent cases, running clocks, and what waits in the panels."""

from functools import partial

from terminal.model.series import terms
from terminal.views import floor
from terminal.views.oversight.official import AgendaItem, agenda
from terminal.views.oversight.subjects import Subject
from widgets.parts.basics import Button, countdown, restyle
from widgets.parts.flow import Flow
from widgets.parts.frame import panel_kinds
from widgets.parts.panel import Page
from widgets.seat import Seat


class AgendaStrip(Page):
    """A button for each errand, the most urgent first."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._panels = {kind.name: kind for kind in panel_kinds(seat)}
        self._errands: list[AgendaItem] = []
        self.buttons: list[Button] = []
        self._row = Flow(gap=3)
        self.body.addWidget(self._row)

    def _open(self, place: int) -> None:
        item, seat = self._errands[place], self.seat
        seat.select_class(item.subject)
        seat.select(item.subject)
        subjects: dict[str, object] = {
            "errors": item.subject,
            "enforcement": item.kind,
            "transfers": item.subject,
            "controls": Subject(
                "fast" if item.kind == "fast_review" else "halt" if item.kind else "post", item.subject
            ),
        }
        seat.show(item.panel, subjects.get(item.panel) or None)

    def _text(self, item: AgendaItem) -> str:
        if item.due is None:
            return f"{item.title} ({item.count})"
        subject = terms(item.subject).short if self.seat.read(floor.is_listed, item.subject) else item.subject
        more = f"+{item.count - 1}" if item.count > 1 else ""
        return " ".join(filter(None, (countdown(item.due, self.seat.now), item.title, subject, more)))

    def refresh(self) -> None:
        if any(button.isDown() for button in self.buttons):  # a button must not change under a finger
            return
        others = (kind for name, kind in self._panels.items() if name != "alerts")  # the cases are right below
        titles = {"controls": "Halts and LMM"}
        waiting = (AgendaItem(titles.get(kind.name, kind.title), kind.name, kind.waiting(self.seat)) for kind in others)
        self._errands = [each for each in self.seat.read(agenda, waiting) if each.panel in self._panels]
        while len(self.buttons) < len(self._errands):
            self.buttons.append(Button("", partial(self._open, len(self.buttons))))
            self._row.put(self.buttons[-1])
        for button, item in zip(self.buttons, self._errands, strict=False):
            button.say(("▲ " if item.pressing else "") + self._text(item), "bad" if item.pressing else "accent")
            restyle(button, "primary", item.pressing)
        for place, button in enumerate(self.buttons):
            button.setVisible(place < len(self._errands))
