"""Where the user puts the reader right: what a column means, and what the file leaves unsaid."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtWidgets import QVBoxLayout, QWidget

from terminal.formats.chains import Corrections
from terminal.formats.tables.dates import Order, read_date
from terminal.formats.tables.numbers import Mark
from terminal.model import chain
from terminal.model.series import Right
from widgets.parts import columns
from widgets.parts.basics import Button, Label, down
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import Field, TextField
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.theme import Tone

_MEANINGS: dict[chain.Meaning | None, str] = {
    None: "Not used",
    "bid": "Bid",
    "ask": "Ask",
    "strike": "Strike",
    "expiry": "Expiry",
    "type": "Call or put",
    "symbol": "Option symbol",
    "root": "Class",
    "underlying": "Underlying's ticker",
    "exchange": "Exchange",
    "date": "Quote date",
    "last_trade": "Date of the last trade",
    "spot": "Underlying price",
    "spot_bid": "Underlying bid",
    "spot_ask": "Underlying ask",
    "multiplier": "Shares a contract",
    "index": "Index or European",
}
_SIDES: dict[Right | None, str] = {None: "The whole row", "C": "The call", "P": "The put"}
_UNSAID = "Work it out"


def _labelled(label: str, field: Field) -> QWidget:
    field.editor.setAccessibleName(label)
    return down(Label(label, "dim", wrap=False), field)


def _read_as(column: chain.Column) -> str:
    side = {"C": " (call)", "P": " (put)", None: ""}[column.side] if column.meaning else ""
    return _MEANINGS[column.meaning] + side


class ColumnsPage(QWidget):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self._changed = changed
        self._guessed: tuple[chain.Column, ...] = ()
        self._chosen: dict[int, chain.Column] = {}
        self.grid: Grid[chain.Column] = Grid(
            "Columns of the chain",
            [
                columns.count("#", lambda row: row.index + 1),
                Column("Name", lambda row: row.name[:24]),
                Column("Read as", _read_as, tone=self._tone),
                Column("First values", lambda row: "  |  ".join(row.sample), stretch=True),
            ],
            lambda row: row.index,
            empty="The file's columns appear here.",
        )
        self.meaning, self.side = Pick(_MEANINGS), Pick(_SIDES)
        self.undo = Button("Undo all", self._undo)
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.addWidget(self.grid, 1)
        body.addWidget(Flow(_labelled("Selected column is", self.meaning), _labelled("For", self.side), self.undo))
        self.grid.picked.connect(self._follow)
        self.meaning.edited.connect(self._correct)
        self.side.edited.connect(self._correct)
        self._follow()

    def _tone(self, column: chain.Column) -> Tone:
        return "accent" if column not in self._guessed else "plain" if column.meaning else "dim"

    def offer(self, guessed: tuple[chain.Column, ...]) -> None:
        self._guessed, self._chosen = guessed, {}
        self.grid.set_rows(guessed)
        self.grid.choose(0)
        self._follow()

    def _follow(self) -> None:
        column = self.grid.current
        self.meaning.set(column.meaning if column else None)
        self.side.set(column.side if column else None)
        self.meaning.setEnabled(column is not None)
        self.side.setEnabled(column is not None)
        self.undo.setEnabled(bool(self._chosen))

    def _in_force(self) -> list[chain.Column]:
        """A choice takes its meaning from any other column, but only while it stands: arrow keys pass many."""
        found = list(self._guessed)
        for chosen in self._chosen.values():
            taken = (chosen.meaning, chosen.side)
            found = [replace(each, meaning=None) if (each.meaning, each.side) == taken else each for each in found]
            found[chosen.index] = chosen
        return found

    def corrected(self) -> tuple[chain.Column, ...]:
        return tuple(column for column in self._in_force() if column not in self._guessed)

    def _correct(self) -> None:
        if column := self.grid.current:
            self._chosen.pop(column.index, None)  # so that the latest choice comes last
            self._chosen[column.index] = replace(column, meaning=self.meaning.value(), side=self.side.value())
            self._apply()

    def _undo(self) -> None:
        self._chosen.clear()
        self.grid.setFocus()
        self._apply()

    def _apply(self) -> None:
        self.grid.set_rows(self._in_force())
        self._follow()
        self._changed()


class ValuesPage(Flow):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self.root, self.expiry = TextField("XYZ", 8), TextField("2006-03-18", 11)
        self.right: Pick[Right | None] = Pick({None: _UNSAID, "C": "Calls", "P": "Puts"})
        self.mark: Pick[Mark | None] = Pick({None: _UNSAID, ".": "1,250.50", ",": "1.250,50"})
        self.order: Pick[Order | None] = Pick({None: _UNSAID, "month first": "Month first", "day first": "Day first"})
        self.thousandths: Pick[bool | None] = Pick({None: _UNSAID, False: "In dollars", True: "In thousandths"})
        self.again = Button("Read again", changed)
        self.put(Label("Where no column or symbol gives them:", wrap=False))
        self.new_line()
        for label, field in (("Class", self.root), ("Expiry", self.expiry), ("Type", self.right)):
            self.put(_labelled(label, field))
        self.put(self.again)
        self.new_line()
        self.put(Label("How the file writes its values:", wrap=False))
        self.new_line()
        for label, pick in (("Numbers", self.mark), ("Dates", self.order), ("Strikes", self.thousandths)):
            self.put(_labelled(label, pick))
        for signal in (self.root.entered, self.expiry.entered, *(each.edited for each in self.findChildren(Pick))):
            signal.connect(changed)

    def reset(self) -> None:
        self.root.clear()
        self.expiry.clear()
        for pick in self.findChildren(Pick):
            pick.set(None)

    def corrections(self, corrected: tuple[chain.Column, ...]) -> Corrections:
        """Raises ValueError with words for the user."""
        return Corrections(
            columns=corrected,
            root=self.root.text() or None,
            expiry=self.expiry.parsed(lambda text: read_date(text, self.order.value())),
            right=self.right.value(),
            decimal_mark=self.mark.value(),
            date_order=self.order.value(),
            thousandths=self.thousandths.value(),
        )
