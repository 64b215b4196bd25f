"""In a drill, the order that a scene brings is taken in hand, so that the trainee works it and not a new one."""

from terminal.views.broker.deck_lines import deck_lines
from widgets.panels.order.panel import OrderPanel
from widgets.window import Window


def install(window: Window) -> None:
    seat = window.seat
    had: set[str] = set()

    def take_in_hand() -> None:
        had.add(seat.in_hand)
        panel = window.findChild(OrderPanel)
        waiting = (line.id for line in seat.read(deck_lines, seat.member) if not line.finished and line.id not in had)
        if panel and panel.isVisible() and (id := next(waiting, "")):
            had.add(id)
            panel.take(id)

    if seat.link.can.grade and seat.role == "broker":
        seat.changed.connect(take_in_hand)
