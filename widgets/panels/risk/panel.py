"""The Risk panel: what each account holds, what it has made, and what it stands to lose."""

from collections.abc import Sequence

from terminal.model.broker.positions import Holder
from terminal.views.broker import positions, risk
from terminal.views.broker.positions import AccountFill
from terminal.views.broker.risk import Held
from widgets.panels.quote_sheet.waiting import WaitingPage
from widgets.panels.risk.limits import LimitsPage
from widgets.panels.risk.loading import LoadPage
from widgets.panels.risk.summary import SummaryPage
from widgets.panels.risk.tables import fills_grid, held_grid
from widgets.panels.risk.what_if import WhatIfPage
from widgets.parts.choices import Choice, Pick
from widgets.parts.flow import Flow
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"broker": ("inbox", 30), "maker": ("work", 5)}
_VIEWS = {"classes": "Classes", "held": "Held", "what_if": "What if", "fills": "Fills", "limits": "Limits"}


class RiskPanel(Panel):
    name, title, homes = "positions", "Risk", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        maker = seat.role == "maker"
        self._read_at: object = None
        self._held: list[Held] = []
        self._fills: Sequence[AccountFill] = ()
        self.view = Choice(_VIEWS)
        self.account: Pick[Holder | None] = Pick({None: "All accounts"})
        self.account.editor.setAccessibleName("Account")
        self.summary, self.what_if, self.limits = SummaryPage(seat), WhatIfPage(seat), LimitsPage(seat)
        self.held, self.fills = held_grid(one_account=maker), fills_grid(one_account=maker)
        self.loading = LoadPage(seat)
        self.body.addWidget(Flow(self.view, self.account))
        self.body.addWidget(self.summary, 3)
        self.asked = WaitingPage(seat) if maker else None
        if self.asked:
            self.body.addWidget(self.asked, 2)
        for widget in (self.held, self.what_if, self.fills, self.limits):
            self.body.addWidget(widget, 3)
        self.body.addWidget(self.loading)
        for field in (self.view, self.account):
            field.edited.connect(self.refresh)
        self.held.picked.connect(lambda row: seat.select(row.held.series))
        self.summary.grid.picked.connect(lambda row: seat.select_class(row.root))
        if seat.role == "official":
            self.view.set("limits")

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(positions.waiting, seat.member)

    def _read_accounts(self) -> None:
        """Only when something has traded: between trades, nothing but the marks can change."""
        seat, chosen = self.seat, self.account.value()
        if (now := (seat.read(positions.changes), chosen)) != self._read_at:
            self._read_at = now
            known = seat.read(positions.accounts, seat.member)
            self.account.offer({None: "All accounts", **{holder: str(holder) for holder in known}})
            holders = [chosen] if chosen else known
            self._held = seat.read(risk.holdings, seat.member, holders)
            self._fills = seat.read(positions.account_fills, seat.member, holders)

    def refresh(self) -> None:
        seat, view = self.seat, self.view.value()
        beside_the_sheet = self.asked is not None and view == "classes"
        if self.asked:
            self.asked.setVisible(beside_the_sheet)
        self.account.setVisible(view != "limits" and seat.role != "maker")
        self.summary.setVisible(view == "classes")
        self.held.setVisible(view == "held")
        self.loading.setVisible(view == "held" and seat.role != "official")
        self.what_if.setVisible(view == "what_if")
        self.fills.setVisible(view == "fills" or beside_the_sheet)
        self.limits.setVisible(view == "limits")
        if view == "limits":
            return
        self._read_accounts()
        if not self.fills.isHidden():
            self.fills.set_rows(self._fills)
        rows = [] if view == "fills" else seat.read(risk.marked, self._held, seat.values.of)
        if view == "classes":
            self.summary.show_rows(seat.read(risk.by_class, seat.member, rows))
        elif view == "held":
            self.held.set_rows(rows)
        elif view == "what_if":
            self.what_if.show_rows(rows)
