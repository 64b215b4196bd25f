"""One post's page: how it stands, and whichever form the official has asked for."""

from PySide6.QtWidgets import QWidget

from terminal.views import floor
from terminal.views.book import lmm
from terminal.views.day import halts
from terminal.views.oversight.official import post
from terminal.views.oversight.subjects import PostForm
from widgets.panels.official.halts import ConditionsPage, RecordPage
from widgets.panels.official.lmm import LmmPage
from widgets.panels.official.reliefs import ReliefsPage
from widgets.panels.official.trading import FastCard, HaltCard, SystemCard
from widgets.parts.basics import Label, Note, across
from widgets.parts.choices import Choice, Pick
from widgets.parts.panel import Page
from widgets.seat import Seat

_TITLES: dict[PostForm, str] = {
    "halt": "Halt",
    "fast": "Fast market",
    "reliefs": "Reliefs",
    "system": "System",
    "conditions": "Conditions",
    "halts": "Halt reports",
    "lmm": "LMM",
}


class PostPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.root: Pick[str] = Pick({})
        self.root.editor.setAccessibleName("Class")
        self.state = Label(scale="large")
        self.story = Label(tone="dim")
        self.outside = Note(tone="warn")
        self.forms = Choice(_TITLES, chosen=False)
        self.halt = HaltCard(seat)
        self.fast = FastCard(seat)
        self.system = SystemCard(seat)
        self.reliefs = ReliefsPage(seat)
        self.conditions = ConditionsPage(seat)
        self.record = RecordPage(seat)
        self.lmm = LmmPage(seat)
        self._cards: dict[PostForm, HaltCard | FastCard | SystemCard] = {
            "halt": self.halt,
            "fast": self.fast,
            "system": self.system,
        }
        self._pages: dict[PostForm, Page] = {
            "reliefs": self.reliefs,
            "conditions": self.conditions,
            "halts": self.record,
            "lmm": self.lmm,
        }
        self.root.edited.connect(lambda: seat.select_class(self.root.value()))
        self.forms.edited.connect(lambda: self.show_form(self.forms.value()))
        for widget in (
            across(self.root, self.state, stretch=self.state),
            self.story,
            self.outside,
            self.forms,
            *self._cards.values(),
        ):
            self.body.addWidget(widget)
        for page in self._pages.values():
            self.body.addWidget(page, 1)
        self.body.addStretch()
        self.show_form(None)

    def show_form(self, name: PostForm | None) -> None:
        self.forms.set(name)
        parts: dict[PostForm, QWidget] = {**self._cards, **self._pages}
        for each, part in parts.items():
            part.setVisible(each == name)
        self.refresh()

    def ask(self, name: PostForm | None, root: str) -> None:
        """From a tile. A form that was half filled in for another class must not act on that one."""
        card = self._cards.get(name) if name else None
        if card and card.form.hold.root != self.seat.root and root:
            card.form.hold.clear()
        self.show_form(name)
        if card:
            card.reason.setFocus()

    def refresh(self) -> None:
        seat = self.seat
        self.root.offer({each: each for each in seat.read(floor.roots)})
        self.root.set(seat.root)
        if not seat.root:
            return
        row = seat.read(post, seat.root)
        self.state.say(row.state, "bad" if row.halted else "warn" if row.troubled else "good")
        self.story.say(row.story)
        reported = seat.read(halts.halt_standing, seat.root, "other").outside
        self.outside.say(reported if self.halt.isHidden() else "")  # the halt's form says it too
        counts: dict[PostForm, int] = {
            "conditions": sum(each.undecided for each in seat.read(halts.conditions)),
            "halts": len(seat.read(halts.reports_owed, seat.member)),
            "lmm": len(seat.read(lmm.classes_waiting)),
        }
        for name, count in counts.items():
            self.forms.buttons[name].say(_TITLES[name] + (f" ({count})" if count else ""))
        self.forms.buttons["halt"].say("Resume" if row.halted else "Halt")
        for card in self._cards.values():
            if not card.isHidden():
                card.refresh()
