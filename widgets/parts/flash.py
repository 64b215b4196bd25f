"""Lights a price for a moment when it changes: the bid's colour for a rise, and the offer's for a fall."""

from collections.abc import Hashable
from time import monotonic

from widgets.seat import Seat
from widgets.theme import Tone

_SECONDS = 0.6


class Flashes:
    def __init__(self, seat: Seat) -> None:
        self._seat = seat
        self._frame = 0.0
        self._before: dict[Hashable, int | None] = {}
        self._seen: dict[Hashable, int | None] = {}
        self._lit: dict[Hashable, tuple[Tone, float]] = {}

    def next_frame(self) -> None:
        """A price that the last frame did not show is not a change."""
        self._frame = monotonic()
        self._before = self._seen
        self._seen = {}
        self._lit = {key: lit for key, lit in self._lit.items() if lit[1] > self._frame}
        if self._lit:
            self._seat.redraw_soon()

    def tone(self, key: Hashable, price: int | None) -> Tone | None:
        if key not in self._seen:
            self._seen[key] = price
            if price and (was := self._before.get(key, price)) != price:
                self._lit[key] = ("buy" if price > (was or 0) else "sell", self._frame + _SECONDS)
                self._seat.redraw_soon()
        return self._lit[key][0] if key in self._lit else None
