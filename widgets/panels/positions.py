"""Positions and the day's fills by account, and position limits with their exemptions, Rule 6.8."""

from terminal.model.broker.positions import EndExemption, GrantExemption, Holder, RequestExemption
from terminal.model.price import money_text
from terminal.views.book.blotter import Fill, fill_status
from terminal.views.broker import positions
from terminal.views.broker.positions import LimitRow, PositionRow
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.choices import Check, Choice, Pick, members
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, TextField
from widgets.parts.flow import Flow
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = {"broker": ("inbox", 30), "maker": ("work", 5)}
_TONES: dict[str, Tone] = {"clear": "plain", "near": "warn", "over": "bad"}


def _held_grid() -> Grid[PositionRow]:
    return Grid(
        "Positions",
        [
            columns.series(lambda row: row.series),
            Column("Net", lambda row: row.net, lambda net: f"{net:+,}" if net else "0", numeric=True),
            Column("Account", lambda row: str(row.holder)),
            columns.count("Carried", lambda row: row.carried),
            columns.count("Bought", lambda row: row.bought),
            columns.count("Sold", lambda row: row.sold),
            Column("Premium today", lambda row: row.cash, money_text, numeric=True),
        ],
        lambda row: (row.holder, row.series),
        empty="Positions from trades on this floor appear here.",
    )


def _fills_grid(seat: Seat) -> Grid[tuple[Holder, Fill]]:
    return Grid(
        "Fills by account",
        [
            columns.side(lambda row: row[1].side),
            columns.count("Qty", lambda row: row[1].qty),
            columns.series(lambda row: row[1].trade.event.series),
            columns.price("Price", lambda row: row[1].price),
            Column("Account", lambda row: str(row[0])),
            columns.clock("Time", lambda row: row[1].at),
            Column("Trade", lambda row: row[1].number, "T{}".format),
            Column("Where", lambda row: "linkage" if row[1].satisfied else row[1].trade.event.venue, str.capitalize),
            Column(
                "Status",
                lambda row: fill_status(seat.day, row[1]),
                tone=lambda row: "dim" if fill_status(seat.day, row[1]) == "Confirmed" else "warn",
                stretch=True,
            ),
        ],
        lambda row: row[1].key,
        empty="Today's fills appear here.",
    )


class LimitsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[LimitRow] = Grid(
            "Position limits",
            [
                Column("Account", lambda row: str(row.holding.holder)),
                Column("Class", lambda row: row.holding.root),
                Column("Used", lambda row: row.percent, "{}%".format, numeric=True, tone=self._tone),
                columns.count("Limit", lambda row: row.limit),
                Column("Status", lambda row: row.status, tone=self._tone),
                columns.count("Bullish", lambda row: row.holding.bullish),
                columns.count("Bearish", lambda row: row.holding.bearish),
            ],
            lambda row: (row.holding.holder, row.holding.root),
            empty="Named accounts with a position in a class that has a limit appear here.",
        )
        self.detail = Note(tone="warn")
        form = self.form = Form(seat)
        self.who: Pick[str] = form.add("who", "Maker", Pick({}))
        self.root: Pick[str] = form.add("class", "Class", Pick({}))
        self.limit = form.add("limit", "New limit", NumberField())
        self.reason = form.add("reason", "Reason", TextField(chars=12), grows=True)
        self.exceptional = form.add("exceptional", "", Check("Exceptional"))
        official = seat.role == "official"
        if official:
            self.grant = form.action("Grant", self._grant, self._done, primary=True)
            self.end = form.action("Decline or withdraw", self._ending, self._done)
        else:
            self.ask = form.action("Ask for an exemption", self._request, self._done, primary=True)
        for name in ("who", "exceptional"):
            form.show_field(name, official)
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)
        form.setVisible(seat.role != "broker")
        self.grid.picked.connect(self._picked)

    @staticmethod
    def _tone(row: LimitRow) -> Tone:
        return _TONES[row.holding.nearness]

    def _picked(self, row: LimitRow) -> None:
        self.who.set(row.holding.holder.member if row.holding.holder.member in self._makers() else "")
        self.root.set(row.holding.root)
        self.limit.set(row.asked)
        self.refresh()

    def _makers(self) -> dict[str, str]:
        return members(self.seat, "maker")

    def _request(self) -> RequestExemption:
        me, root = self.seat.member, self.root.value()
        return RequestExemption(by=me, root=root, limit=self.limit.value(), reason=self.reason.text())

    def _grant(self) -> GrantExemption:
        return GrantExemption(
            by=self.seat.member,
            root=self.root.value(),
            who=self.who.value(),
            limit=self.limit.value(),
            reason=self.reason.text(),
            exceptional=self.exceptional.value(),
        )

    def _ending(self) -> EndExemption:
        return EndExemption(
            by=self.seat.member, root=self.root.value(), who=self.who.value(), reason=self.reason.text()
        )

    def _done(self, sent: RequestExemption | GrantExemption | EndExemption) -> str:
        self.limit.clear()
        self.reason.clear()
        self.exceptional.set(False)
        if isinstance(sent, RequestExemption):
            return "The officials have your request"
        limit = self.seat.day[positions.Positions].limit(Holder(sent.who, "market_maker"), sent.root)
        return f"{sent.who}'s limit in {sent.root} is {limit:,}"

    def refresh(self) -> None:
        day = self.seat.day
        self.who.offer({"": "Choose"} | self._makers())
        self.root.offer({root: root for root in day.classes})
        self.grid.set_rows(positions.limits_of(day, self.seat.member))
        row = self.grid.current or next(iter(self.grid.rows), None)
        self.detail.say(positions.explain_limit(day, row) if row else "")


class PositionsPanel(Panel):
    name, title, homes = "positions", "Positions", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.view = Choice({"held": "Held", "fills": "Fills", "limits": "Limits"})
        self.account: Pick[Holder | None] = Pick({None: "All accounts"})
        self.account.editor.setAccessibleName("Account")
        self.held, self.fills, self.limits = _held_grid(), _fills_grid(seat), LimitsPage(seat)
        for widget in (Flow(self.view, self.account), self.held, self.fills, self.limits):
            self.body.addWidget(widget)
        for field in (self.view, self.account):
            field.edited.connect(self.refresh)
        self.held.picked.connect(lambda row: seat.select(row.series))
        if seat.role == "official":
            self.view.set("limits")

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return positions.waiting(seat.day, seat.member)

    def refresh(self) -> None:
        day, view = self.seat.day, self.view.value()
        known = positions.accounts(day, self.seat.member)
        self.account.offer({None: "All accounts", **{holder: str(holder) for holder in known}})
        self.account.setVisible(view != "limits")
        holders = [chosen] if (chosen := self.account.value()) else known
        self.held.setVisible(view == "held")
        self.fills.setVisible(view == "fills")
        self.limits.setVisible(view == "limits")
        if view == "held":
            self.held.set_rows(positions.positions_of(day, self.seat.member, holders))
        elif view == "fills":
            self.fills.set_rows(positions.fills_by_account(day, self.seat.member, holders))
