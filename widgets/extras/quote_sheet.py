"""Pull all: one key, and a button in the header that is there whichever panel is showing."""

from widgets.parts.basics import Button
from widgets.quoter import quoter_of
from widgets.window import Window


def install(window: Window) -> None:
    seat = window.seat
    if "maker" not in seat.link.seats or seat.link.can.seek:
        return
    quoter = quoter_of(seat)
    quoter.settings_changed.connect(window.remember)
    window.add_action("File", "&Pull all my quotes", quoter.pull, "F11")
    button = Button("Pull all", quoter.pull, tone="bad", primary=True)
    button.setToolTip("F11")
    button.setObjectName("pull_all")
    action = window.header.add_button(button)
    action.setVisible(seat.role == "maker")
    seat.changed.connect(lambda: action.setVisible(seat.role == "maker"))
