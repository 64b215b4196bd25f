"""Tells a member of a call, a citation or a transfer, even while that panel is closed."""

from typing import TYPE_CHECKING

from terminal.model.base import Event
from terminal.model.crowd.summons import MakersCalled
from terminal.model.crowd.transfers import TransferAccepted, TransferOpened, TransferResponsesEnded
from terminal.model.oversight.citations import Cited
from terminal.views.crowd.transfers import awaits

if TYPE_CHECKING:
    from widgets.window import Window


def install(window: "Window") -> None:
    seat = window.seat

    def announce(events: list[Event]) -> None:
        for event in events:
            called = isinstance(event, MakersCalled) and any(duty.who == seat.member for duty in event.duties)
            if called or (isinstance(event, Cited) and event.who == seat.member):
                window.say(f"▲ See Enforcement. {event.audit_text()}", "warn")
            elif isinstance(event, TransferOpened | TransferResponsesEnded | TransferAccepted) and seat.read(
                awaits, event.id, seat.member
            ):
                window.say(f"See Transfers. {event.audit_text()}", "accent")

    seat.heard.connect(announce)
