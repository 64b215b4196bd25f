"""Who spoke, for how many, and in what order. It follows the answers to a call until the user says otherwise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from terminal.model.market import Side, opposite
from terminal.model.outcry import Voice
from terminal.model.price import Price
from terminal.model.series import Series
from terminal.views.outcry import Calls
from widgets.parts import columns
from widgets.parts.choices import Check, Several
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.seat import Seat

Row = tuple[str, Voice | None, Price | None, int | None]  # who, as recorded, and the price and size it answered


@dataclass
class _Heard:
    who: str
    qty: int | None  # None while its size is being typed
    together: bool = False


class Voices:
    def __init__(self, seat: Seat, form: Form, wanted: Callable[[], int | None], changed: Callable[[], None]) -> None:
        self._seat, self._form, self._wanted, self._changed = seat, form, wanted, changed
        self._heard: list[_Heard] = []
        self._sizes: dict[str, int] = {}
        self._current = ""
        self._following, self._showing = True, False
        self.members: Several[str] = form.add("crowd", "Tap who spoke, in order", Several({}, chosen=False))
        self.size = form.add("voice_qty", "For", NumberField(chars=3))
        self.together = form.add("together", "", Check("Together"))
        self.grid: Grid[Row] = Grid(
            "The crowd",
            [
                columns.count("Turn", lambda row: row[1] and row[1].turn),
                Column("Who", lambda row: row[0], tone=lambda row: "plain" if row[1] else "dim", stretch=True),
                columns.count("For", lambda row: row[1].qty if row[1] else row[3]),
                columns.price("Said", lambda row: row[2]),
            ],
            lambda row: row[0],
            empty="Call for a market, or tap who spoke.",
            least_rows=4,
        )
        self.members.edited.connect(self._tapped)
        self.size.edited.connect(self._amended)
        self.together.edited.connect(self._amended)
        self.grid.picked.connect(lambda row: self._select(row[0]))
        self._select("")

    def show(self, shown: bool) -> None:
        for name in ("crowd", "voice_qty", "together"):
            self._form.show_field(name, shown)
        self.grid.setVisible(shown)

    def follow_call(self) -> None:
        self._following, self._heard = True, []
        self._select("")

    def values(self) -> tuple[Voice, ...]:
        if unsized := next((each.who for each in self._heard if each.qty is None), None):
            raise FieldError(self.size, f"Enter {unsized}'s size in whole contracts")
        return self._voices()

    def _voices(self) -> tuple[Voice, ...]:
        turn, voices = 0, []
        for each in self._heard:
            turn += not (each.together and turn)
            voices.append(Voice(each.who, each.qty or 0, turn))
        return tuple(voices)

    def _find(self, who: str) -> _Heard | None:
        return next((each for each in self._heard if each.who == who), None)

    def _tapped(self) -> None:
        self._following, chosen = False, self.members.values()
        added = [who for who in chosen if not self._find(who)]
        self._heard = [each for each in self._heard if each.who in chosen]
        self._heard += [_Heard(who, self._sizes.get(who) or self._wanted()) for who in added]
        self._select(added[0] if added else "")
        if added:
            self.size.setFocus()
            self.size.line.selectAll()
        self._changed()

    def _select(self, who: str) -> None:
        heard, self._current, self._showing = self._find(who), who, True
        self.size.set(heard.qty if heard else None)
        self.together.set(bool(heard and heard.together))
        self.size.setEnabled(heard is not None)
        self.together.setEnabled(heard is not None and heard is not self._heard[0])
        self.grid.choose(who or None)
        self._showing = False

    def _amended(self) -> None:
        if not self._showing and (heard := self._find(self._current)):
            self._following, heard.together = False, self.together.value()
            try:
                heard.qty = self.size.optional()
            except ValueError:
                heard.qty = None
            self._changed()

    def _adopt(self, voices: Sequence[Voice]) -> None:
        heard = [
            _Heard(each.who, each.qty, bool(place) and voices[place - 1].turn == each.turn)
            for place, each in enumerate(voices)
        ]
        if heard != self._heard:
            self._heard = heard
            self._select(self._current)

    def refresh(self, series: Series, side: Side, price: Price | None) -> None:
        day, me = self._seat.day, self._seat.member
        if self._following:
            self._adopt(day[Calls].voices_at(series, side, price, me) if price else ())
        shouts = {each.who: each for each in day[Calls].shouts(series, opposite(side)) if each.who != me}
        self._sizes = {who: each.qty for who, each in shouts.items()}
        present = [each.name for each in day.at_post(day.class_of(series).root, "maker", "broker") if each.name != me]
        voices = {each.who: each for each in self._voices()}
        self.members.offer({who: who for who in (*present, *voices)})
        self.members.set_all(list(voices))
        self.grid.set_rows(
            [
                (who, voices.get(who), shouts[who].price if who in shouts else None, self._sizes.get(who))
                for who in dict.fromkeys((*voices, *shouts))
            ]
        )
