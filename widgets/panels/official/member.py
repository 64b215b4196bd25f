"""A member's page: its days, its cases and its citations."""

from PySide6.QtCore import QElapsedTimer

from terminal.model.clock import span_text
from terminal.views.oversight.cases import CaseRow
from terminal.views.oversight.citations import CitationRow
from terminal.views.oversight.members import MemberDay, member_file, member_names
from terminal.views.oversight.subjects import Subject
from widgets.panels.official.marks import state_text, state_tone
from widgets.parts import columns
from widgets.parts.basics import Button, Label
from widgets.parts.choices import Pick
from widgets.parts.columns import Column
from widgets.parts.flow import Flow
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat

_REREAD_MS = 2000  # it adds up every day, and its numbers are not watched by the second


def _day_columns(*, maker: bool) -> list[Column[MemberDay]]:
    quoting: list[Column[MemberDay]] = [
        columns.count("Screen", lambda row: row.quotes, group="Quotes"),
        columns.count("Spoken", lambda row: row.spoken, group="Quotes"),
        columns.count("Wide", lambda row: row.too_wide, group="Quotes"),
        columns.count("Met", lambda row: row.calls_met, group="Calls"),
        columns.count("Missed", lambda row: row.calls_missed, group="Calls"),
    ]
    return [
        Column("Day", lambda row: row.date),
        Column("Away", lambda row: row.away or None, span_text, numeric=True),
        *(quoting if maker else ()),
        columns.count("Trades", lambda row: row.trades),
        columns.count("Contracts", lambda row: row.contracts, hidden=maker),
        columns.count("Cancels", lambda row: row.cancels),
        columns.count("SizeQuotes cancelled", lambda row: row.sizequote_cancels, hidden=maker),
        columns.count("Alerts", lambda row: row.alerts),
    ]


class MemberPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.who: Pick[str] = Pick({})
        self.who.editor.setAccessibleName("Member")
        self.standing = Label()
        self.trail = Button("Audit trail", lambda: seat.show("audit", Subject("member", self.who.value())))
        self.cite = Button("Cite…", lambda: seat.show("controls", Subject("cite", self.who.value())))
        self.days: Grid[MemberDay] = Grid("A member's days", _day_columns(maker=True), lambda row: row.date, empty="")
        self.cases: Grid[CaseRow] = Grid(
            "A member's cases",
            [
                columns.numbered("Case", lambda row: (row.number, row.id)),
                Column("State", state_text, tone=state_tone),
                columns.clock("Opened", lambda row: row.first),
                columns.count("Alerts", lambda row: row.count),
                Column("Matter", lambda row: row.title, stretch=True),
            ],
            lambda row: row.id,
            empty="No case.",
        )
        self.citations: Grid[CitationRow] = Grid(
            "A member's citations",
            [
                columns.numbered("Citation", lambda row: (row.number, row.event.id)),
                Column("Date", lambda row: row.date),
                Column("Fine", lambda row: row.fine_text),
                Column("Status", lambda row: row.status, str.capitalize),
                Column("Facts", lambda row: row.event.facts, stretch=True),
            ],
            lambda row: row.event.id,
            empty="No citation.",
        )
        for signal in (self.cases.tapped, self.cases.activated):
            signal.connect(lambda row: seat.show("controls", Subject("case", row.id)))
        for signal in (self.citations.tapped, self.citations.activated):
            signal.connect(lambda row: seat.show("enforcement", row.event.id))
        self.who.edited.connect(lambda: self.show_member(self.who.value()))
        self._read = QElapsedTimer()
        for widget in (Flow(self.who, self.trail, self.cite), self.standing, self.days, self.cases, self.citations):
            self.body.addWidget(widget)

    def show_member(self, who: str) -> None:
        names = self.seat.read(member_names)
        self.who.offer({each: each for each in names})
        self.who.set(who)
        self._read.start()
        if names:
            file = self.seat.read(member_file, self.who.value())
            self.standing.say(file.standing)
            self.cite.setEnabled(file.may_cite)
            self.days.set_columns(_day_columns(maker=file.maker))
            self.days.set_rows(file.days)
            self.cases.set_rows(file.cases)
            self.citations.set_rows(file.citations)

    def refresh(self) -> None:
        if not self._read.isValid() or self._read.hasExpired(_REREAD_MS):
            self.show_member("")
        else:
            self.seat.redraw_soon()
