"""Whose order it is. A client on the broker's list fills in its account type, give-up and carrying firm."""

from functools import partial
from typing import Any

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QCompleter, QMenu

from terminal.model.members import Account
from terminal.views.broker.clients import ClientRow, client_row, client_rows
from widgets.parts.basics import Button
from widgets.parts.choices import Pick
from widgets.parts.fields import TextField
from widgets.seat import Seat


class ClientField(TextField):
    """A name is typed, or chosen from the list. `give_up` and `cmta` are for the form to place."""

    def __init__(self, seat: Seat, account: Pick[Account], hint: str = "Client") -> None:
        super().__init__(hint, 8)
        self._seat = seat
        self._account = account
        self._known: ClientRow | None = None
        self._account_before: Account = account.value()
        self.give_up = TextField("Give-up", 7)
        self.cmta = TextField("CMTA", 5)
        self.menu = QMenu(self)
        self.list = Button("▾", self._open_list)
        self.list.setAccessibleName("Choose a client")
        if row := self.layout():
            row.addWidget(self.list)
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.line.setCompleter(completer)
        self.line.textEdited.connect(self._suggest)
        self.edited.connect(self._fill_in)
        seat.changed.connect(self._fill_in)

    def _listed(self) -> list[str]:
        return [each.name for each in self._seat.read(client_rows, self._seat.member)]

    def _suggest(self) -> None:
        """Nothing once the text names a client, or the list would swallow the Enter."""
        known = self._seat.read(client_row, self._seat.member, self.text())
        self._names.setStringList([] if known else self._listed())

    def _open_list(self) -> None:
        self.menu.clear()
        for name in ("", *self._listed()):
            self.menu.addAction(name[:40].replace("&", "&&") or "No client", partial(self._choose, name))
        self.menu.addSeparator()
        self.menu.addAction("Clients…", lambda: self._seat.show("clients", self.text()))
        self.menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _choose(self, name: str) -> None:
        self.line.setText(name)
        self.touched.emit()

    def _fill_in(self) -> None:
        """One client's terms never stay for the next, and what the user typed is never replaced."""
        was, known = self._known, self._seat.read(client_row, self._seat.member, self.text())
        if known == was:
            return
        self._known = known
        for name, field in (("give_up", self.give_up), ("cmta", self.cmta)):
            if field.text() in ("", getattr(was, name, "")):
                field.line.setText(getattr(known, name, ""))
        if was is None:
            self._account_before = self._account.value()
        if was is None or self._account.value() == was.account:
            self._account.set(known.account if known else self._account_before)

    def values(self, prefix: str = "") -> dict[str, Any]:
        """As a command's fields."""
        client = self._known.name if self._known else self.text()
        return {f"{prefix}client": client, f"{prefix}give_up": self.give_up.text(), f"{prefix}cmta": self.cmta.text()}
