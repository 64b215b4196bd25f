"""A form sends one command at a time. A fault shows under its field, and what was typed stays.

Once touched, it holds its series and its row. A button that would trade names the side, size, series and price.
On a live floor, a button whose command the venue cannot take is greyed out, with the reason.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import Any, NamedTuple, TypeVar, get_args

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from terminal.model.base import Command, Rejected
from terminal.views.book.receipts import fills_now, sentences
from terminal.views.broker.executions import button_terms
from terminal.views.venue import is_live, not_offered
from widgets.parts.basics import Button, Label, Note, down, restyle
from widgets.parts.fields import Field, FieldError, TextField
from widgets.parts.flow import Flow
from widgets.parts.hold import Hold
from widgets.seat import Seat, refusal_text
from widgets.theme import Tone

F = TypeVar("F", bound=Field)
C = TypeVar("C", bound=Command)

_WAITING = "… Not sent: the last one is still waiting for its answer."


class _Receipt(NamedTuple):
    trades: tuple[str, ...] = ()
    fills: str = ""
    rest: str | None = None


def _kinds_made_by(build: Callable[[], Command]) -> tuple[type[Command], ...]:
    made = signature(build).return_annotation
    return tuple(kind for kind in get_args(made) or (made,) if isinstance(kind, type) and issubclass(kind, Command))


class Form(Flow):
    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self.seat = seat
        self.fields: dict[str, Field] = {}
        self.notes: dict[str, Note] = {}
        self.outcome = Note()
        self._builds: dict[Button, Callable[[], Command]] = {}
        self._kinds: dict[Button, tuple[type[Command], ...]] = {}
        self._unnamed: set[Button] = set()
        self._live = seat.read(is_live)
        self.not_offered = Note(tone="warn")
        self.hold = Hold(seat, self, self.commands)
        self.hold.cleared.connect(self.clear_faults)
        self.put_last(self.hold)
        self.put_last(self.not_offered)
        self.put_last(self.outcome)
        self.hold.hide()
        self._boxes: dict[str, QWidget] = {}
        self._primary: Button | None = None
        self._sending = False
        self._useless = False
        self._asked_for: Command | None = None
        self._receipt = _Receipt()
        seat.changed.connect(self._redraw)

    def add(self, name: str, label: str, field: F, *, grows: bool = False) -> F:
        """`name` is the command's field, as a refusal names it."""
        self.fields[name], self.notes[name] = field, Note(tone="bad")
        self._boxes[name] = down(Label(label, "dim", wrap=False), field) if label else field
        field.editor.setAccessibleName(label or name)
        field.edited.connect(lambda: self._mark(name, ""))
        field.edited.connect(self.seat.redraw_soon)
        field.touched.connect(self._name_terms_soon)
        field.entered.connect(self._press_primary)
        self.hold.watch(field)
        self.put(self._boxes[name], grows=grows)
        self._put_fault(self.notes[name])
        return field

    def _put_fault(self, note: Note) -> None:
        self.put(note, beneath=True)

    def commands(self) -> dict[Button, Command]:
        """What each button on show would send now."""
        commands = {}
        for button, build in self._builds.items():
            if not button.isHidden():
                with suppress(ValueError, LookupError):
                    commands[button] = build()
        return commands

    def _redraw(self) -> None:
        if self.isVisible():
            self.hold.redraw()
            self._name_terms()
            self._follow_fills()

    def _follow_fills(self) -> None:
        """The line under the form follows the exchange's word on the fills that it tells of."""
        trades, fills, rest = self._receipt
        if trades and self.outcome.text() == sentences(fills, rest):
            now = self.seat.read(fills_now, self.seat.member, trades)
            if now.text != fills:
                self._receipt = _Receipt(trades, now.text, rest if now.all_stand else "")
                self.outcome.say(sentences(*self._receipt[1:]), "good" if now.all_stand else "warn")

    def _name_terms_soon(self) -> None:
        QTimer.singleShot(0, self, self._name_terms)

    def _offer(self) -> None:
        commands = self.commands()
        shown = [button for button in self._builds if not button.isHidden()]
        found = [self.seat.read(not_offered, self._kinds[button], commands.get(button)) for button in shown]
        for button, each in zip(shown, found, strict=True):
            button.bar(each.reason)
        useless = bool(found) and all(each.ever for each in found)
        if useless != self._useless:
            self._useless = useless
            for box in self._boxes.values():
                box.setEnabled(not useless)
        self.not_offered.say(" ".join(dict.fromkeys(each.reason for each in found if each.reason)))

    def _name_terms(self) -> None:
        if self._live and self.isVisible():
            self._offer()
        commands = self.commands() if self.isVisible() and self.seat.role != "official" else {}
        for button in self._builds.keys() - self._unnamed:
            lines = self.seat.read(button_terms, commands[button]).lines if button in commands else []
            button.name_terms(lines, self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._name_terms_soon()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.hold.active:
            self.hold.clear()
        else:
            super().keyPressEvent(event)

    def _press_primary(self) -> None:
        if self._primary:
            self.enter(self._primary)

    def enter(self, button: Button) -> None:
        """Enter in a field presses this button."""
        button.click()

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
        sends: type[Command] | None = None,
        named: bool = True,
    ) -> Button:
        """A button that sends what `build` makes. Enter in a field presses the primary one.

        `build` may raise ValueError. `done` follows success, and returns the line to show.
        With `twice`, for what cannot be undone, the first press only asks for a second.
        `sends` is the kind of command, for a `build` that has no return annotation to say so.
        A button that is not `named` gives its terms in its own title.
        """
        submit = self._ask_again if twice else self.submit
        button = Button(text, lambda: submit(build, done, final=primary), tone=tone, primary=primary)
        self._builds[button] = build
        if not named:
            self._unnamed.add(button)
        self._kinds[button] = (sends,) if sends else _kinds_made_by(build) if self._live else ()
        if grows:
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.put(button, grows=grows)
        if primary and self._primary is None:
            self._primary = button
        return button

    def _ask_again(self, build: Callable[[], C], done: Callable[[C], str | None] | None, *, final: bool) -> None:
        with suppress(ValueError):  # `submit` will say what is wrong
            if (command := build()) != self._asked_for:
                self.outcome.say("▲ This cannot be undone. Press it again to go on.", "warn")
                self._asked_for = command
                return
        self.submit(build, done, final=final)

    def submit(
        self, build: Callable[[], C], done: Callable[[C], str | None] | None = None, *, final: bool = True
    ) -> None:
        """Unless it is `final`, the command is a step on the way, and the form goes on holding what is left in it."""
        if self._sending:
            self.outcome.say(_WAITING, "warn")
            return
        self.clear_faults()
        try:
            command = build()
        except ValueError as error:
            self.show_error(error)
            return
        self._sending = True
        for line in self._lines():
            line.setModified(False)
        finish = partial(self._finish, command, done, final, self.hold.touches)
        self.seat.send(command, partial(self._answered, finish))

    def _finish(self, command: Any, done: Callable[[Any], str | None] | None, final: bool, touches: int) -> str | None:
        was_active, touched, series = self.hold.active, self.hold.touched, self.hold.current_series()
        if touches != self.hold.touches:  # the next one is being keyed already
            return done(command) if done else None
        typed = [field for field in touched if isinstance(field, TextField) and field.text()]
        self.hold.release()
        said = done(command) if done else None
        if was_active and not final and all(field.text() for field in typed):
            self.hold.take(*touched, series=series)
        return said

    def _lines(self) -> list[QLineEdit]:
        return [field.line for field in self.fields.values() if isinstance(field, TextField)]

    def _answered(self, finish: Callable[[], str | None], refusal: Rejected | None) -> None:
        """An answer may be seconds late, and must not clear what has been typed since."""
        self._sending = False
        typed_since = {line: line.text() for line in self._lines() if line.isModified()}
        if self.outcome.text() == _WAITING:
            self.outcome.say("")
        if refusal:
            self.fault(refusal.field, refusal_text(refusal))
        else:
            self._receipt = _Receipt(self.seat.traded, self.seat.receipt, finish())
            if said := sentences(self._receipt.fills, self._receipt.rest):
                self.outcome.say(said, "good")
        for line, text in typed_since.items():
            if line.text() != text:
                line.setText(text)

    def show_error(self, error: ValueError) -> None:
        faulty = error.field if isinstance(error, FieldError) else None
        self.fault(next((name for name, field in self.fields.items() if field is faulty), ""), str(error))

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
