"""The Shift panel: start a scored shift, and read its marks, its timeline and the ranking."""

from contextlib import suppress
from datetime import datetime

from terminal.formats.text import FormatError
from terminal.model.base import Event
from terminal.model.clock import SECOND, span_text
from terminal.model.members import ROLE_TITLES, Role
from terminal.training import progress
from terminal.training.shift import PASS_MARK, Moment, Scorecard, Shift, begin_shift
from terminal.views.first_run import has_traders
from widgets.panels.official.replaying import replay_at
from widgets.parts import columns
from widgets.parts.basics import Button, Label, Note
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel
from widgets.seat import Seat

_LEAD_IN = 5 * SECOND  # a replay opens this long before the moment
_BRIEFINGS: dict[Role, str] = {
    "broker": "Work the customers' orders that come to your deck for 15 minutes. You are marked on legality, on your "
    "prices against the market when each order arrived, and on leaving no order for a minute while it could trade.",
    "maker": "Quote and trade for 15 minutes. You are marked on legality, and on your profit against what a 1% move "
    "in the stocks could have lost you. Hedge to keep that small.",
    "official": "Watch the floor for 15 minutes. Some members will misbehave. Read each case, and cite the member, or "
    "close the case with a warning or a referral. You are marked on what you catch, and on legality.",
}
_FOR_A_CLASS = "Mark and rank every broker and maker on this floor for 15 minutes. Tell the class when you start."


def _last_trainee(seat: Seat) -> str:
    with suppress(FormatError):
        for attempt in progress.read_progress(progress.progress_file(seat.data_dir))[0][-1:]:
            return attempt.trainee
    return "Trainee"


class ShiftPanel(Panel):
    name, title = "shift", "Shift"

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.shift: Shift | None = None
        self._member = seat.member
        self._role = seat.role
        self._debriefed = False
        self._looked = seat.now
        # On a shared floor nothing is planted, so an official only marks the others.
        self._marked = seat.role != "official" or seat.link.can.act_for_others
        self.briefing = Label(_BRIEFINGS[seat.role] if self._marked else _FOR_A_CLASS)
        self.form = Form(seat)
        self.trainee = self.form.add("trainee", "Trainee", TextField("Your name", 12))
        self.trainee.line.setMaxLength(60)
        self.trainee.line.setText(_last_trainee(seat))
        self.form.show_field("trainee", self._marked)
        self.start = Button("Start the shift", self._start, primary=True)
        self.stop = Button("End it early", self._stop)
        self.replay = Button("Replay this moment", self._replay)
        for button in (self.start, self.stop, self.replay):
            self.form.put(button)
        self.result = Note(scale="large")
        self.marks = Note()
        self.unsaved = Note(tone="bad")
        self.timeline: Grid[tuple[int, Moment]] = Grid(
            "The shift's timeline",
            [
                columns.clock("Time", lambda row: row[1].at),
                Column(
                    "What happened",
                    lambda row: f"{'✓' if row[1].good else '✕'} {row[1].text}",
                    tone=lambda row: "plain" if row[1].good else "bad",
                    stretch=True,
                ),
            ],
            lambda row: row[0],
            empty="Nothing happened that is marked.",
            least_rows=3,
        )
        self.ranking: Grid[tuple[int, Scorecard]] = Grid(
            "The shift's ranking",
            [
                columns.count("Place", lambda row: row[0]),
                Column("Member", lambda row: row[1].member),
                Column("Role", lambda row: ROLE_TITLES[row[1].role], stretch=True),
                columns.count("Score", lambda row: row[1].score),
            ],
            lambda row: row[1].member,
            empty="",
        )
        for widget in (self.briefing, self.form, self.result, self.marks, self.unsaved):
            self.body.addWidget(widget)
        self.body.addWidget(self.timeline, 200)
        self.body.addWidget(self.ranking, 100)
        self.body.addStretch(1)
        self.timeline.activated.connect(self._replay)
        self.ranking.picked.connect(lambda row: self._show_card(row[1]))
        self.trainee.entered.connect(self._start)
        seat.heard.connect(self._hear)
        seat.changed.connect(self._keep_time)

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        can = seat.link.can
        return can.leave and not (can.grade or can.seek) and (can.share or seat.read(has_traders))

    @property
    def running(self) -> bool:
        return self.shift is not None and not self._debriefed

    def _start(self) -> None:
        seat = self.seat
        self.form.clear_faults()
        if self.running:
            return
        if not self.trainee.text():
            self.form.fault("trainee", "Give a name, to keep the result under")
            return
        self.shift = begin_shift(seat.link, self._role, seat.values.of)
        self._debriefed = False
        seat.said.emit("The shift has begun. Its debrief opens in 15 minutes.", "accent")
        seat.show({"broker": "order", "maker": "quote", "official": "controls"}[self._role] if self._marked else "")
        self.refresh()

    def _stop(self) -> None:
        if self.shift:
            self.shift.end()
            self._keep_time()

    def _hear(self, events: list[Event]) -> None:
        if self.shift and self.running:
            self._looked = self.seat.now
            self.shift.follow(events)

    def _keep_time(self) -> None:
        """It runs while the panel is hidden, too."""
        if self.seat.now - self._looked >= SECOND:
            self._hear([])
        if self.shift and self.shift.cards and self.running:
            self._debriefed = True
            self._debrief(self.shift)

    def _debrief(self, shift: Shift) -> None:
        ranked = shift.ranking()
        self.ranking.set_rows(ranked)
        self.ranking.choose(ranked[0][1].member)
        self._show_card(ranked[0][1])
        if self._marked:
            self._save(shift)
        self.seat.said.emit("The shift is over.", "accent")
        self.seat.show(self.name)
        self.refresh()

    def _save(self, shift: Shift) -> None:
        path = progress.progress_file(self.seat.data_dir)
        attempt = progress.Attempt(
            trainee=self.trainee.text(),
            when=datetime.now().astimezone().replace(microsecond=0),
            drill=f"shift-{self._role}",
            title=f"A shift as {ROLE_TITLES[self._role]}",
            exam=False,
            seed=0,
            standing=shift.standing(self._member),
            journal="",
        )
        try:
            progress.record(path, attempt)
        except OSError as error:
            self.unsaved.say(f"This result was not saved in {path}: {error.strerror}")

    def _show_card(self, card: Scorecard) -> None:
        result = self.shift.standing(card.member).result if self.shift else ""
        word = {"passed": "✓ Passed", "failed": f"✕ Under the pass mark of {PASS_MARK}"}.get(result, "Ended early")
        self.result.say(f"{card.member}: {card.score} of 100. {word}", "good" if result == "passed" else "bad")
        self.marks.say("\n".join(f"{each.title}, {each.got} of {each.out_of}. {each.why}." for each in card.marks))
        self.timeline.set_rows(list(enumerate(card.timeline)))
        self.timeline.choose(next((place for place, each in enumerate(card.timeline) if not each.good), 0))

    def _replay(self) -> None:
        if row := self.timeline.current:
            replay_at(self.seat, row[1].at - _LEAD_IN, row[1].series)

    def refresh(self) -> None:
        self.start.setVisible(not self.running)
        self.stop.setVisible(self.running)
        self.briefing.setVisible(not self._debriefed)
        self.replay.setVisible(self._debriefed)
        self.replay.setEnabled(self.timeline.current is not None)
        self.timeline.setVisible(self._debriefed)
        self.ranking.setVisible(self._debriefed and len(self.ranking.rows) > 1)
        if self.shift and self.running:
            self.result.say(f"{span_text(self.shift.ends - self.seat.now)} left", "accent")
            self.marks.say("")
            self.unsaved.say("")
