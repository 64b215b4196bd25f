"""Calls for a market, and who met the duty to answer."""

from terminal.model.crowd.calls import CallMarket, Duty
from terminal.views.book.widths import Call, Calls, duty_result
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
Row = tuple[Call, Duty]


def _met(call: Call) -> str:
    return f"{sum(duty_result(call, duty) == 'Met' for duty in call.event.duties)} of {len(call.event.duties)}"


def _voice(row: Row) -> str:
    voice = row[0].voices.get(row[1].who)
    return str(voice.quote) if voice else ""


def _explained(row: Row) -> str:
    answer = row[0].answers.get(row[1].who)
    return f"{row[1].why}" + (f"; {answer.shortfall}" if answer and answer.shortfall else "")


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
        self.calls: Grid[Call] = Grid(
            "Calls for a market",
            [
                columns.clock("Time", lambda row: row.event.at),
                Column("By", lambda row: row.event.by),
                columns.series(lambda row: row.event.series),
                Column("Met", _met, numeric=True),
                Column(
                    "Time left",
                    lambda row: countdown(seat.day.timers.due("call", row.event.id), seat.day.now),
                    numeric=True,
                ),
            ],
            lambda row: row.event.id,
            empty="Nobody has called for a market yet.",
        )
        self.duties: Grid[Row] = Grid(
            "Answers",
            [
                Column("Maker", lambda row: row[1].who),
                columns.count("Owes", lambda row: row[1].qty),
                Column("Said", _voice),
                Column("Result", lambda row: duty_result(*row), tone=lambda row: _TONES[duty_result(*row)]),
                Column("Why", _explained, stretch=True),
            ],
            lambda row: row[1].who,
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
        self.calls.choose(self.seat.day[Calls].latest[command.series].event.id)

    def refresh(self) -> None:
        calls = list(reversed(self.seat.day[Calls].by_id.values()))
        self.calls.set_rows(calls)
        call = self.calls.current or next(iter(calls), None)
        self.duties.set_rows([(call, duty) for duty in call.event.duties] if call else [])
        self.detail.say(_explained(self.duties.current) if self.duties.current else "")
