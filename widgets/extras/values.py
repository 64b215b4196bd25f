"""View > Rate and dividends: what the user's values assume. They are kept with the layout."""

import re
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout

from terminal.formats.tables.dates import read_date
from terminal.model.price import Price, price_text
from terminal.values.assumptions import RATES, Assumptions, Dividends, usual_rate
from terminal.views.floor import roots
from terminal.views.values import class_price
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Pick
from widgets.parts.fields import FieldError, PriceField, TextField
from widgets.parts.form import Form
from widgets.window import Window

_SOURCES = {"market": "From calls and puts", "yield": "A yearly yield", "cash": "Cash each quarter"}


class PercentField(TextField):
    def __init__(self, hint: str = "") -> None:
        super().__init__(hint, 7)
        self.line.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.line.setInputMethodHints(Qt.InputMethodHint.ImhFormattedNumbersOnly)

    def optional(self) -> float | None:
        return self.parsed(_read_percent)

    def set(self, share: float | None) -> None:
        self.line.setText("" if share is None else f"{share * 100:g}")


def _read_percent(text: str) -> float:
    least, most = RATES
    match = re.fullmatch(r"(-?[0-9]{0,3}\.?[0-9]{1,6}) ?%?", text)
    if match is None or not least <= float(match[1]) / 100 <= most:
        raise ValueError(f"Enter a percentage from {least * 100:g} to {most * 100:g}, such as 4.5")
    return float(match[1]) / 100


class AssumptionsWindow(QDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setWindowTitle("Rate and dividends")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window = window
        seat = self._seat = window.seat
        usual = f"{usual_rate(seat.date) * 100:g}"
        form = self.form = Form(seat)
        self.rate = form.add("rate", "Interest rate, %", PercentField(usual))
        self.root: Pick[str] = form.add("class", "Class", Pick({root: root for root in seat.read(roots)}))
        self.source: Pick[str] = form.add("source", "Its dividends", Pick(_SOURCES))
        self.yearly = form.add("yield", "Yield, %", PercentField())
        self.cash = form.add("cash", "A share", PriceField())
        self.ex_date = form.add("ex_date", "Next ex-date", TextField("YYYY-MM-DD", 11))
        self.save = Button("Use these", self._save, primary=True)
        form.put(self.save)
        form.put(Button("Close", self.close))
        for field in form.fields.values():
            field.entered.connect(self._save)
        body = QVBoxLayout(self)
        body.addWidget(form)
        body.addWidget(
            Label(
                f"With no rate, {usual}% is assumed: a rough figure for {seat.date.year}. "
                "These change only the values on this terminal. No rule decides on a value.",
                "dim",
            )
        )
        body.addStretch()
        self.resize(min(560, window.width()), min(300 if not window.handheld else 480, window.height()))
        self.root.edited.connect(self._show_class)
        self.source.edited.connect(self._show_source)
        self.rate.set(seat.values.assumptions.rate)
        self.root.set(seat.root)
        self._show_class()

    def _show_class(self) -> None:
        paid = self._seat.values.assumptions.dividends.get(self.root.value())
        self.source.set("market" if paid is None else "cash" if paid.cash else "yield")
        self.yearly.set(paid.yearly_yield if paid and not paid.cash else None)
        self.cash.set(paid.cash if paid else None)
        self.ex_date.line.setText(paid.ex_date.isoformat() if paid and paid.ex_date else "")
        self._show_source()

    def _show_source(self) -> None:
        for name, source in (("yield", "yield"), ("cash", "cash"), ("ex_date", "cash")):
            self.form.show_field(name, self.source.value() == source)

    def _dividends(self) -> Dividends | None:
        if self.source.value() == "market":
            return None
        if self.source.value() == "cash":
            return Dividends(cash=self._cash(), ex_date=self._ex_date())
        if (yearly := self.yearly.optional()) is None:
            raise FieldError(self.yearly, "Enter the yield, or 0 if it pays nothing")
        return Dividends(yearly)

    def _cash(self) -> Price:
        cash = self.cash.value()
        stock = self._seat.read(class_price, self.root.value())
        if stock and cash >= stock:
            raise FieldError(self.cash, f"That is no less than the stock's price, {price_text(stock)}")
        return cash

    def _ex_date(self) -> date:
        if (day := self.ex_date.parsed(lambda text: read_date(text, None))) is None:
            raise FieldError(self.ex_date, "Enter the next ex-date")
        return day

    def _save(self) -> None:
        self.form.clear_faults()
        try:
            rate = self.rate.optional()
            paid = self._dividends()
        except FieldError as error:
            self.form.fault(next(name for name, each in self.form.fields.items() if each is error.field), str(error))
            return
        root = self.root.value()
        dividends = {name: each for name, each in self._seat.values.assumptions.dividends.items() if name != root}
        if paid is not None:
            dividends[root] = paid
        self._window.settings.values = Assumptions(rate, dividends)
        self._window.remember()
        self._seat.values.assume(self._window.settings.values)
        self._seat.redraw()
        self.form.outcome.say(f"Values now use this rate, and these dividends for {root}.", "good")


def install(window: Window) -> None:
    def ask(name: str = "assumptions", _: object = None) -> None:
        if name == "assumptions" and window.seat.root:
            AssumptionsWindow(window).show()

    window.seat.values.assume(window.settings.values)
    window.seat.requested.connect(ask)
    window.add_action("View", "Rate and &dividends…", ask)
