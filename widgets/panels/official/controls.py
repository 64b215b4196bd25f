"""What an official may order in one class."""

from widgets.panels.official.reliefs import ReliefsPage
from widgets.panels.official.trading import TradingPage
from widgets.parts.fields import Choice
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
        self.tabs = self.add_tabs({"Trading": self.trading, "Width reliefs": self.reliefs})

    def refresh(self) -> None:
        self.root.offer({root: root for root in self.seat.day.classes})
        self.root.set(self.seat.root)
