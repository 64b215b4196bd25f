"""Changing a spread's legs one at a time."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from terminal.model.book.orders import Position
from terminal.model.crowd.spreads import Leg
from terminal.model.market import Side, opposite
from terminal.model.price import ZERO
from terminal.model.series import Series
from terminal.views import floor
from terminal.views.crowd.spread_rows import Legs, legs_refusal
from widgets.panels.order.form import TicketForm
from widgets.parts import columns
from widgets.parts.basics import Button
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, PriceField
from widgets.parts.grid import Grid
from widgets.seat import Seat

_POSITIONS: dict[Position | None, str] = {None: "As the order", "open": "To open", "close": "To close"}


class LegsForm(TicketForm):
    """A leg takes its series and side from the ticket. It has a price only where the user fixed one."""

    def __init__(
        self, seat: Seat, leg: Callable[[], tuple[Series, Side]], changed: Callable[[Sequence[Leg]], None]
    ) -> None:
        super().__init__(seat)
        self._leg = leg
        self._changed = changed
        self.ratio = self.add_bare("ratio", "Ratio", NumberField("×1", 2))
        self.price = self.add_bare("price", "Fixed at", PriceField(hint="Fixed at"))
        self.position = self.add_bare("position", "This leg's position", Pick(_POSITIONS))
        self.add_leg = Button("Add leg", self._add)
        self.remove = Button("Remove", self._remove)
        self.reverse = Button("Reverse", lambda: changed([replace(leg, side=opposite(leg.side)) for leg in self.legs]))
        for button in (self.add_leg, self.remove, self.reverse):
            self.put(button)
        self.grid: Grid[Leg] = Grid(
            "Legs",
            [
                columns.side(lambda leg: leg.side),
                columns.count("Ratio", lambda leg: leg.ratio),
                columns.series(lambda leg: leg.series),
                columns.price("Fixed at", lambda leg: leg.price or None),
                Column("To", lambda leg: leg.position),
                Column("NBBO", lambda leg: str(seat.read(floor.nbbo, leg.series)), stretch=True),
            ],
            lambda leg: leg.series,
            empty="Choose a series and a side above, and add the leg.",
        )
        self.put(self.grid, beneath=True)
        self.grid.picked.connect(self._picked)
        self.position.edited.connect(self._mark_leg)
        for field in (self.ratio, self.price):
            field.entered.connect(self._add)

    @property
    def legs(self) -> Legs:
        return tuple(self.grid.rows)

    def _picked(self, leg: Leg) -> None:
        """Adding it again changes it."""
        self.ratio.set(leg.ratio)
        self.position.set(leg.position)
        self.price.set(leg.price or None)

    def _mark_leg(self) -> None:
        if chosen := self.grid.current:
            self._changed([replace(leg, position=self.position.value()) if leg is chosen else leg for leg in self.legs])

    def _add(self) -> None:
        self.clear_faults()
        try:
            ratio = self.ratio.optional()
            new = Leg(*self._leg(), self.price.optional() or ZERO, 1 if ratio is None else ratio, self.position.value())
        except ValueError as error:
            self.show_error(error)
            return
        legs = tuple({leg.series: leg for leg in (*self.legs, new)}.values())
        if why := self.seat.read(legs_refusal, legs):
            self.fault("", str(why))
            return
        self.ratio.clear()
        self.price.clear()
        self.hold.release()
        self._changed(legs)

    def _remove(self) -> None:
        if going := self.grid.current or next(reversed(self.legs), None):
            self._changed([leg for leg in self.legs if leg.series != going.series])
