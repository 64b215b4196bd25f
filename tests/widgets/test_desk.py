import io
import json
import wave
from html import escape
from typing import get_args

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolTip

from widgets.extras import sounds
from widgets.palette import PaletteWindow
from widgets.parts.columns import Column
from widgets.parts.grid import Grid
from widgets.parts.sheet import SHADE
from widgets.theme import THEMES, Look, Tone

CONTROL = Qt.KeyboardModifier.ControlModifier


def contrast(first, second):
    def luminance(colour):
        linear = [each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in colour.getRgbF()[:3]]
        return sum(weight * each for weight, each in zip((0.2126, 0.7152, 0.0722), linear, strict=True))

    low, high = sorted(luminance(QColor(each)) for each in (first, second))
    return (high + 0.05) / (low + 0.05)


@pytest.mark.parametrize("name", THEMES)
def test_every_tone_meets_wcag_aa_on_every_background(name):
    theme = THEMES[name]
    for tone in get_args(Tone):
        ink = getattr(theme, tone)
        for paper in (theme.window, theme.surface, theme.raised, theme.selection, theme.on_accent):
            assert contrast(ink, paper) >= 4.5, (tone, paper)
        tint = [
            (SHADE * over + (255 - SHADE) * under) // 255
            for over, under in zip(QColor(ink).getRgb(), QColor(theme.surface).getRgb(), strict=True)
        ]
        assert contrast(theme.plain, QColor(*tint[:3])) >= 4.5, tone


def test_the_palette_finds_a_panel_and_lists_its_keys(new_screen):
    screen = new_screen()
    screen.press("K", modifier=CONTROL)
    palette = screen.window.findChild(PaletteWindow).commands
    screen.type(palette.query, "cabin")
    [row] = palette.grid.texts()
    assert "F" in row["Keys"]
    screen.press("Return", palette.query)
    assert screen.window.workspace.docks["cabinet"].frame.panel.isVisible()


def test_no_two_actions_share_a_shortcut(new_screen):
    screen = new_screen()
    for role in screen.seat.link.seats:
        screen.window.switch_role(role)
        keys = [action.shortcut().toString() for menu in screen.window.menus.values() for action in menu.actions()]
        assert len(set(keys) - {""}) == len(keys) - keys.count("")


def test_chosen_columns_theme_and_text_size_are_kept(new_screen):
    screen = new_screen()
    menu = screen.panel("chain").grid.open_menu(QPoint())
    next(action for action in menu.actions() if action.text() == "CALLS Gamma").trigger()
    menu.close()
    screen.window.set_theme("high-contrast")
    screen.window.zoom(0.25)
    screen.restart()
    assert "CALLS Gamma" in screen.panel("chain").grid.texts()[0]
    assert (Look.name, Look.row) == ("high-contrast", 30)


def test_a_floating_panel_comes_back_when_its_screen_is_gone(new_screen):
    screen = new_screen()
    screen.panel("blotter")
    screen.window.float_panel()
    dock = screen.window.workspace.docks["blotter"]
    dock.move(100, 100)
    screen.settle()
    assert dock.isFloating()
    dock.move(30_000, 100)
    screen.settle()
    assert not dock.isFloating()


def test_what_cannot_wait_chimes_unless_muted(new_screen, monkeypatch):
    played = []
    monkeypatch.setattr(sounds, "play", played.append)
    screen = new_screen()
    screen.press("M", modifier=CONTROL)
    screen.order("L1", "buy", 500, to="FB1")
    screen.press("M", modifier=CONTROL)
    screen.order("L2", "buy", 500, to="FB2")
    assert played == []
    screen.order("L3", "buy", 500, to="FB1")
    assert len(played) == 1
    with wave.open(io.BytesIO(sounds.chime())) as chime:
        assert 0.2 < chime.getnframes() / chime.getframerate() < 0.3


def test_a_text_cut_short_is_read_whole_by_a_second_tap_or_by_space(qtbot, new_screen):
    screen, long = new_screen(), "<b>Because</b> " + "of this " * 40
    grid = Grid(
        "Reasons", [Column("Id", lambda row: row[0]), Column("Why", lambda row: row[1], stretch=True)], str, empty=""
    )
    qtbot.addWidget(grid)
    grid.set_rows([("A", long), ("B", "Short"), ("C", long + "too")])
    grid.resize(300, 200)
    grid.show()
    screen.tap_row(grid, 0, 1)
    screen.tap_row(grid, 0, 1)
    assert QToolTip.text() == f"<p>{escape(long)}</p>"
    screen.press("Down", grid)
    assert not grid.tell_whole([0, 1])
    screen.press("Down", grid)
    QTest.keyClick(grid, Qt.Key.Key_Space)
    assert QToolTip.text().endswith("too</p>")
    QToolTip.hideText()


def test_columns_chosen_in_the_first_release_still_show(new_screen, tmp_path):
    saved = {"version": 1, "columns": {"Option chain": ["CALLS Last", "CALLS Size"]}}
    (tmp_path / "settings.json").write_text(json.dumps(saved))
    shown = new_screen(size=(1920, 1080)).panel("chain").grid.texts()[0]
    assert "CALLS Last" in shown
    assert "CALLS Size" not in shown
