"""The Venue panel, which only a live floor has."""

from terminal.model.price import money_text, price_text
from terminal.model.venue import DifferenceFound, ReviewDifference, SettleUnknown, Standing
from terminal.views.venue import MARKS, Instruction, VenueLedger, instructions, unknown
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
_TONES: dict[Standing, Tone] = {"pending": "warn", "unknown": "bad", "confirmed": "good", "rejected": "bad"}
_DIFFERENT = (
    "The venue matches. The book here mirrors it, and does not know which of other members' orders are customers'.",
    "Crowd, SizeQuote and cabinet trades, crosses and spreads are pending until the venue fills them.",
    "An official's bust or adjustment is sent to the venue, and the trade stands until the venue accepts it.",
    "Refused here, as the venue's own: halts, rotations, Step-Up, disengaging, Linkage orders, electronic crosses, "
    "position transfers and paper trades after an outage.",
    "Recorded here and never sent: spoken quotes, calls, orders on a handheld or in the cabinet, reliefs, fast markets "
    "that an official declares, claims, citations and presence. Cancel all leaves those orders alone.",
    "Time and sales, last prices and volume count only this terminal's trades.",
    "No real exchange has certified this terminal. This product includes software developed by quickfixengine.org "
    "(http://www.quickfixengine.org/).",
)


class SentPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[Instruction] = Grid(
            "Sent to the venue",
            [
                columns.clock("Time", lambda row: row.event.at),
                Column(
                    "Status",
                    lambda row: MARKS[row.standing],
                    tone=lambda row: _TONES[row.standing],
                    shade=lambda row: "bad" if row.standing == "unknown" else None,
                ),
                Column("Ref", lambda row: row.event.ref, hidden=True),
                Column("What", lambda row: row.event.what[0].upper() + row.event.what[1:], stretch=True),
            ],
            lambda row: row.event.ref,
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
        ref = self.grid.required("what is unknown").event.ref
        return SettleUnknown(by=self.seat.member, ref=ref, taken=taken, note=self.note.text())

    def _settled(self, _: SettleUnknown) -> None:
        self.note.clear()

    def refresh(self) -> None:
        self.grid.set_rows(instructions(self.seat.day))
        row = self.grid.current
        self.detail.say(f"{row.event.ref}: {row.event.what}. {row.text}" if row else "")
        self.form.setVisible(row is not None and row.standing == "unknown")


class DifferencesPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[DifferenceFound] = Grid(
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
        for widget in (self.grid, self.detail, form):
            self.body.addWidget(widget)

    def _review(self, *, cancel: bool) -> ReviewDifference:
        return ReviewDifference(by=self.seat.member, difference=self.grid.required("a difference").id, cancel=cancel)

    def refresh(self) -> None:
        found = list(self.seat.day[VenueLedger].differences.values())
        self.grid.set_rows(found)
        if found and self.grid.current is None:
            self.grid.suggest(found[0].id)
        row = self.grid.current
        self.detail.say(f"{row.id}: {row.text}" if row else "")
        self.form.setVisible(row is not None)
        self.cancel.setVisible(bool(row and row.stray))


class LimitsPage(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.limits = Label()
        self.body.addWidget(heading("Limits, from the venue file"))
        self.body.addWidget(self.limits)
        self.body.addWidget(heading("What is different in live mode"))
        for text in _DIFFERENT:
            self.body.addWidget(Label(text))
        self.body.addStretch()

    def refresh(self) -> None:
        if link := self.seat.day[VenueLedger].link:
            most = link.limits
            self.limits.say(
                f"Each order, quote side or trade: at most {most.size:,} contracts and {money_text(most.premium)}, and "
                f"no further through the NBBO than {most.band_percent}% or {price_text(most.band_minimum)}, whichever "
                f"is more. Market data is stale after {most.stale_seconds} s (terminal, assumed)."
            )


class VenuePanel(Panel):
    name, title, homes = "venue", "Venue", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.sent, self.differences = SentPage(seat), DifferencesPage(seat)
        self.tabs = self.add_tabs({"Sent": self.sent, "Differences": self.differences, "Limits": LimitsPage(seat)})

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return seat.day.opened.mode == "live"

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return unknown(seat.day) + len(seat.day[VenueLedger].differences)

    def take(self, subject: object) -> None:
        self.tabs.setCurrentWidget(self.differences if self.seat.day[VenueLedger].differences else self.sent)

    def refresh(self) -> None:
        counts = {"Sent": unknown(self.seat.day), "Differences": len(self.seat.day[VenueLedger].differences)}
        for index, (title, count) in enumerate(counts.items()):
            self.tabs.setTabText(index, f"{title} ({count})" if count else title)
