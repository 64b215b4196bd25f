"""The FIX message log."""

from terminal.exchange.fix.log import Logged
from terminal.model.clock import SECOND, time_text
from terminal.session.venue_link import reaches_venue
from widgets.parts import columns
from widgets.parts.basics import Label, Note, across
from widgets.parts.choices import Check
from widgets.parts.columns import Column
from widgets.parts.fields import TextField
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = dict.fromkeys(("broker", "maker", "official"), ("work", 900))
_WAYS = {"in": "← In", "out": "→ Out", "": ""}
_SESSIONS = {"": "", "market_data": "prices", "drop_copy": "copy"}
_RESULTS = {"": "", "applied": "Applied", "repeat": "Nothing new", "difference": "▲ Difference"}
_TONES: dict[str, Tone] = {"repeat": "dim", "difference": "warn"}
_HEADER = ("8=", "9=", "10=", "34=", "35=", "49=", "52=", "56=")
_LONGEST = 1200  # characters of one message on screen; the file has it whole


def _body(row: Logged) -> str:
    return " | ".join(field for field in row.text[:_LONGEST].split(" | ") if not field.startswith(_HEADER))


class MessagesPanel(Panel):
    name, title, homes = "messages", "Messages", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        link = seat.link
        assert reaches_venue(link)
        self._latest = link.messages
        self.search = TextField("Find, such as 35=8")
        self.search.editor.setAccessibleName("Find")
        self.routine = Check("Market data and heartbeats")
        self.grid: Grid[Logged] = Grid(
            "FIX messages",
            [
                Column("Time", lambda row: row.at, lambda at: f"{time_text(at)}.{at % SECOND // 1000:03d}"),
                Column(
                    "Way",
                    lambda row: f"{_WAYS[row.way]} {_SESSIONS[row.feed]}".strip(),
                    tone=lambda row: "accent" if row.way == "out" else "plain",
                ),
                columns.count("Seq", lambda row: int(row.seq) if row.seq.isdecimal() else None),
                Column("Type", lambda row: row.title, tone=lambda row: "bad" if row.kind in tuple("39jY") else "plain"),
                Column("Result", lambda row: _RESULTS[row.outcome], tone=lambda row: _TONES.get(row.outcome, "plain")),
                Column("Fields", _body, stretch=True),
            ],
            lambda row: row.number,
            empty="Messages to and from the venue appear here.",
        )
        self.detail = Note()
        where = f"in {link.log_folder}" if link.log_folder else "on the host"
        kept = Label(f"Secrets are hidden. All but market data is also kept {where}", "dim")
        for widget in (across(self.search, self.routine, stretch=self.search), self.grid, self.detail, kept):
            self.body.addWidget(widget)
        for signal in (self.search.edited, self.routine.edited, self.grid.picked):
            signal.connect(self.refresh)

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return seat.link.can.reach_venue and (seat.role == "official" or not seat.link.can.share)

    def refresh(self) -> None:
        wanted, rows = self.search.text().lower(), self._latest(routine=self.routine.value())
        self.grid.set_rows(
            [row for row in rows if wanted in f"{row.title} {row.outcome} {row.text}".lower()] if wanted else rows
        )
        text = self.grid.current.text if self.grid.current else ""
        self.detail.say(text[:_LONGEST] + "…" * (len(text) > _LONGEST))
