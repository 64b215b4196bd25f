"""The steps of Rule 6.94(e), from the LMM's request to the signed Unusual Activity Report."""

from functools import partial
from pathlib import Path

from terminal.formats.spreadsheet import write_csv
from terminal.model.linkage.unreliable import Step, UnreliableRequest, UnreliableStep
from terminal.model.series import terms
from terminal.views.linkage import unreliable
from terminal.views.linkage.unreliable import DeclarationRow
from widgets.parts import columns
from widgets.parts.basics import Button, Note
from widgets.parts.choices import Choice, Pick
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.files import save_file
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look

_ACTIONS: dict[Step, str] = {
    "ask": "Control Room asked",
    "confirm": "Control Room confirmed",
    "declare": "Declared: take it out of the NBBO",
    "notify": "Surveillance has told it",
    "restore": "Put it back in the NBBO",
    "sign": "Sign the report",
    "deny": "Not declared",
}
_NOTES: dict[Step | None, str] = {"restore": "Why it is sound again", "sign": "Who signed"}


class UnreliablePage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.request = Form(seat)
        self.exchange: Pick[str] = form.add("exchange", "A new request about", Pick({}))
        scopes = {"class": "This class", "series": "This series"}
        self.scope = form.add(
            "class", "In", Choice(scopes | {"all": "Disconnected"} if seat.role == "official" else scopes)
        )
        form.new_line()
        self.facts = form.add("reason", "The facts", TextField(), grows=True)
        self.send = form.action("Request", self._request, self._requested, primary=True)
        self.scope.edited.connect(self.refresh)
        self.grid: Grid[DeclarationRow] = Grid(
            "Unreliable markets",
            [
                columns.clock("Asked", lambda row: row.request.at),
                Column("Report", lambda row: row.request.id),
                Column("Exchange", lambda row: row.request.exchange),
                Column("In", lambda row: row.request.scope),
                Column(
                    "Status", lambda row: row.status, tone=lambda row: "bad" if row.excluding else "plain", stretch=True
                ),
            ],
            lambda row: row.request.id,
            empty="When the LMM asks for an away market to be declared unreliable, its steps are taken here.",
        )
        self.story, self.next, self.quotes = Note(), Note(tone="warn"), Note(tone="dim")
        form = self.steps = Form(seat)
        self.note = form.add("note", "Note", TextField(), grows=True)
        self.step = form.action("Next", partial(self._step, 0), self._stepped, primary=True)
        self.other = form.action("Other", partial(self._step, 1), self._stepped)
        self.save = Button("Save the reports…", self._save)
        self._offered: list[Step] = []
        self.grid.picked.connect(self.refresh)
        # The next step stays put as the story under it grows. An LMM has no step to take.
        case = (self.grid, self.next, self.steps, self.quotes, self.story)
        for widget in (*case, self.request, self.save) if seat.role == "official" else (self.request, *case, self.save):
            self.body.addWidget(widget)
        self.grid.setFixedHeight((3 if Look.handheld else 6) * Look.row + 2)
        self.body.insertStretch(self.body.indexOf(self.story) + 1, 1)

    def _request(self) -> UnreliableRequest:
        scope = self.scope.value()
        return UnreliableRequest(
            by=self.seat.member,
            exchange=self.exchange.value(),
            reason=self.facts.text(),
            root=self.request.hold.root,
            series=self.request.hold.series if scope == "series" else None,
            disconnected=scope == "all",
        )

    def _requested(self, _: UnreliableRequest) -> None:
        self.facts.clear()
        self.grid.choose(self.seat.read(unreliable.declarations, self.seat.member)[0].request.id)

    def _step(self, place: int) -> UnreliableStep:
        id = self.grid.required("a request").request.id
        return UnreliableStep(by=self.seat.member, id=id, step=self._offered[place], note=self.note.text())

    def _stepped(self, _: UnreliableStep) -> None:
        self.note.clear()

    def _save(self) -> None:
        rows = [unreliable.UAR_HEADER, *self.seat.read(unreliable.unusual_activity_reports)]

        def write(path: Path) -> None:
            write_csv(path, rows)

        save_file(self, f"unusual-activity-{self.seat.date}.csv", write)

    def refresh(self) -> None:
        seat, series = self.seat, self.request.hold.series
        official = seat.role == "official"
        self.request.setVisible(bool(series) and seat.read(unreliable.may_request, seat.member, series))
        if series:
            self.exchange.offer({name: name for name in seat.read(unreliable.exchanges, series)})
            where = {"class": terms(series).root, "series": terms(series).short}.get(self.scope.value())
            verb = "Log the LMM's request" if official else "Request"
            self.send.say(f"{verb}: {where}" if where else "Take it out of every NBBO")
        rows = seat.read(unreliable.declarations, seat.member)
        self.grid.set_rows(rows)
        if self.grid.current is None and rows:
            self.grid.suggest(rows[0].request.id)
        self.save.setVisible(official and any(row.declared for row in rows))
        self._show(self.grid.current)

    def _show(self, row: DeclarationRow | None) -> None:
        self.story.say(row.story if row else "")
        self.next.say(row.guidance if row else "")
        self.quotes.say(self.seat.read(unreliable.markets_now, row.request.id, self.seat.series) if row else "")
        self._offered = list(row.steps) if row else []
        self.steps.setVisible(bool(self._offered))
        self.other.setVisible(len(self._offered) > 1)
        for button, step in zip((self.step, self.other), self._offered, strict=False):
            button.say(_ACTIONS[step])
        own_signature = row and row.next == "sign" and row.request.disconnected
        self.note.line.setPlaceholderText("" if own_signature or not row else _NOTES.get(row.next, ""))
