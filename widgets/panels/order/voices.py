"""Who spoke, for how many, and in what order. It follows the crowd's answers until the user says otherwise."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from terminal.model.crowd.consent import Subject, WithdrawShout
from terminal.model.crowd.outcry import Voice
from terminal.model.crowd.spreads import SpreadRespond, net_text
from terminal.model.price import Price, price_text
from terminal.views.crowd.consent import withdrawal
from terminal.views.crowd.outcry import CrowdRow, ShoutRow
from widgets.panels.order.form import TicketForm
from widgets.parts import columns
from widgets.parts.basics import Button, Note, restyle
from widgets.parts.choices import Check, Several
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField
from widgets.parts.grid import Grid
from widgets.parts.pickers import SizePicker
from widgets.theme import Look


class VoiceRow(NamedTuple):
    who: str
    voice: Voice | None  # as recorded
    shout: ShoutRow | None  # as it answered

    @property
    def qty(self) -> int:
        return self.voice.qty if self.voice else self.shout.qty if self.shout else 0


@dataclass
class _Heard:
    who: str
    qty: int | None  # None while it is being typed, like `directed`
    together: bool = False
    customer: bool = False
    directed: int | None = 0


def _typed(field: NumberField, blank: int | None) -> int | None:
    with suppress(ValueError):
        return field.optional() if field.text() else blank
    return None


class Voices:
    def __init__(
        self,
        form: TicketForm,
        wanted: Callable[[], NumberField],
        changed: Callable[[], None],
        *,
        net: Callable[[], Price] | None = None,
    ) -> None:
        """`wanted` has the order's size. An order of several legs has a `net`, and no LMM's guarantee to direct."""
        self._form, self._wanted, self._changed, self._net = form, wanted, changed, net
        self._heard: list[_Heard] = []
        self._shouts: dict[str, ShoutRow] = {}
        self._current = ""
        self._brokers: set[str] = set()
        self._subject = Subject()
        self.following, self._showing, self._shown = True, False, True
        self.members: Several[str] = form.add_bare("crowd", "Tap who spoke, in order", Several({}, chosen=False))
        self.size = form.add_bare("voice_qty", "For", NumberField("For", 3))
        self.picker: SizePicker | None = None
        self.pick_size = Button("▾", self._open_picker)
        self.pick_size.setAccessibleName("Choose the size")
        form.put(self.pick_size)
        self.together = form.add("together", "", Check("Together"))
        self.customer = form.add("customer", "", Check("For a customer"))
        self.directed = form.add_bare("directed", "LMM gives it", NumberField("LMM gives", 9))
        self.key = form.action("Key shout", self._net_shout, named=False)
        self.delete = form.action("Delete shout", self._withdrawal, tone="bad")
        self.caution = Note(tone="warn")
        form.put_last(self.caution)
        self.grid: Grid[VoiceRow] = Grid(
            "The crowd's net prices" if net else "The crowd",
            [
                columns.count("Turn", lambda row: row.voice and row.voice.turn),
                Column("Who", lambda row: row.who, tone=lambda row: "plain" if row.voice else "dim", stretch=True),
                columns.count("For", lambda row: row.qty),
                Column(
                    "Net" if net else "Said",
                    lambda row: row.shout and row.shout.price,
                    net_text if net else price_text,
                    numeric=True,
                ),
            ],
            lambda row: row.who,
            empty=f"{'Ask the crowd and tap an answer' if net else 'Call for a market'}, or tap who spoke.",
            least_rows=1,
        )
        self.members.edited.connect(self._tapped)
        for field in (self.size, self.together, self.customer, self.directed):
            field.edited.connect(self._amended)
        self.grid.picked.connect(lambda row: self._select(row.who))
        self._select("")

    def show(self, shown: bool) -> None:
        self._shown = shown
        self.grid.setVisible(shown)
        self._show_fields()

    def _show_fields(self) -> None:
        heard = self._find(self._current)
        broker = heard is not None and heard.who in self._brokers
        for name, shown in {
            "crowd": True,
            "voice_qty": True,
            "together": True,
            "customer": broker,
            "directed": not self._net and heard is not None and heard.customer,
        }.items():
            self._form.show_field(name, shown and self._shown)
        self.pick_size.setVisible(self._shown)
        self.pick_size.setEnabled(heard is not None)
        self.key.setVisible(bool(self._net and self._subject.id and heard))
        self.delete.setVisible(self._shown and self._deletable() is not None)

    def _open_picker(self) -> None:
        self.picker = self.picker or SizePicker(self._form, self.size.set)
        self.picker.open(f"{self._current} for how many?")

    def _net_shout(self) -> SpreadRespond:
        """The selected member's answer, at the ticket's net. Keying it again corrects it."""
        assert self._net
        by = self._form.seat.member
        return SpreadRespond(by=by, id=self._subject.id, net=self._net(), qty=self.size.value(), who=self._current)

    def _deletable(self) -> WithdrawShout | None:
        return self._form.seat.read(withdrawal, self._form.seat.member, self._current, self._subject)

    def _withdrawal(self) -> WithdrawShout:
        if (command := self._deletable()) is None:
            raise FieldError(self.members, "Select a shout that you keyed")
        return command

    def follow_call(self) -> None:
        self.following, self._heard = True, []
        self._select("")

    def values(self) -> tuple[Voice, ...]:
        for each in self._heard:
            if each.qty is None:
                raise FieldError(self.size, f"Enter {each.who}'s size as a whole number")
            if each.directed is None:
                raise FieldError(self.directed, f"Enter what the LMM gives {each.who} as a whole number")
        return self.heard()

    def heard(self) -> tuple[Voice, ...]:
        turn, voices = 0, []
        for each in self._heard:
            turn += not (each.together and turn)
            voices.append(Voice(each.who, each.qty or 0, turn, each.customer, each.directed or 0))
        return tuple(voices)

    def _find(self, who: str) -> _Heard | None:
        return next((each for each in self._heard if each.who == who), None)

    def _tapped(self) -> None:
        self.following, chosen = False, self.members.values()
        self._heard = [each for each in self._heard if each.who in chosen]
        added = next((who for who in chosen if not self._find(who)), "")
        said = self._shouts[added].qty if added in self._shouts else 0
        if added:
            self._heard.append(_Heard(added, said or _typed(self._wanted(), None)))
        self._select(added)
        if added and not Look.handheld:
            self.size.setFocus()
            self.size.line.selectAll()
        self._changed()

    def _select(self, who: str) -> None:
        heard, self._current, self._showing = self._find(who), who, True
        self.size.set(heard.qty if heard else None)
        self.together.set(bool(heard and heard.together))
        self.customer.set(bool(heard and heard.customer))
        self.directed.set(heard.directed or None if heard else None)
        self.size.setEnabled(heard is not None)
        self.together.setEnabled(heard is not None and heard is not self._heard[0])
        self.grid.choose(who or None)
        self._showing = False
        self._show_fields()

    def _amended(self) -> None:
        if not self._showing and (heard := self._find(self._current)):
            self.following, heard.together, heard.customer = False, self.together.value(), self.customer.value()
            heard.qty, heard.directed = _typed(self.size, None), _typed(self.directed, 0) if heard.customer else 0
            self._show_fields()
            self._changed()

    def _adopt(self, voices: Sequence[Voice]) -> None:
        heard = [
            _Heard(each.who, each.qty, bool(place) and voices[place - 1].turn == each.turn)
            for place, each in enumerate(voices)
        ]
        if heard != self._heard:
            self._heard = heard
            self._select(self._current)

    def refresh(self, crowd: CrowdRow, subject: Subject) -> None:
        shouts, willing = crowd.shouts, crowd.willing
        self._brokers = {each.name for each in crowd.present if each.role == "broker"}
        gone = self._shouts.keys() - {each.who for each in shouts} if subject == self._subject else set()
        self._subject = subject
        if self.following:
            self._adopt(willing)
        elif any(each.who in gone for each in self._heard):  # a shout that is withdrawn must not be reported
            self._heard = [each for each in self._heard if each.who not in gone]
            self._select(self._current)
        self._shouts = {each.who: each for each in shouts}
        present = [each.name for each in crowd.present]
        voices = {each.who: each for each in self.heard()}
        self.members.offer({who: who for who in (*present, *voices)})
        for key in self.members.buttons.values():
            restyle(key, "tight", Look.handheld)
        self.members.set_all(list(voices))
        names = dict.fromkeys((*voices, *self._shouts))
        self.grid.set_rows([VoiceRow(who, voices.get(who), self._shouts.get(who)) for who in names])
        given = {each.who: each.qty for each in willing}
        beyond = [
            f"{who} gave {shout.qty:,} at {(net_text if self._net else price_text)(shout.price)}"
            for who, shout in self._shouts.items()
            if self._shown and who in voices and voices[who].qty > given.get(who, 0)
        ]
        self.caution.say(f"▲ {', '.join(beyond)}. Report more only if you heard it: they can object." if beyond else "")
        self._show_fields()

    def in_a_line(self) -> str:
        """The table, for a screen that has no room for it."""
        said = (
            f"{row.who} {row.qty}" + (f"@{price_text(row.shout.price)}" if row.shout else "")
            for row in self.grid.rows
            if self._shown
        )
        return ",  ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in said)
