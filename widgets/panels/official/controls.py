"""What an official may order in one class."""

from terminal.views.book import lmm
from terminal.views.day import halts
from widgets.panels.official.halts import ConditionsPage, RecordPage
from widgets.panels.official.lmm import LmmPage
from widgets.panels.official.reliefs import ReliefsPage
from widgets.panels.official.trading import TradingPage
from widgets.parts.choices import Choice
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"official": ("work", 10)}


class ControlsPanel(Panel):
    name, title, homes, roles = "controls", "Controls", _HOMES, ("official",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.root = Choice({root: root for root in seat.day.classes})
        self.root.edited.connect(lambda: seat.select_class(self.root.value()))
        self.body.addWidget(self.root)
        self.trading, self.reliefs = TradingPage(seat), ReliefsPage(seat)
        self.conditions, self.record = ConditionsPage(seat), RecordPage(seat)
        self.lmm = LmmPage(seat)
        self.tabs = self.add_tabs(
            {
                "Trading": self.trading,
                "Width reliefs": self.reliefs,
                "Conditions": self.conditions,
                "Halts": self.record,
                "LMM": self.lmm,
            }
        )

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        undecided = {row.ground for row in halts.conditions(seat.day) if row.undecided}
        return len(undecided) + len(halts.reports_owed(seat.day, seat.member)) + len(seat.read(lmm.classes_waiting))

    def refresh(self) -> None:
        day = self.seat.day
        self.root.offer({root: root for root in day.classes})
        self.root.set(self.seat.root)
        troubled = {row.root for row in halts.conditions(day)}
        for root, button in self.root.buttons.items():
            button.say(root + (" ■" if day.classes[root].halt else " ▲" if root in troubled else ""))
        owed = len(halts.reports_owed(day, self.seat.member))
        self.tabs.setTabText(self.tabs.indexOf(self.record), f"Halts ({owed})" if owed else "Halts")
        asked = len(self.seat.read(lmm.classes_waiting))
        self.tabs.setTabText(self.tabs.indexOf(self.lmm), f"LMM ({asked})" if asked else "LMM")
