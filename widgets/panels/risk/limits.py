"""Position limits and their exemptions, Rule 6.8."""

from terminal.model.broker.positions import EndExemption, GrantExemption, RequestExemption
from terminal.views import floor
from terminal.views.broker import positions
from terminal.views.broker.positions import LimitRow
from widgets.parts import columns
from widgets.parts.basics import Note
from widgets.parts.choices import Check, Pick, members
from widgets.parts.columns import Column
from widgets.parts.fields import NumberField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[str, Tone] = {"clear": "plain", "near": "warn", "over": "bad"}


class LimitsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[LimitRow] = Grid(
            "Position limits",
            [
                Column("Account", lambda row: str(row.holder)),
                Column("Class", lambda row: row.root),
                Column("Used", lambda row: row.percent, "{}%".format, numeric=True, tone=self._tone),
                columns.count("Limit", lambda row: row.limit),
                Column("Status", lambda row: row.status, tone=self._tone),
                columns.count("Bullish", lambda row: row.bullish),
                columns.count("Bearish", lambda row: row.bearish),
            ],
            lambda row: (row.holder, row.root),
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
        return _TONES[row.nearness]

    def _picked(self, row: LimitRow) -> None:
        self.who.set(row.holder.member if row.holder.member in self._makers() else "")
        self.root.set(row.root)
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
        limit = self.seat.read(positions.makers_limit, sent.who, sent.root)
        return f"{sent.who}'s limit in {sent.root} is {limit:,}"

    def refresh(self) -> None:
        self.who.offer({"": "Choose"} | self._makers())
        self.root.offer({root: root for root in self.seat.read(floor.roots)})
        self.grid.set_rows(self.seat.read(positions.limits_of, self.seat.member))
        row = self.grid.current or next(iter(self.grid.rows), None)
        self.detail.say(self.seat.read(positions.explain_limit, row) if row else "")
