"""Find a trade, see how it measures up, and claim it, dispute it or give notice that it did not compare."""

from typing import Literal

from PySide6.QtCore import Signal

from terminal.model.base import Command
from terminal.model.market import Side
from terminal.model.oversight.disputes import GROUND_TITLES, DisputeTrade, Ground
from terminal.model.oversight.errors import ErrorAdmit, ErrorClaim
from terminal.model.oversight.uncompared import NoticeUncompared
from terminal.views.oversight import questioned_trades
from terminal.views.oversight.questioned_trades import Shelf, TradeReview, TradeRow
from terminal.views.rules import summaries
from widgets.panels.errors.parts import WorkingsChart, trade_columns
from widgets.parts import columns
from widgets.parts.basics import Label
from widgets.parts.choices import Choice, Pick, side_field
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.flow import Flow
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

Kind = Literal["error", "dispute", "uncompared"]

_KINDS: dict[Kind, str] = {"error": "Obvious error", "dispute": "Dispute", "uncompared": "Uncompared"}
_ACTS: dict[Kind, str] = {"error": "File the claim", "dispute": "Raise the dispute", "uncompared": "Give notice"}
_SHELVES: dict[Shelf, str] = {"mine": "Mine", "suspect": "Suspect", "crowd": "Crowd", "all": "All"}
_EMPTY: dict[Shelf, str] = {
    "mine": "Your fills appear here.",
    "suspect": "No trade looks wrong. To pick another, choose Crowd or All, or type its id.",
    "crowd": "Trades made in the crowd appear here.",
    "all": "Nothing has traded yet.",
}
_FILING_TONES: dict[str, Tone] = {"open": "accent", "late": "warn"}


def _tone(trade: TradeRow) -> Tone:
    return "dim" if trade.flag == "confirmed" else "warn"


class TradesPage(Page):
    filed = Signal(object)  # the command that was accepted

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._official = seat.role == "official"
        self._measured = ""
        self.shelf = Choice({key: title for key, title in _SHELVES.items() if key != "mine" or not self._official})
        self.shelf.set(seat.read(questioned_trades.first_shelf, seat.member))
        self.find_id = TextField("Find, as T12", 10)
        self.find_id.editor.setAccessibleName("Find a trade by its id")
        self.grid: Grid[TradeRow] = Grid(
            "Trades to question",
            [
                columns.clock("Time", lambda row: row.event.at),
                *trade_columns(lambda row: row),
                Column("Made", lambda row: row.event.venue, str.capitalize),
                Column("Status", lambda row: row.flag, str.capitalize, tone=_tone, stretch=True),
            ],
            lambda row: row.event.id,
            empty="",
            least_rows=3,
        )
        self.standing, self.clock, self.workings = Label(scale="heading"), Label(), WorkingsChart()
        form = self.form = Form(seat)
        self.kind = form.add("kind", "", Choice(_KINDS))
        form.new_line()
        self.ground: Pick[Ground] = form.add("ground", "Ground", Pick(GROUND_TITLES))
        self.who: Pick[str] = form.add("who", "For", Pick({}))
        self.side = form.add("side", "Side", side_field())
        self.reason = form.add("reason", "Reason", TextField(chars=14), grows=True)
        self.file = form.action(_ACTS["error"], self._command, self._filed, primary=True)
        self.body.addWidget(Flow(self.shelf, self.find_id))
        self.body.addWidget(self.grid, 2)
        self.body.addWidget(self.standing)
        self.body.addWidget(self.workings, 3)
        self.body.addWidget(self.clock)
        self.body.addWidget(form)
        for field in (self.shelf, self.find_id, self.kind, self.who, self.ground, self.side):
            field.edited.connect(self.refresh)
        self.kind.edited.connect(form.clear_faults)
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(lambda: self.reason.setFocus())
        self.find_id.entered.connect(self.reason.setFocus)

    def show_trade(self, id: str) -> None:
        self.kind.set("error")
        self.find_id.clear()
        self.refresh()
        if not any(row.event.id == id for row in self.grid.rows):
            self.find_id.line.setText(id)
        self.grid.choose(id)
        self._picked()
        self.reason.setFocus()

    def _picked(self) -> None:
        self.form.clear_faults()
        self.refresh()

    def _party(self) -> str:
        return self.who.value() if self._official else self.seat.member

    def _side(self, trade: TradeRow) -> Side | None:
        """Only a member who stands for both sides names one."""
        both = self.seat.read(questioned_trades.stands_for_both, trade.event.id, self._party())
        return self.side.value() if both else None

    def _command(self) -> Command:
        trade, by, reason = self.grid.required("a trade"), self.seat.member, self.reason.text()
        id, who = trade.event.id, self._party()
        side = self._side(trade)
        if self.kind.value() == "dispute":
            return DisputeTrade(by=by, trade=id, ground=self.ground.value(), reason=reason)
        if self.kind.value() == "uncompared":
            return NoticeUncompared(by=by, trade=id, who=who, side=side, reason=reason)
        claim = f"{who}-E{id.removeprefix('T')}"  # named after the trade, so no later day reuses it
        if side:
            claim += side[0].upper()
        if self._official:
            return ErrorAdmit(by=by, id=claim, trade=id, who=who, reason=reason, side=side)
        return ErrorClaim(by=by, id=claim, trade=id, reason=reason, side=side)

    def _filed(self, command: Command) -> None:
        self.reason.clear()
        self.filed.emit(command)

    def _list(self) -> None:
        wanted = self.find_id.text().upper()
        if wanted:
            found = self.seat.read(questioned_trades.find, f"T{wanted.removeprefix('T')}")
            self.grid.empty = f"There is no trade {wanted[:20]}."
            self.grid.set_rows([found] if found else [])
            self.grid.choose(found.event.id if found else None)
        else:
            self.grid.empty = _EMPTY[self.shelf.value()]
            self.grid.set_rows(self.seat.read(questioned_trades.shelf, self.shelf.value(), self.seat.member))

    def refresh(self) -> None:
        self._list()
        trade, kind = self.grid.current, self.kind.value()
        for widget in (self.clock, self.form):
            widget.setVisible(trade is not None)
        if trade is None:
            self.workings.draw(None)
            self.standing.say("Select a trade to measure it, claim it or dispute it.", "dim")
            return
        id = trade.event.id
        self.who.offer(trade.parties)
        if self._measured != id:
            self._measured = id
            loser = self.seat.read(questioned_trades.loser, id)
            self.side.set(loser.side if loser else "buy")
            if loser:
                self.who.set(loser.member)
        seen = self.seat.read(questioned_trades.review, id, self._party(), self._side(trade))
        self.ground.offer({ground: GROUND_TITLES[ground] for ground in seen.grounds})
        self.form.show_field("ground", kind == "dispute")
        self.form.show_field("who", self._official and kind != "dispute")
        self.form.show_field("side", kind != "dispute" and self._side(trade) is not None)
        self.file.say(_ACTS[kind])
        self.file.setEnabled(kind != "error" or seen.filing != "none")
        self.reason.line.setPlaceholderText("")
        self.workings.draw(seen.workings if kind == "error" else None)
        if kind == "error":
            self._show_claiming(seen)
        else:
            self.standing.say(seen.line, "plain")
            disputing = kind == "dispute"
            self.clock.say(
                self.seat.read(summaries, f"disputes.{self.ground.value()}") if disputing else seen.notice_due, "dim"
            )

    def _show_claiming(self, seen: TradeReview) -> None:
        self.standing.say(": ".join(filter(None, (seen.line, seen.verdict))), "warn" if seen.upheld else "plain")
        self.clock.say(seen.filing_text, _FILING_TONES.get(seen.filing, "dim"))
        if seen.filing == "open":
            self.reason.line.setPlaceholderText("Optional")
        elif seen.filing == "late" and self._official:
            self.file.say("Admit it late")
            self.reason.line.setPlaceholderText("The unusual circumstances")
