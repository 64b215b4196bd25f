"""A chime for what cannot wait. Qt's essentials have no audio, so the system's own player plays it."""

import io
import math
import shutil
import struct
import sys
import wave
from pathlib import Path

from PySide6.QtCore import QElapsedTimer, QObject, QProcess
from PySide6.QtWidgets import QApplication

from terminal.formats.writing import write_whole
from terminal.model.base import Event
from terminal.model.book.orders import Routed
from terminal.model.crowd.calls import MarketCalled
from terminal.model.crowd.sizequote import SizeQuoteRequested
from terminal.model.crowd.spread_orders import SpreadOrderAccepted, SpreadOrderPassed
from terminal.model.oversight.alerts import Alerted
from terminal.views.crowd.consent import asks
from widgets.seat import Seat
from widgets.window import Window

_PLAYERS = ("pw-play", "paplay", "aplay", "afplay")
_RATE, _QUIET_MS = 22_050, 2000


def cannot_wait(seat: Seat, event: Event) -> bool:
    if seat.read(asks, seat.member, event):
        return True
    if isinstance(event, Alerted):
        return event.urgency == "urgent" and (
            seat.role == "official" or (event.who == seat.member and not event.confidential)
        )
    if isinstance(event, MarketCalled):
        return any(duty.who == seat.member for duty in event.duties)
    if isinstance(event, SpreadOrderAccepted):
        return event.broker == seat.member != event.owner
    if isinstance(event, SizeQuoteRequested):
        return seat.role == "maker"
    return isinstance(event, Routed | SpreadOrderPassed) and event.broker == seat.member


def chime() -> bytes:
    """Two rising notes, as a WAV file."""
    length, out = _RATE // 8, io.BytesIO()
    samples = [
        round(12_000 * math.sin(math.pi * index / length) * math.sin(math.tau * pitch * index / _RATE))
        for pitch in (880, 1320)
        for index in range(length)
    ]
    with wave.open(out, "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes(struct.pack(f"<{len(samples)}h", *samples))
    return out.getvalue()


def play(path: Path) -> None:
    try:
        if not path.exists():
            write_whole(path, chime())
    except OSError:
        return QApplication.beep()
    if sys.platform == "win32":
        import winsound

        return winsound.PlaySound(str(path), winsound.SND_FILENAME | winsound.SND_ASYNC)
    if (player := next(filter(None, map(shutil.which, _PLAYERS)), None)) is None:
        return QApplication.beep()
    process = QProcess()
    process.setProgram(player)
    process.setArguments([str(path.resolve())])
    process.setStandardErrorFile(QProcess.nullDevice())
    process.startDetached()
    return None


class Sounds(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._since = QElapsedTimer()
        self._was_up = True
        window.seat.heard.connect(self._hear)
        window.seat.changed.connect(self._watch_link)

    def _hear(self, events: list[Event]) -> None:
        if any(cannot_wait(self._window.seat, event) for event in events):
            self._ring()

    def _watch_link(self) -> None:
        status = self._window.seat.link.status
        up, self._was_up = self._was_up, status.up and not status.fault
        if up and not self._was_up:
            self._ring()

    def _ring(self) -> None:
        if not self._window.settings.muted and (not self._since.isValid() or self._since.hasExpired(_QUIET_MS)):
            self._since.start()
            play(self._window.seat.data_dir / "chime.wav")

    def toggle(self) -> None:
        self._window.settings.muted = not self._window.settings.muted
        self._window.say("Sounds are muted" if self._window.settings.muted else "Sounds are on")


def install(window: Window) -> None:
    window.add_action("View", "&Mute or unmute sounds", Sounds(window).toggle, "Ctrl+M")
