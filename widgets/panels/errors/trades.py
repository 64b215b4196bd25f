"""Find a trade, see how it measures up, and claim it, dispute it or give notice that it did not compare."""

from typing import Literal

from PySide6.QtCore import Signal

from terminal.model.base import Command
from terminal.model.clock import stamp_text, time_text
from terminal.model.market import Side
from terminal.model.oversight.disputes import GROUND_TITLES, DisputeTrade, Ground
from terminal.model.oversight.errors import ErrorAdmit, ErrorClaim
from terminal.model.oversight.uncompared import NoticeUncompared
from terminal.views.oversight import errors
from terminal.views.oversight.disputes import grounds_for
from terminal.views.oversight.errors import Shelf, trade_flag
from terminal.views.oversight.uncompared import notice_due
from terminal.views.records import TradeRecord
from widgets.panels.errors.parts import Workings, parties, trade_columns, verdict
from widgets.parts import columns
from widgets.parts.basics import Label, countdown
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


class TradesPage(Page):
    filed = Signal(object)  # the command that was accepted

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._official = seat.role == "official"
        self._measured: TradeRecord | None = None
        self.shelf = Choice({key: title for key, title in _SHELVES.items() if key != "mine" or not self._official})
        if seat.exam:
            self.shelf.set("all")
        self.find_id = TextField("Find, as T12", 10)
        self.find_id.editor.setAccessibleName("Find a trade by its id")
        self.grid: Grid[TradeRecord] = Grid(
            "Trades to question",
            [
                columns.clock("Time", lambda row: row.event.at),
                *trade_columns(lambda row: row),
                Column("Made", lambda row: row.event.venue, str.capitalize),
                Column("Status", lambda row: trade_flag(seat.day, row), str.capitalize, tone=self._tone, stretch=True),
            ],
            lambda row: row.event.id,
            empty="",
            least_rows=3,
        )
        self.standing, self.clock, self.workings = Label(scale="heading"), Label(), Workings()
        form = self.form = Form(seat)
        self.kind = form.add("kind", "", Choice(_KINDS))
        form.new_line()
        self.ground: Pick[Ground] = form.add("ground", "Ground", Pick(GROUND_TITLES))
        self.who: Pick[str] = form.add("who", "For", Pick({}))
        self.side = form.add("side", "Side", side_field())
        self._side_set_for: TradeRecord | None = None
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

    def _tone(self, trade: TradeRecord) -> Tone:
        return "dim" if trade_flag(self.seat.day, trade) == "confirmed" else "warn"

    def show_trade(self, trade: TradeRecord) -> None:
        self.kind.set("error")
        self.find_id.clear()
        self.refresh()
        if not any(row is trade for row in self.grid.rows):
            self.find_id.line.setText(trade.event.id)
        self.grid.choose(trade.event.id)
        self._picked()
        self.reason.setFocus()

    def _picked(self) -> None:
        self.form.clear_faults()
        self.refresh()

    def _party(self) -> str:
        return self.who.value() if self._official else self.seat.member

    def _side(self, trade: TradeRecord) -> Side | None:
        """Only a member who stands for both sides names one."""
        return self.side.value() if len(errors.sides_of(trade, self._party())) > 1 else None

    def _command(self) -> Command:
        trade, by, reason = self.grid.required("a trade"), self.seat.member, self.reason.text()
        id, who = trade.event.id, self._party()
        side = self._side(trade)
        if self.kind.value() == "dispute":
            return DisputeTrade(by=by, trade=id, ground=self.ground.value(), reason=reason)
        if self.kind.value() == "uncompared":
            return NoticeUncompared(by=by, trade=id, who=who, side=side, reason=reason)
        claim = f"{who}-E{id[1:]}"  # named after the trade, so no later day reuses it
        if side:
            claim += side[0].upper()
        if self._official:
            return ErrorAdmit(by=by, id=claim, trade=id, who=who, reason=reason, side=side)
        return ErrorClaim(by=by, id=claim, trade=id, reason=reason, side=side)

    def _filed(self, command: Command) -> None:
        self.reason.clear()
        self.filed.emit(command)

    def _list(self) -> None:
        day, wanted = self.seat.day, self.find_id.text().upper()
        if wanted:
            found = day.trades.by_id.get(f"T{wanted.removeprefix('T')}")
            self.grid.empty = f"There is no trade {wanted[:20]}."
            self.grid.set_rows([found] if found else [])
            self.grid.choose(found.event.id if found else None)
        else:
            self.grid.empty = _EMPTY[self.shelf.value()]
            self.grid.set_rows(errors.shelf(day, self.shelf.value(), self.seat.member))

    def refresh(self) -> None:
        self._list()
        day, trade, kind = self.seat.day, self.grid.current, self.kind.value()
        for widget in (self.clock, self.form):
            widget.setVisible(trade is not None)
        self.workings.setVisible(trade is not None and kind == "error" and not self.seat.exam)
        if trade is None:
            self.standing.say("Select a trade to measure it, claim it or dispute it.", "dim")
            return
        self.who.offer(parties(trade))
        if self._measured is not trade and not self.seat.exam:  # start from the side that lost by it
            self._measured = trade
            self.who.set(trade.event.party(errors.preview(day, trade, "").side).member)
        self.ground.offer({ground: GROUND_TITLES[ground] for ground in grounds_for(trade)})
        self.form.show_field("ground", kind == "dispute")
        self.form.show_field("who", self._official and kind != "dispute")
        if self._side(trade) and self._side_set_for is not trade:  # start from the side that lost by it
            self._side_set_for = trade
            self.side.set("buy" if self.seat.exam else errors.preview(day, trade, "").side)
        self.form.show_field("side", kind != "dispute" and self._side(trade) is not None)
        self.file.say(_ACTS[kind])
        self.file.setEnabled(
            kind != "error"
            or self.seat.exam
            or errors.claim_due(day, trade, self._party(), self._side(trade)) is not None
        )
        self.reason.line.setPlaceholderText("")
        if kind == "error" and self.seat.exam:
            self.standing.say(errors.trade_line(day, trade), "plain")
            self.clock.say("")
            return
        if kind == "error":
            finding = errors.preview(day, trade, self._party(), self._side(trade))
            line = f"{errors.trade_line(day, trade)}: {verdict(finding)}"
            self.standing.say(line, "warn" if finding.upheld else "plain")
            self.workings.draw(day, trade, finding)
            self._show_filing_clock(trade)
            return
        self.standing.say(errors.trade_line(day, trade), "plain")
        if kind == "dispute":
            self.clock.say(day.rules.summary(f"disputes.{self.ground.value()}"), "dim")
        else:
            due = notice_due(day, trade)
            left = f"in {countdown(due, day.now)}" if day.now <= due else "which has passed"
            self.clock.say(str(day.rules.why("uncompared.notice", f"Due by {stamp_text(due)}, {left}")), "dim")

    def _show_filing_clock(self, trade: TradeRecord) -> None:
        day, who = self.seat.day, self._party()
        due = errors.claim_due(day, trade, who, self._side(trade))
        if due is None:
            claim = errors.latest_claim(day, trade)
            if not trade.event.made_here:
                self.clock.say(str(day.rules.why("errors.ours", "Another exchange made it, and rules on it")), "dim")
            elif not errors.sides_of(trade, who):
                self.clock.say(str(day.rules.why("errors.party", "Only a party to the trade may claim")), "dim")
            else:
                self.clock.say(f"Claim: {errors.claim_status(claim)}" if claim else f"It was {trade.status}", "dim")
        elif day.now <= due:
            text = f"{who} has {countdown(due, day.now)} left to claim, until {time_text(due)}"
            code = errors.filing_deadline(day, trade, who, self._side(trade)).code
            self.clock.say(str(day.rules.why(code, text)), "accent")
            self.reason.line.setPlaceholderText("Optional")
        else:
            text = f"{who}'s time ended at {time_text(due)}. An official may admit it for unusual circumstances"
            self.clock.say(str(day.rules.why("errors.unusual", text)), "warn")
            if self._official:
                self.file.say("Admit it late")
                self.reason.line.setPlaceholderText("The unusual circumstances")
