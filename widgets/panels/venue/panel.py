"""The Venue panel, which only a live floor has."""

from itertools import zip_longest

from terminal.model.venue import FEED_TITLES, CompareBooks, MarkReported, ReviewDifference, SettleUnknown, Standing
from terminal.views import venue
from terminal.views.venue import ByHandRow, DifferenceRow, SentRow
from widgets.parts import columns
from widgets.parts.basics import Label, Note, heading
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Page, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = dict.fromkeys(("broker", "maker", "official"), ("work", 15))
_TONES: dict[Standing, Tone] = {
    "pending": "warn", "unknown": "bad", "confirmed": "good", "rejected": "bad", "by_hand": "warn",
}  # fmt: skip
_HEALTH = {"good": "✓", "warn": "▲", "bad": "✕"}
_DIFFERENT = (
    "The venue matches. The book here mirrors it, and does not know which of other members' orders are customers'.",
    "Crowd, SizeQuote and cabinet trades, crosses and spreads are pending until the venue fills them.",
    "An official's bust or adjustment is sent to the venue, and the trade stands until the venue accepts it.",
    "Refused here, as the venue's own: halts, rotations, Step-Up, disengaging, Linkage orders, electronic crosses, "
    "position transfers and paper trades after an outage.",
    "Recorded here and never sent: spoken quotes, calls, orders on a handheld or in the cabinet, reliefs, fast markets "
    "that an official declares, claims, citations and presence. Cancel all leaves those orders alone.",
    "Time and sales, last prices and volume count this terminal's trades, and any others in the market data.",
    "No real exchange has certified this terminal. This product includes software developed by quickfixengine.org "
    "(http://www.quickfixengine.org/).",
)


class SentPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[SentRow] = Grid(
            "Sent to the venue",
            [
                columns.clock("Time", lambda row: row.at),
                Column(
                    "Status",
                    lambda row: row.status,
                    tone=lambda row: _TONES[row.standing],
                    shade=lambda row: "bad" if row.standing == "unknown" else None,
                ),
                Column("Ref", lambda row: row.ref, hidden=True),
                Column("What", lambda row: row.what, stretch=True),
            ],
            lambda row: row.ref,
            empty="Each order, quote and trade sent to the venue appears here, with its answer.",
        )
        self.detail = Note(tone="dim")
        form = self.form = Form(seat)
        self.note = form.add(
            "note", "If the venue stays silent, telephone it", TextField("Who answered, and what they said"), grows=True
        )
        self.taken = form.action("The venue has it", lambda: self._settlement(taken=True), self._settled)
        self.lost = form.action("The venue has not", lambda: self._settlement(taken=False), self._settled)
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    def _settlement(self, *, taken: bool) -> SettleUnknown:
        ref = self.grid.required("what is unknown").ref
        return SettleUnknown(by=self.seat.member, ref=ref, taken=taken, note=self.note.text())

    def _settled(self, _: SettleUnknown) -> None:
        self.note.clear()

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(venue.sent_rows))
        row = self.grid.current
        self.detail.say(f"{row.ref}: {row.what}. {row.answer}" if row else "")
        self.form.setVisible(row is not None and row.standing == "unknown")


class ByHandPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[ByHandRow] = Grid(
            "To report by hand",
            [
                columns.clock("Time", lambda row: row.at),
                Column(
                    "Status",
                    lambda row: row.reported.partition(".")[0] or "▲ To report",
                    tone=lambda row: "dim" if row.reported else "warn",
                ),
                Column("What", lambda row: row.what, stretch=True),
            ],
            lambda row: row.ref,
            empty="A floor trade or a ruling that the venue has no message for waits here until it is reported.",
        )
        self.ticket = Note()
        self._advance = False  # to the next that is waiting
        form = self.form = Form(seat)
        self.note = form.add(
            "note", "Report it to the venue", TextField("Who took it, and their reference"), grows=True
        )
        self.reported = form.action("Reported", lambda: self._mark(taken=True), self._marked, primary=True)
        self.refused = form.action("The venue refused it", lambda: self._mark(taken=False), self._marked, twice=True)
        self.grid.picked.connect(self.refresh)
        for widget in (self.grid, self.ticket, form):
            self.body.addWidget(widget)

    def _mark(self, *, taken: bool) -> MarkReported:
        ref = self.grid.required("what was reported").ref
        return MarkReported(by=self.seat.member, ref=ref, note=self.note.text(), taken=taken)

    def _marked(self, _: MarkReported) -> None:
        self.note.clear()
        self._advance = True

    def refresh(self) -> None:
        rows = self.seat.read(venue.by_hand_rows)
        self.grid.set_rows(rows)
        if rows and (self.grid.current is None or self._advance):
            self.grid.suggest(rows[0].ref)
        self._advance = False
        row = self.grid.current
        self.ticket.say(f"{row.ticket}\n{row.reported}".strip() if row else "")
        self.form.setVisible(row is not None and not row.reported)


class DifferencesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[DifferenceRow] = Grid(
            "Differences with the venue",
            [columns.clock("Time", lambda row: row.at), Column("Difference", lambda row: row.text, stretch=True)],
            lambda row: row.id,
            empty="Nothing to review. After each logon, whatever the venue has differently from us appears here.",
        )
        self.detail = Note(tone="warn")
        form = self.form = Form(seat)
        self.reviewed = form.action("Reviewed", lambda: self._review(cancel=False), primary=True)
        self.cancel = form.action("Cancel it at the venue", lambda: self._review(cancel=True))
        self.grid.picked.connect(self.refresh)
        asking = Form(seat)
        self.compare = asking.action("Compare with the venue now", lambda: CompareBooks(by=seat.member))
        self.compared = Note(tone="dim")
        for widget in (self.grid, self.detail, form, asking, self.compared):
            self.body.addWidget(widget)

    def _review(self, *, cancel: bool) -> ReviewDifference:
        return ReviewDifference(by=self.seat.member, difference=self.grid.required("a difference").id, cancel=cancel)

    def refresh(self) -> None:
        found = self.seat.read(venue.difference_rows)
        self.grid.set_rows(found)
        if found and self.grid.current is None:
            self.grid.suggest(found[0].id)
        row = self.grid.current
        self.detail.say(f"{row.id}: {row.text}" if row else "")
        self.form.setVisible(row is not None)
        self.cancel.setVisible(bool(row and row.can_cancel))
        self.compared.say(self.seat.read(venue.comparison_text))


class SessionsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.sessions = [Note() for _ in range(len(FEED_TITLES) + 1)]
        self.limits = Label()
        self.lacking = Note(tone="warn")
        limits = (heading("Limits, from the venue file"), self.limits, self.lacking)
        for widget in (*self.sessions, *limits, heading("What is different in live mode"), *map(Label, _DIFFERENT)):
            self.body.addWidget(widget)
        self.body.addStretch()

    def refresh(self) -> None:
        for note, row in zip_longest(self.sessions, self.seat.read(venue.session_rows)):
            note.say(f"{_HEALTH[row.health]} {row.title}: {row.text}" if row else "", row.health if row else "dim")
        self.limits.say(self.seat.read(venue.limits_text))
        self.lacking.say("\n".join(self.seat.read(venue.lacking_texts)))


class VenuePanel(Panel):
    name, title, homes = "venue", "Venue", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.sent = SentPage(seat)
        self.differences = DifferencesPage(seat)
        self.by_hand = ByHandPage(seat)
        self.sessions = SessionsPage(seat)
        self.tabs = self.add_tabs(
            {"Sent": self.sent, "Differences": self.differences, "By hand": self.by_hand, "Sessions": self.sessions}
        )

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return seat.read(venue.is_live)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return seat.read(venue.attention).total

    def take(self, subject: object) -> None:
        due = self.seat.read(venue.attention)
        waiting = (
            self.differences if due.differences else self.by_hand if due.by_hand and not due.unknown else self.sent
        )
        self.tabs.setCurrentWidget(waiting)

    def refresh(self) -> None:
        due = self.seat.read(venue.attention)
        counts = {"Sent": due.unknown, "Differences": due.differences, "By hand": due.by_hand}
        for index, (title, count) in enumerate(counts.items()):
            self.tabs.setTabText(index, f"{title} ({count})" if count else title)
