"""Pull all: one key, and a button that is there whichever panel is showing."""

from PySide6.QtWidgets import QBoxLayout

from widgets.parts.basics import Button, across
from widgets.quoter import quoter_of
from widgets.window import Window


def install(window: Window) -> None:
    seat = window.seat
    if "maker" not in seat.link.seats or seat.link.can.seek:
        return
    quoter = quoter_of(seat)
    quoter.settings_changed.connect(window.remember)
    window.add_action("File", "&Pull all my quotes", quoter.pull, "F11")

    def new_button() -> Button:
        button = Button("Pull all", quoter.pull, tone="bad", primary=True)
        button.setObjectName("pull_all")
        button.setToolTip("F11")
        return button

    # Held upright, a handheld has no room in its header, so the button goes beside the status line.
    in_header, beside_line = window.header.add_button(new_button()), new_button()
    beside_line.setParent(window)
    if window.handheld and (page := window.centralWidget()) and isinstance(column := page.layout(), QBoxLayout):
        column.insertWidget(column.indexOf(window.line), across(window.line, beside_line, stretch=window.line))

    def place() -> None:
        upright = window.handheld and window.height() > window.width()
        in_header.setVisible(seat.role == "maker" and not upright)
        beside_line.setVisible(seat.role == "maker" and upright)

    place()
    seat.changed.connect(place)
