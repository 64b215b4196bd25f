"""What one series is worth, and a button that opens how that was reached."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from terminal.model.series import Series, terms
from terminal.views.values import explain_value, value_summary
from widgets.parts.basics import Button, Label, down
from widgets.seat import Seat


class ValueLine(QWidget):
    def __init__(self, seat: Seat) -> None:
        super().__init__()
        self._seat = seat
        self.line = Label(tone="dim")
        self.how = Button("Values", self._toggle)  # for the owner to place
        self.how.setCheckable(True)
        self.working = Label(tone="dim")
        self.assumptions = Button("Rate and dividends…", lambda: seat.show("assumptions"))
        self._opened = down(self.working, self.assumptions)
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.setSpacing(3)
        body.addWidget(self.line)
        body.addWidget(self._opened)
        self._opened.hide()

    def _toggle(self) -> None:
        self._opened.setVisible(self.how.isChecked())
        self._seat.redraw()

    def show_series(self, series: Series) -> None:
        option = terms(series)
        row = self._seat.values.of(series)
        self.line.say(f"{option.short}   {value_summary(row)}")
        if self.how.isChecked():
            self.working.say(explain_value(row, self._seat.values.expiry(option.root, option.expiry)))
