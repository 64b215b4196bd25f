"""A ticket's form. On a handheld it saves the room that the crowd and the Report button need."""

from typing import TypeVar

from widgets.parts.basics import Button
from widgets.parts.fields import Field
from widgets.parts.form import Form
from widgets.seat import Seat
from widgets.theme import Look

F = TypeVar("F", bound=Field)


class TicketForm(Form):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._folded: dict[str, bool] = {}  # and whether each would be shown
        self.unfold = Button("More", self._show_folded, repeats=True)
        self.unfold.setCheckable(True)

    def add_bare(self, name: str, label: str, field: F, *, folded: bool = False) -> F:
        """A field that explains itself has no caption."""
        if folded and not self._folded:
            self.put(self.unfold)
        self.add(name, "", field)
        field.editor.setAccessibleName(label)
        if folded:
            self._folded[name] = True
            self._show_folded()
        return field

    def add_folded(self, name: str, label: str, field: F) -> F:
        """A field that seldom changes waits, on a handheld, behind a button that sums it up."""
        return self.add_bare(name, label, field, folded=True)

    def sum_up(self, *terms: str) -> None:
        self.unfold.say(f"{', '.join(filter(None, terms))} {'▴' if self.unfold.isChecked() else '▾'}")

    def show_field(self, name: str, shown: bool) -> None:
        if name not in self._folded:
            super().show_field(name, shown)
        elif shown != self._folded[name]:
            self._folded[name] = shown
            self._show_folded()

    def _show_folded(self) -> None:
        self.unfold.setVisible(Look.handheld and any(self._folded.values()))
        for name, shown in self._folded.items():
            super().show_field(name, shown and (self.unfold.isChecked() or not Look.handheld))
        self.seat.redraw_soon()
