"""Uncompared trades: the loss at the next opening, or damages where the series has stopped trading."""

from terminal.model.oversight.uncompared import ClaimDamages, ResolveUncompared
from terminal.views.oversight import uncompared
from terminal.views.oversight.uncompared import UncomparedRow
from widgets.panels.errors.parts import trade_columns
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.columns import Column
from widgets.parts.fields import PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class UncomparedPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[UncomparedRow] = Grid(
            "Uncompared trades",
            [
                *trade_columns(lambda row: row.trade),
                Column("By", lambda row: row.notice.who),
                columns.side(lambda row: row.notice.side),
                columns.money("Loss", lambda row: row.amount),
                Column(
                    "Status",
                    lambda row: row.status,
                    tone=lambda row: "dim" if row.resolved else "warn",
                    stretch=True,
                ),
            ],
            lambda row: row.notice.trade,
            empty="Every trade has compared. Notice of one that has not is given under Trades.",
        )
        self.story, self.clock = Note(), Note()
        form = self.form = Form(seat)
        self.reason = form.add("reason", "Reason", TextField(), grows=True)
        self.amount = form.add("amount", "Damages, $", PriceField())
        self.claim = form.action("Claim damages", self._damages, self._clear, tone="warn")
        self.resolve = form.action("Close it as settled", self._resolution, self._clear)
        self.body.addWidget(self.grid, 1)
        for widget in (self.story, self.clock, form):
            self.body.addWidget(widget)
        self.grid.picked.connect(self._picked)

    def _trade(self) -> str:
        return self.grid.required("a trade").notice.trade

    def _damages(self) -> ClaimDamages:
        return ClaimDamages(
            by=self.seat.member, trade=self._trade(), amount=self.amount.value(), reason=self.reason.text()
        )

    def _resolution(self) -> ResolveUncompared:
        return ResolveUncompared(by=self.seat.member, trade=self._trade(), reason=self.reason.text())

    def _clear(self, _: object = None) -> None:
        self.reason.clear()
        self.amount.clear()

    def show_case(self, trade: str) -> None:
        self.refresh()
        self.grid.choose(trade)
        self._picked()
        self.grid.setFocus()

    def _picked(self) -> None:
        self._clear()
        self.form.clear_faults()
        self.refresh()

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(uncompared.uncompared_rows, self.seat.member))
        if self.grid.current is None and self.grid.rows:
            self.grid.suggest(self.grid.rows[0].notice.trade)
        case = self.grid.current
        self.form.setVisible(bool(case and case.may_act))
        if case is None:
            return
        self.story.say(case.story)
        self.clock.say(case.guidance, "warn" if case.damages_due else "dim")
        self.form.show_field("amount", bool(case.damages_due))
        self.claim.setVisible(bool(case.damages_due))
