"""The legs of a spread: from a strategy, or one at a time."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from terminal.model.crowd.spreads import Leg
from terminal.model.market import opposite
from terminal.model.price import ZERO, price_text
from terminal.views.crowd.spreads import STRATEGIES, strategy
from widgets.panels.outcry.form import TicketForm
from widgets.parts import columns
from widgets.parts.basics import Button
from widgets.parts.choices import Pick, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, PriceField, SeriesField
from widgets.parts.grid import Grid
from widgets.seat import Seat


class LegsForm(TicketForm):
    """`legs` have a price only where the user fixed one."""

    def __init__(self, seat: Seat, changed: Callable[[], None]) -> None:
        super().__init__(seat)
        self._changed = changed
        self.legs: list[Leg] = []
        self.series = self.add_plain("series", "Series", SeriesField(seat))
        self.side = self.add_plain("side", "Side", side_field())
        self.shape = self.add_plain("shape", "As", Pick({"": "One leg"} | {name: name for name in STRATEGIES}))
        self.ratio = self.add_plain("ratio", "Ratio", NumberField("1", 2), "×1")
        self.price = self.add_plain("price", "Fixed at", PriceField(hint="any"), "Fixed")
        self.add_leg = Button("Add", self._add)
        self.remove = Button("Remove", self._remove)
        self.reverse = Button(
            "Reverse", lambda: self.set_legs([replace(leg, side=opposite(leg.side)) for leg in self.legs])
        )
        self.clear = Button("Clear", lambda: self.set_legs([]))
        for button in (self.add_leg, self.remove, self.reverse, self.clear):
            self.put(button)
        self.grid: Grid[Leg] = Grid(
            "Legs",
            [
                columns.side(lambda leg: leg.side),
                columns.count("Ratio", lambda leg: leg.ratio),
                columns.series(lambda leg: leg.series),
                Column("Price", self._price, numeric=True, tone=lambda _: "accent"),
                Column("Our book", lambda leg: str(seat.day.books[leg.series].ours()), stretch=True),
                Column("NBBO", lambda leg: str(seat.day.books[leg.series].nbbo()), hidden=True),
            ],
            lambda leg: leg.series,
            empty="Choose a series and a strategy, or add legs one by one.",
        )
        self.grid.picked.connect(self._picked)
        self.shape.edited.connect(self._shape_chosen)
        for field in (self.series, self.ratio, self.price):
            field.entered.connect(self._add)

    def _price(self, leg: Leg) -> str:
        fixed = any(each.price for each in self.legs if each.series == leg.series)
        return f"{'fixed ' if fixed else ''}{price_text(leg.price)}" if leg.price else ""

    def _shape_chosen(self) -> None:
        for name in ("ratio", "price"):
            self.show_field(name, not self.shape.value())

    def _picked(self, leg: Leg) -> None:
        """Adding it again changes it."""
        self.hold.release()
        self.seat.select(leg.series)
        self.side.set(leg.side)
        self.ratio.set(leg.ratio)
        self.price.set(next(each.price for each in self.legs if each.series == leg.series) or None)
        self.shape.set("")
        self._shape_chosen()

    def _new_legs(self) -> list[Leg]:
        series, side, rules = self.series.value(), self.side.value(), self.seat.day.rules
        if name := self.shape.value():
            return strategy(self.seat.day, name, series, side)
        ratio, largest = self.ratio.optional(), rules.number("spreads.largest_ratio")
        if ratio is not None and not 1 <= ratio <= largest:
            raise FieldError(self.ratio, str(rules.why("spreads.largest_ratio", f"A ratio is from 1 to {largest}")))
        return [Leg(series, side, self.price.optional() or ZERO, ratio or 1)]

    def _add(self) -> None:
        self.clear_faults()
        try:
            legs = list({leg.series: leg for leg in (*self.legs, *self._new_legs())}.values())
        except ValueError as error:
            self.show_error(error)
            return
        if len(legs) > (most := self.seat.day.rules.number("spreads.most_legs")):
            self.fault("", str(self.seat.day.rules.why("spreads.most_legs", f"An order has at most {most} legs")))
            return
        self.ratio.clear()
        self.price.clear()
        self.hold.release()
        self.set_legs(legs)

    def _remove(self) -> None:
        if going := self.grid.current or next(reversed(self.legs), None):
            self.set_legs([leg for leg in self.legs if leg.series != going.series])

    def set_legs(self, legs: Sequence[Leg]) -> None:
        self.legs = list(legs)
        self.clear_faults()
        self._changed()
