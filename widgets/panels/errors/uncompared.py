"""Uncompared trades: the loss at the next opening, or damages where the series has stopped trading."""

from terminal.model.oversight.uncompared import ClaimDamages, ResolveUncompared
from terminal.views.oversight import uncompared
from terminal.views.oversight.uncompared import Uncompared
from widgets.panels.errors.parts import trade_columns
from widgets.parts import columns
from widgets.parts.basics import Note, countdown
from widgets.parts.columns import Column
from widgets.parts.fields import PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class UncomparedPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[Uncompared] = Grid(
            "Uncompared trades",
            [
                *trade_columns(lambda row: row.trade),
                Column("By", lambda row: row.notice.who),
                columns.side(lambda row: row.notice.side),
                columns.money("Loss", uncompared.amount),
                Column(
                    "Status",
                    lambda row: uncompared.uncompared_status(seat.day, row),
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
        day, member = self.seat.day, self.seat.member
        self.grid.set_rows(uncompared.uncompared_for(day, member))
        if self.grid.current is None and self.grid.rows:
            self.grid.suggest(self.grid.rows[0].notice.trade)
        case = self.grid.current
        self.form.setVisible(
            bool(case and not case.resolved and (self.seat.role == "official" or case.notice.who == member))
        )
        if case is None:
            return
        due = uncompared.damages_deadline(day, case)
        self.story.say("\n".join([case.trade.event.audit_text(), *uncompared.uncompared_story(case)]))
        if due:
            text = f"{countdown(due, day.now)} left for {case.notice.who} to claim damages"
            self.clock.say(str(day.rules.why("uncompared.damages", text)), "warn")
        else:
            self.clock.say(day.rules.summary("uncompared.price") if case.unpriced else "", "dim")
        self.form.show_field("amount", bool(due))
        self.claim.setVisible(bool(due))
