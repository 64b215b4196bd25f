"""Above the sheet: on or off, the edge, the size, the volatility, and the limits that pull it."""

import re
from contextlib import suppress

from msgspec.structs import replace

from terminal.model.book.quote_sheet import StartSheet
from terminal.views.book import quote_sheet, sheet_rows
from terminal.views.book.quote_sheet import SheetSettings
from widgets.parts.basics import Button, Label
from widgets.parts.fields import FieldError, NumberField, PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.panel import Page
from widgets.quoter import quoter_of
from widgets.seat import Seat

_LIMITS = {
    "contracts": "Pull at (contracts)",
    "delta": "or delta (shares)",
    "seconds": "within (s)",
    "stale_seconds": "Stock stale (s)",
}


def _read_points(text: str) -> float:
    if not re.fullmatch(r"[-+]?[0-9]{0,2}\.?[0-9]{1,2}", text) or abs(float(text)) > 50:
        raise ValueError("Enter points of volatility from -50 to 50, such as -1.5")
    return float(text) / 100


class Controls(Page):
    """What is typed takes effect only on Enter or the button, so a half-typed edge is never quoted."""

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._quoter = quoter_of(seat)
        self._root = ""
        form = self.form = Form(seat)
        self.edge = form.add("edge", "Edge", PriceField())
        self.qty = form.add("size", "Size", NumberField(chars=4))
        self.vol = form.add("vol", "Vol ±", TextField("0", 4))
        self.start = form.action("Quote", self._start, self._started, primary=True)
        self._sent = SheetSettings()
        self.start.clicked.connect(self._note_sent)
        self.off = Button("Off", lambda: self._quoter.pull(self._root), tone="bad")
        self.more = Button("Limits", self.refresh, repeats=True)
        self.more.setCheckable(True)
        form.put(self.off)
        form.put(self.more)
        form.new_line()
        self.limits = {name: form.add(name, title, NumberField(chars=7)) for name, title in _LIMITS.items()}
        self.status = Label()
        self.body.addWidget(form)
        self.body.addWidget(self.status)
        form.hold.cleared.connect(self._display)

    def _display(self) -> None:
        settings = self._quoter.settings(self._root)
        self.edge.set(settings.edge)
        self.qty.set(settings.size)
        self.vol.line.setText(f"{settings.vol * 100:+g}" if settings.vol else "")
        for name, field in self.limits.items():
            field.set(getattr(settings, name))

    def _typed(self) -> SheetSettings:
        for field in (self.qty, *self.limits.values()):
            if not field.value():
                raise FieldError(field, "Enter a number above zero")
        if self.qty.value() > self.seat.limits.size:
            raise FieldError(
                self.qty, f"That is over your size limit of {self.seat.limits.size:,}: see Panels > My limits"
            )
        typed = SheetSettings(edge=self.edge.value(), size=self.qty.value(), vol=self.vol.parsed(_read_points) or 0.0)
        return replace(typed, **{name: field.value() for name, field in self.limits.items()})

    def _start(self) -> StartSheet:
        pricing = replace(self._quoter.pricing(self._root), settings=self._typed())
        if reason := self.seat.read(sheet_rows.standing, pricing, self._root).cannot_start:
            raise ValueError(reason)
        return quote_sheet.start_command(self.seat.member, self._root, pricing.settings)

    def _note_sent(self) -> None:
        """The answer may come after more has been typed."""
        with suppress(ValueError):
            self._sent = self._typed()

    def _started(self, sent: StartSheet) -> None:
        self._quoter.keep(sent.root, self._sent)
        self._quoter.started(sent.root)

    def refresh(self) -> None:
        if not self.seat.series:
            return
        if (root := self.form.hold.root) != self._root:
            self._root = root
            self._display()
        row = self.seat.read(sheet_rows.standing, self._quoter.pricing(root), root)
        for name in self.limits:
            self.form.show_field(name, self.more.isChecked())
        self.start.say(f"Update {root}" if row.on else f"Quote {root}")
        self.start.setVisible(self.seat.link.can.aid)  # in an exam it would only be mistaken for the hand form's
        self.off.setEnabled(row.on)
        also = f". Also on in {', '.join(row.elsewhere)}" if row.elsewhere else ""
        if owed := self._quoter.owed_text(root):
            self.status.say(f"✕ {owed}", "bad")
        elif row.on:
            self.status.say(f"● {row.text}{also}", "good")
        elif row.pulled:
            self.status.say(f"▲ {row.text}{also}", "warn")
        else:
            self.status.say(f"○ {row.text}. {row.cannot_start or 'Dim prices are what it would quote'}{also}", "dim")
