"""Calls for a market, and who met the duty to answer."""

from terminal.model.crowd.calls import CallMarket
from terminal.views.book.widths import CallRow, DutyRow, call_rows, latest_call
from widgets.parts import columns
from widgets.parts.basics import Note, countdown
from widgets.parts.columns import Column
from widgets.parts.fields import SeriesField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Tone

_TONES: dict[str, Tone] = {"Met": "good", "Waiting": "dim", "Excused": "dim", "No answer": "bad", "Fell short": "bad"}


class CallsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.series = form.add("series", "Series", SeriesField(seat))
        self.call = form.action(
            "Call for a market",
            lambda: CallMarket(by=seat.member, series=self.series.value()),
            self._called,
            primary=True,
        )
        self.calls: Grid[CallRow] = Grid(
            "Calls for a market",
            [
                columns.clock("Time", lambda row: row.at),
                Column("By", lambda row: row.by),
                columns.series(lambda row: row.series),
                Column("Met", lambda row: row.met, numeric=True),
                Column(
                    "Time left",
                    lambda row: countdown(row.due, seat.now),
                    numeric=True,
                ),
            ],
            lambda row: row.id,
            empty="Nobody has called for a market yet.",
        )
        self.duties: Grid[DutyRow] = Grid(
            "Answers",
            [
                Column("Maker", lambda row: row.who),
                columns.count("Owes", lambda row: row.owes),
                Column("Said", lambda row: row.said),
                Column("Result", lambda row: row.result, tone=lambda row: _TONES[row.result]),
                Column("Why", lambda row: row.why, stretch=True),
            ],
            lambda row: row.who,
            empty="Each maker at the post is listed here when a market is called for.",
            least_rows=5,
        )
        self.detail = Note(tone="dim")
        for widget in (form, self.calls, self.duties, self.detail):
            self.body.addWidget(widget)
        form.setVisible(seat.role != "maker")
        self.calls.picked.connect(self.refresh)
        self.duties.picked.connect(self.refresh)

    def _called(self, command: CallMarket) -> None:
        self.calls.choose(self.seat.read(latest_call, command.series))

    def refresh(self) -> None:
        calls = self.seat.read(call_rows)
        self.calls.set_rows(calls)
        call = self.calls.current or next(iter(calls), None)
        self.duties.set_rows(call.duties if call else [])
        self.detail.say(self.duties.current.why if self.duties.current else "")
