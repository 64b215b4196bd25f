"""The official's part: one-contract assignments, and the record of what took priority."""

from terminal.model.crowd.outcry import AssignContracts
from terminal.views.crowd import outcry
from terminal.views.crowd.outcry import AssignmentRow, Preview
from terminal.views.crowd.precedence import PriorityLine, priority_today
from terminal.views.rules import summaries
from widgets.panels.order.outcry import allocation_grid
from widgets.parts import columns
from widgets.parts.basics import Label, Note, countdown
from widgets.parts.columns import Column
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class AssignPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.requests: Grid[AssignmentRow] = Grid(
            "Requests for an assignment",
            [
                columns.clock("Asked", lambda row: row.request.at),
                Column("Broker", lambda row: row.request.broker),
                columns.side(lambda row: row.request.side),
                columns.count("Short", lambda row: row.request.qty),
                columns.series(lambda row: row.request.series),
                columns.price("Price", lambda row: row.request.price),
                Column("Status", self._status, tone=lambda row: "dim" if row.outcome else "warn", stretch=True),
            ],
            lambda row: row.request.id,
            empty="A broker whom the crowd leaves short may ask you to assign contracts. The request appears here.",
        )
        self.form, self.verdict = Form(seat), Note(tone="bad")
        self.assign = self.form.action("Assign", lambda: self._ruling(decline=False), self._ruled, primary=True)
        self.decline = self.form.action("Decline", lambda: self._ruling(decline=True), self._ruled)
        self.allocation = allocation_grid("Select a request to see who would be assigned.")
        self.requests.picked.connect(self.refresh)
        rule = Label(seat.read(summaries, "outcry.assigned"), "dim")
        for widget in (self.requests, self.form, self.verdict, self.allocation, rule):
            self.body.addWidget(widget)

    def _status(self, row: AssignmentRow) -> str:
        return row.outcome or f"Lapses in {countdown(row.progress.due, self.seat.now)}"

    def _ruling(self, *, decline: bool) -> AssignContracts:
        return AssignContracts(by=self.seat.member, id=self.requests.required("a request").request.id, decline=decline)

    def _ruled(self, command: AssignContracts) -> str:
        self.requests.choose(None)
        row = self.seat.read(outcry.assignment, command.id)
        return row.progress.text if row and row.outcome else ""

    def refresh(self) -> None:
        self.requests.set_rows(self.seat.read(outcry.assignment_rows))
        if self.requests.current is None:
            self.requests.suggest(next(iter(self.seat.read(outcry.open_assignments)), None))
        row = self.requests.current
        seen = self.seat.read(outcry.assignment_preview, row.request.id) if row and not row.outcome else Preview()
        self.allocation.set_rows(seen.fills)
        self.verdict.say(str(seen.refusal or ""))
        self.assign.say(f"Assign {seen.found}" if seen.found else "Assign")
        for button in (self.assign, self.decline):
            button.setEnabled(bool(row and not row.outcome))


class RecordPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[PriorityLine] = Grid(
            "Priority record",
            [
                columns.clock("Time", lambda row: row.at),
                Column("Kind", lambda row: row.kind, str.capitalize),
                Column("Broker", lambda row: row.broker),
                columns.series(lambda row: row.series),
                columns.count("Qty", lambda row: row.qty),
                columns.price("Price", lambda row: row.price),
                Column("Buyer", lambda row: row.buyer),
                Column("Seller", lambda row: row.seller),
                Column("Status", lambda row: row.status, str.capitalize),
                Column("Ahead of", lambda row: row.ahead_of, stretch=True),
            ],
            lambda row: row.trade,
            empty="Facilitation crosses, and spreads that go ahead of booked customers or held orders, appear here.",
        )
        self.detail = Note(tone="dim")
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, Label(seat.read(summaries, "crosses.record"), "dim")):
            self.body.addWidget(widget)

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(priority_today))
        self.detail.say(self.grid.current.detail if self.grid.current else "")
