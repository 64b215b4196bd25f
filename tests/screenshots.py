"""Makes the manual's pictures from the practice floor: `python -m tests.screenshots`."""

import os
import tempfile
from pathlib import Path

from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from terminal.exchange.sim.floors import practice_floor
from terminal.formats.rulebooks import load_rulebook
from terminal.model.clock import SECOND
from tests.screen import Screen

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def run_for(screen, seconds):
    until = screen.day.now + seconds * SECOND
    screen.run_until(lambda: screen.day.now >= until)


def busy_floor(folder, size):
    screen = Screen(None, folder, practice_floor(load_rulebook(), 1), "broker", size)
    run_for(screen, 420)
    return screen


def ask_the_crowd(screen, pictures):
    large = [
        line for line in screen.panel("deck").grid.rows if line.free and line.terms.qty >= 250 and not line.terms.legs
    ]
    pictures.append(screen.window.grab())
    panel = screen.way(
        "sizequote", max(large, key=lambda line: screen.day.books[line.terms.series].nbbo().width or 0).id
    )
    screen.tap(panel.commit)
    screen.tap(panel.send)
    run_for(screen, 7)
    screen.tap(panel.working.decision.cards[1])
    return panel


def desk(folder):
    screen = busy_floor(folder, (1600, 900))
    ask_the_crowd(screen, [])
    screen.shot(IMAGES / "broker.png")
    screen.window.switch_role("maker")
    screen.tap(screen.panel("quote").controls.start)
    run_for(screen, 5)
    screen.shot(IMAGES / "maker.png")
    screen.window.switch_role("official")
    screen.ok("TO1", "fast_market", root="BRIX", multiple=2, reason="Takeover talk")
    screen.tap_row(screen.panel("alerts").grid, 0, 2)
    screen.shot(IMAGES / "official.png")
    screen.close()


def handheld(folder):
    screen, pictures = busy_floor(folder, (480, 800)), []
    panel = ask_the_crowd(screen, pictures)
    pictures.append(screen.window.grab())
    screen.tap(panel.working.decision.execute)
    pictures.append(screen.window.grab())
    sheet = QImage(3 * 496 - 16, 800, QImage.Format.Format_ARGB32)
    sheet.fill(0)
    with QPainter(sheet) as painter:
        for place, picture in enumerate(pictures):
            painter.drawPixmap(place * 496, 0, picture)
    sheet.save(str(IMAGES / "handheld.png"))
    screen.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    IMAGES.mkdir(exist_ok=True)
    for draw in (desk, handheld):
        with tempfile.TemporaryDirectory() as scratch:
            draw(Path(scratch))
