"""Every post of a shared floor, whichever host runs it, and who is there."""

from msgspec import Struct

from terminal.network.messages import PostLine
from terminal.network.shared import can_share
from widgets.parts import columns
from widgets.parts.basics import Button, Note, across
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat
from widgets.theme import Tone

_HOMES: Homes = {"official": ("market", 15), "broker": ("market", 90), "maker": ("market", 90)}
_HOSTS = {"here": "This one", "elsewhere": "Another", "silent": "✕ Silent"}


class MemberRow(Struct):
    line: PostLine
    host: str
    signed_in: list[str]  # at its host

    @property
    def at_terminals(self) -> list[str]:
        return [name for name in self.line.present if name in self.signed_in]


def _tone(row: MemberRow) -> Tone:
    return "dim" if row.host == "silent" else "good" if row.line.state == "Open" else "warn"


class FloorPanel(Panel):
    name, title, homes = "floor", "Floor", _HOMES

    @classmethod
    def offered(cls, seat: Seat) -> bool:
        return can_share(seat.link)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        alerts = [columns.count("Alerts", lambda row: row.line.alerts or None, tone=lambda _: "warn")]
        self.grid: Grid[MemberRow] = Grid(
            "Floor",
            [
                columns.count("Post", lambda row: row.line.post),
                Column("Class", lambda row: row.line.root),
                Column(
                    "Host", lambda row: _HOSTS[row.host], tone=lambda row: "bad" if row.host == "silent" else "plain"
                ),
                Column("State", lambda row: row.line.state, tone=_tone),
                *(alerts if seat.role == "official" else ()),
                columns.count("SizeQuotes", lambda row: row.line.sizequotes or None),
                columns.count("Present", lambda row: len(row.line.present)),
                Column("At terminals", lambda row: ", ".join(row.at_terminals), stretch=True),
            ],
            lambda row: row.line.root,
            empty="No host has answered yet.",
        )
        self.detail = Note(tone="dim")
        self.go = Button("", self._go, primary=True)
        self.grid.picked.connect(self._picked)
        self.grid.activated.connect(self._go)
        self.body.addWidget(self.grid)
        self.body.addWidget(across(self.detail, self.go, stretch=self.detail))

    def _picked(self, row: MemberRow) -> None:
        self.seat.select_class(row.line.root)
        self.refresh()

    def _go(self) -> None:
        if (row := self.grid.current) and row.host == "elsewhere":
            self.seat.show("go_to_post", row.line.post)

    def refresh(self) -> None:
        link = self.seat.link
        hosts = link.hosts() if can_share(link) else []
        rows = [MemberRow(line, host, bulletin.signed_in) for bulletin, host in hosts for line in bulletin.posts]
        self.grid.set_rows(sorted(rows, key=lambda row: (row.line.post, row.line.root)))
        if self.grid.current is None:
            self.grid.choose(self.seat.root)
        row = self.grid.current
        self.go.setVisible(row is not None and row.host == "elsewhere")
        if row:
            self.go.say(f"Go to post {row.line.post}")
            others = [name for name in row.line.present if name not in row.signed_in]
            self.detail.say(
                f"{row.line.root}, at terminals: {', '.join(row.at_terminals) or 'nobody'}. "
                f"Present, and not signed in: {', '.join(others) or 'nobody'}."
            )
        self.seat.redraw_soon()  # other hosts move on while this one is paused
