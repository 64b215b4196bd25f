"""Builds a transfer package, and shows what it will need before it is sent."""

from PySide6.QtCore import Signal

from terminal.model.crowd.transfers import OfferTransfer, TransferLeg
from terminal.model.series import Series, terms
from terminal.views.crowd import transfers
from widgets.parts import columns
from widgets.parts.basics import Button, Note
from widgets.parts.choices import side_field
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, SeriesField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[str, Tone] = {"refused": "bad", "needs_approval": "warn", "goes": "dim"}


class OfferPage(Page):
    offered = Signal(str)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._legs: dict[Series, TransferLeg] = {}
        entry = self.entry = Form(seat)
        self.series = entry.add("series", "Series", SeriesField(seat))
        self.side = entry.add("side", "You would", side_field())
        self.qty = entry.add("qty", "Contracts", NumberField())
        self.add, self.remove = Button("Add the leg", self._add), Button("Remove", self._remove)
        entry.put(self.add)
        entry.put(self.remove)
        self.follow(seat.series)
        self.qty.entered.connect(self._add)
        self.grid: Grid[TransferLeg] = Grid(
            "Package",
            [
                columns.side(lambda row: row.side),
                columns.count("Qty", lambda row: row.qty),
                columns.series(lambda row: row.series),
                Column("You are", lambda row: self._held(row.series).text, stretch=True),
            ],
            lambda row: row.series,
            empty="Add each position: sell what you are long, buy what you are short.",
        )
        form = self.form = Form(seat)
        usual = str(seat.read(transfers.usual_minutes))
        self.minutes = form.add("minutes", "Minutes to respond", NumberField(usual))
        self.other = form.add("other", "Other instruments, settled elsewhere", TextField("None"), grows=True)
        self.send = form.action("Offer the package", self._offer, self._offered, primary=True)
        self.holding, self.unheld, self.preview = Note(tone="dim"), Note(tone="warn"), Note()
        self.minutes.edited.connect(self.refresh)
        self.other.edited.connect(self.refresh)
        for widget in (entry, self.holding, self.grid, self.unheld, self.preview, form):
            self.body.addWidget(widget)

    def _held(self, series: Series) -> transfers.Held:
        return self.seat.read(transfers.held, self.seat.member, series)

    def follow(self, series: Series) -> None:
        """Start from the side that closes the position."""
        if not self.entry.hold.active:
            self.side.set(self._held(series).closing_side)

    def _add(self) -> None:
        self.entry.clear_faults()
        try:
            leg = TransferLeg(self.series.value(), self.side.value(), self.qty.value())
        except FieldError as error:
            self.entry.fault("series" if error.field is self.series else "qty", str(error))
            return
        self._legs[leg.series] = leg
        self.qty.clear()
        self.entry.hold.release()
        self.refresh()

    def _remove(self) -> None:
        if self._legs:
            del self._legs[self.grid.current.series if self.grid.current else next(reversed(self._legs))]
            self.refresh()

    def _offer(self) -> OfferTransfer:
        legs = tuple(self._legs.values())
        return OfferTransfer(by=self.seat.member, legs=legs, minutes=self.minutes.optional(), other=self.other.text())

    def _offered(self, sent: OfferTransfer) -> None:
        self._legs.clear()
        self.minutes.clear()
        self.other.clear()
        rows = self.seat.read(transfers.packages, sent.by)
        self.offered.emit(next(row.offer.id for row in rows if row.offer.by == sent.by))

    def refresh(self) -> None:
        seat, series = self.seat, self.entry.hold.series
        held = self._held(series).text
        self.holding.say(f"You are {held} in {terms(series).short}, by your trades on this floor." if series else "")
        self.grid.set_rows(list(self._legs.values()))
        self.unheld.say(seat.read(transfers.unheld, seat.member, self._legs.values()))
        try:
            seen = seat.read(transfers.preview_offer, self._offer())
        except ValueError as fault:
            seen = transfers.OfferPreview(str(fault), "refused")
        self.preview.say(seen.text if self._legs else "", _TONES[seen.outcome])
