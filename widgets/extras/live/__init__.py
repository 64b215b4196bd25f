"""File > Connect to a venue, and all that marks a window as live."""

from PySide6.QtCore import Qt

from widgets.extras.live.connect import ConnectWindow
from widgets.extras.live.frame import Frame, LiveBar
from widgets.window import Window


def install(window: Window) -> None:
    window.add_action("File", "Connect to a &venue…", lambda: ConnectWindow(window).show())
    if window.seat.link.can.reach_venue:
        Frame(window)
        bar = LiveBar(window)
        window.addToolBarBreak()
        window.addToolBar(Qt.ToolBarArea.TopToolBarArea, bar)
        window.add_action("File", "Cancel &all orders and quotes", bar.cancel_all, "F12")
