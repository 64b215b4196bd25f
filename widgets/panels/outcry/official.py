"""The official's part: one-contract assignments, and the record of what took priority."""

from terminal.model.crowd.outcry import AssignContracts
from terminal.views.book.market import explain_trade, trade_status
from terminal.views.crowd.outcry import Assignment, Assignments, Preview, assignment_preview
from terminal.views.crowd.precedence import PriorityRow, priority_record
from widgets.panels.outcry.ticket import allocation_grid
from widgets.parts import columns
from widgets.parts.basics import Label, Note, countdown
from widgets.parts.columns import Column, NewestFirst
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class AssignPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.requests: Grid[Assignment] = Grid(
            "Requests for an assignment",
            [
                columns.clock("Asked", lambda row: row.request.at),
                Column("Broker", lambda row: row.request.broker),
                columns.side(lambda row: row.request.side),
                columns.count("Short", lambda row: row.request.qty),
                columns.series(lambda row: row.request.series),
                columns.price("Price", lambda row: row.request.price),
                Column("Status", self._status, tone=lambda row: "dim" if row.ended else "warn", stretch=True),
            ],
            lambda row: row.request.id,
            empty="A broker whom the crowd leaves short may ask you to assign contracts. The request appears here.",
        )
        self.form, self.verdict = Form(seat), Note(tone="bad")
        self.assign = self.form.action("Assign", lambda: self._ruling(decline=False), self._ruled, primary=True)
        self.decline = self.form.action("Decline", lambda: self._ruling(decline=True), self._ruled)
        self.allocation = allocation_grid("Select a request to see who would be assigned.")
        self.requests.picked.connect(self.refresh)
        rule = Label(seat.day.rules.summary("outcry.assigned"), "dim")
        for widget in (self.requests, self.form, self.verdict, self.allocation, rule):
            self.body.addWidget(widget)

    def _status(self, row: Assignment) -> str:
        left = countdown(self.seat.day.timers.due("assignment", row.request.id), self.seat.day.now)
        return row.ended.outcome if row.ended else f"Lapses in {left}"

    def _ruling(self, *, decline: bool) -> AssignContracts:
        return AssignContracts(by=self.seat.member, id=self.requests.required("a request").request.id, decline=decline)

    def _ruled(self, command: AssignContracts) -> str:
        self.requests.choose(None)
        ended = self.seat.day[Assignments].by_id[command.id].ended
        return ended.audit_text() if ended else ""

    def refresh(self) -> None:
        assignments = self.seat.day[Assignments]
        self.requests.set_rows(list(reversed(assignments.by_id.values())))
        if self.requests.current is None:
            self.requests.suggest(next(iter(assignments.open), None))
        row = self.requests.current
        seen = assignment_preview(self.seat.day, row.request.id) if row and not row.ended else Preview()
        self.allocation.set_rows(seen.fills)
        self.verdict.say(str(seen.refusal or ""))
        self.assign.say(f"Assign {seen.found}" if seen.found else "Assign")
        for button in (self.assign, self.decline):
            button.setEnabled(bool(row and not row.ended))


class RecordPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[PriorityRow] = Grid(
            "Priority record",
            [
                columns.clock("Time", lambda row: row.entry.at),
                Column("Kind", lambda row: row.entry.kind, str.capitalize),
                Column("Broker", lambda row: row.entry.broker),
                columns.series(lambda row: row.trade.event.series),
                columns.count("Qty", lambda row: row.trade.event.qty),
                columns.price("Price", lambda row: row.trade.price),
                Column("Buyer", lambda row: row.trade.event.buying.name),
                Column("Seller", lambda row: row.trade.event.selling.name),
                Column("Status", lambda row: trade_status(row.trade), str.capitalize),
                Column("Ahead of", lambda row: row.entry.ahead_of, stretch=True),
            ],
            lambda row: row.trade.event.id,
            empty="Facilitation crosses, and spreads that go ahead of booked customers or held orders, appear here.",
        )
        self.detail = Note(tone="dim")
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, Label(seat.day.rules.summary("crosses.record"), "dim")):
            self.body.addWidget(widget)

    def refresh(self) -> None:
        self.grid.set_rows(NewestFirst(priority_record(self.seat.day, self.seat.day.date)))
        row = self.grid.current
        ahead = f"Ahead of {row.entry.ahead_of}. " if row and row.entry.ahead_of else ""
        self.detail.say(ahead + explain_trade(row.trade) if row else "")
