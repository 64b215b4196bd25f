"""A form sends one command at a time. A fault shows under its field, and what was typed stays."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from terminal.model.base import Command, Rejected
from widgets.parts.basics import Button, Label, Note, down, restyle
from widgets.parts.fields import Field, FieldError, TextField
from widgets.parts.flow import Flow
from widgets.seat import Seat
from widgets.theme import Tone

F = TypeVar("F", bound=Field)
C = TypeVar("C", bound=Command)

_WAITING = "… Not sent: the last one is still waiting for its answer."


class Form(Flow):
    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self.seat = seat
        self.fields: dict[str, Field] = {}
        self.notes: dict[str, Note] = {}
        self.outcome = Note()
        self.put_last(self.outcome)
        self._boxes: dict[str, QWidget] = {}
        self._primary: Button | None = None
        self._sending = False
        self._asked_for: Command | None = None

    def add(self, name: str, label: str, field: F, *, grows: bool = False) -> F:
        """`name` is the command's field, as a refusal names it."""
        self.fields[name], self.notes[name] = field, Note(tone="bad")
        self._boxes[name] = down(Label(label, "dim", wrap=False), field) if label else field
        field.editor.setAccessibleName(label or name)
        field.edited.connect(lambda: self._mark(name, ""))
        field.entered.connect(self._press_primary)
        self.put(self._boxes[name], grows=grows)
        self.put(self.notes[name], beneath=True)
        return field

    def _press_primary(self) -> None:
        if self._primary:
            self._primary.click()

    def show_field(self, name: str, shown: bool) -> None:
        self._boxes[name].setVisible(shown)

    def action(
        self,
        text: str,
        build: Callable[[], C],
        done: Callable[[C], str | None] | None = None,
        *,
        tone: Tone = "accent",
        primary: bool = False,
        grows: bool = False,
        twice: bool = False,
    ) -> Button:
        """A button that sends what `build` makes. Enter in a field presses the primary one.

        `build` may raise ValueError. `done` follows success, and returns the line to show.
        With `twice`, for what cannot be undone, the first press only asks for a second.
        """
        submit = self._ask_again if twice else self.submit
        button = Button(text, lambda: submit(build, done), tone=tone, primary=primary)
        if grows:
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.put(button, grows=grows)
        if primary and self._primary is None:
            self._primary = button
        return button

    def _ask_again(self, build: Callable[[], C], done: Callable[[C], str | None] | None) -> None:
        with suppress(ValueError):  # `submit` will say what is wrong
            if (command := build()) != self._asked_for:
                self.outcome.say("▲ This cannot be undone. Press it again to go on.", "warn")
                self._asked_for = command
                return
        self.submit(build, done)

    def submit(self, build: Callable[[], C], done: Callable[[C], str | None] | None = None) -> None:
        if self._sending:
            self.outcome.say(_WAITING, "warn")
            return
        self.clear_faults()
        try:
            command = build()
        except ValueError as error:
            faulty = error.field if isinstance(error, FieldError) else None
            self.fault(next((name for name, field in self.fields.items() if field is faulty), ""), str(error))
            return
        self._sending = True
        for line in self._lines():
            line.setModified(False)
        self.seat.send(command, lambda refusal: self._answered(command, refusal, done))

    def _lines(self) -> list[QLineEdit]:
        return [field.line for field in self.fields.values() if isinstance(field, TextField)]

    def _answered(self, command: Any, refusal: Rejected | None, done: Callable[[Any], str | None] | None) -> None:
        """An answer may be seconds late, and must not clear what has been typed since."""
        self._sending = False
        typed_since = {line: line.text() for line in self._lines() if line.isModified()}
        if self.outcome.text() == _WAITING:
            self.outcome.say("")
        if refusal:
            self.fault(refusal.field, f"{refusal.reason} ({refusal.rule}, {refusal.basis})")
        elif done and (said := done(command)):
            self.outcome.say(said, "good")
        for line, text in typed_since.items():
            if line.text() != text:
                line.setText(text)

    def fault(self, name: str, text: str) -> None:
        if name in self.fields and not self._boxes[name].isHidden():
            self._mark(name, f"✕ {text}")
            self.fields[name].setFocus()
        else:
            self.outcome.say(f"✕ {text}", "bad")

    def faults(self) -> dict[str, str]:
        """What is showing, by field; the form's own is under ""."""
        shown = {name: note.text() for name, note in self.notes.items()}
        shown[""] = self.outcome.text() if self.outcome.property("tone") == "bad" else ""
        return {name: text for name, text in shown.items() if text}

    def clear_faults(self) -> None:
        self._asked_for = None
        for name in self.fields:
            self._mark(name, "")
        self.outcome.say("")

    def _mark(self, name: str, text: str) -> None:
        self.notes[name].say(text)
        restyle(self.fields[name].editor, "faulty", bool(text))
