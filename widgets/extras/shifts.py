"""Help > Scored shift."""

from widgets.panels.shift import ShiftPanel
from widgets.window import Window


def install(window: Window) -> None:
    if ShiftPanel.offered(window.seat):
        window.add_action("Help", "&Scored shift", lambda: window.show_panel(ShiftPanel.name))
