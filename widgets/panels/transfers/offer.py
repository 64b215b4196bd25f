"""Builds a transfer package, and shows what it will need before it is sent."""

from PySide6.QtCore import Signal

from terminal.model.base import Refusal
from terminal.model.clock import SECOND, span_text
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
                Column("You are", lambda row: transfers.position_text(self._held(row.series)), stretch=True),
            ],
            lambda row: row.series,
            empty="Add each position: sell what you are long, buy what you are short.",
        )
        form = self.form = Form(seat)
        usual = str(seat.day.rules.number("transfers.response_time") // 60)
        self.minutes = form.add("minutes", "Minutes to respond", NumberField(usual))
        self.other = form.add("other", "Other instruments, settled elsewhere", TextField("None"), grows=True)
        self.send = form.action("Offer the package", self._offer, self._offered, primary=True)
        self.holding, self.unheld, self.preview = Note(tone="dim"), Note(tone="warn"), Note()
        self.minutes.edited.connect(self.refresh)
        self.other.edited.connect(self.refresh)
        for widget in (entry, self.holding, self.grid, self.unheld, self.preview, form):
            self.body.addWidget(widget)

    def _held(self, series: Series) -> int:
        return transfers.own_positions(self.seat.day, self.seat.member).get(series, 0)

    def follow(self, series: Series) -> None:
        """Start from the side that closes the position."""
        if not self.entry.hold.active:
            self.side.set("buy" if self._held(series) < 0 else "sell")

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
        self.offered.emit(
            [each.offer.id for each in transfers.transfers(self.seat.day) if each.offer.by == sent.by][-1]
        )

    def refresh(self) -> None:
        day, series = self.seat.day, self.entry.hold.series
        held = transfers.position_text(self._held(series))
        self.holding.say(f"You are {held} in {terms(series).short}, by your trades on this floor." if series else "")
        self.grid.set_rows(list(self._legs.values()))
        self.unheld.say(
            "\n".join(f"▲ {why}" for why in transfers.unheld_legs(day, self.seat.member, self._legs.values()))
        )
        try:
            seconds, needs = transfers.approvals_needed(day, self._offer())
        except (Refusal, ValueError) as fault:
            self.preview.say(str(fault) if self._legs else "", "bad")
            return
        if needs:
            self.preview.say("\n".join(["An official must approve it first.", *map(str, needs)]), "warn")
        else:
            text = f"It goes to the floor at once, for {span_text(seconds * SECOND)}"
            self.preview.say(str(day.rules.why("transfers.response_time", text)), "dim")
