"""The one source of colours, fonts and sizes. Colour is never the only signal."""

from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

Tone = Literal["plain", "dim", "good", "bad", "warn", "buy", "sell", "accent"]


@dataclass(frozen=True)
class Theme:
    window: str
    surface: str
    raised: str
    line: str
    selection: str
    on_accent: str
    plain: str
    dim: str
    good: str
    bad: str
    warn: str
    buy: str
    sell: str
    accent: str


THEMES = {
    "dark": Theme(
        window="#10141a", surface="#171c24", raised="#242c38", line="#38434f", selection="#25405f", on_accent="#0b1118",
        plain="#e6ebf1", dim="#a6b2c0", good="#62d6a4", bad="#ff9c9c", warn="#f5c95f", buy="#7dc0ff", sell="#ffb070",
        accent="#7dc0ff",
    ),
    "light": Theme(
        window="#eceff3", surface="#ffffff", raised="#e0e5ec", line="#aab4c0", selection="#d3e5fa", on_accent="#ffffff",
        plain="#141a22", dim="#4d5968", good="#0a6642", bad="#ae1919", warn="#745000", buy="#0a55a8", sell="#944000",
        accent="#0a55a8",
    ),
    "high-contrast": Theme(
        window="#000000", surface="#000000", raised="#1c1c1c", line="#ffffff", selection="#003a80", on_accent="#000000",
        plain="#ffffff", dim="#e2e2e2", good="#7dffd0", bad="#ffb8c8", warn="#ffee58", buy="#9adcff", sell="#ffc890",
        accent="#9adcff",
    ),
}  # fmt: skip


class Look:
    """What is in force. Painted widgets read it each time they draw."""

    name = "dark"
    theme = THEMES["dark"]
    handheld = False
    text = 13  # pixels, as are the rest
    target = 28  # the least height and width of anything that is tapped
    row = 24


@cache
def _colour(code: str, alpha: int) -> QColor:
    found = QColor(code)
    found.setAlpha(alpha)
    return found


def colour(name: str, alpha: int = 255) -> QColor:
    """A tone, or another of the theme's colours."""
    return _colour(getattr(Look.theme, name), alpha)


def apply_theme(name: str, *, handheld: bool = False, zoom: float = 1.0) -> None:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    Look.name, Look.theme = name, THEMES[name]
    Look.handheld = handheld
    Look.text, Look.target, Look.row = (round(size * zoom) for size in ((14, 44, 44) if handheld else (13, 28, 24)))
    sheet = _style_sheet(Look.theme)
    if app.styleSheet() == sheet:
        return
    app.setStyle("Fusion")
    font = QFont()
    font.setFamilies(["Inter", "Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "DejaVu Sans"])
    font.setPixelSize(Look.text)
    font.setFeature(QFont.Tag("tnum"), 1)
    app.setFont(font)
    palette, role = QPalette(colour("raised"), colour("window")), QPalette.ColorRole
    for roles, source in (
        ((role.Base, role.ToolTipBase), "surface"),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText), "plain"),
        ((role.PlaceholderText,), "dim"),
        ((role.Highlight,), "selection"),
        ((role.Link, role.Accent), "accent"),
    ):
        for each in roles:
            palette.setColor(each, colour(source))
    app.setPalette(palette)
    app.setStyleSheet(sheet)


def _style_sheet(t: Theme) -> str:
    tones = "".join(f'QLabel[tone="{tone}"] {{ color: {getattr(t, tone)}; }}' for tone in get_args(Tone))
    fills = "".join(
        f'QPushButton[tone="{tone}"]:checked, QPushButton[tone="{tone}"][primary="true"]:enabled,'
        f'QLabel[filled="true"][tone="{tone}"] {{ background: {getattr(t, tone)}; color: {t.on_accent}; }}'
        for tone in get_args(Tone)
    )
    height, box = Look.target - 2, Look.target // 2
    return f"""
        QPushButton {{ background: {t.raised}; border: 1px solid {t.line}; border-radius: 4px; padding: 0 10px;
            min-height: {height}px; min-width: {Look.target - 22}px; }}
        QPushButton:hover {{ border-color: {t.dim}; }}
        QPushButton:pressed {{ background: {t.selection}; }}
        QPushButton:disabled {{ color: {t.dim}; background: transparent; border-style: dashed; }}
        QPushButton:checked, QPushButton[primary="true"] {{ font-weight: bold; }}
        QPushButton[tab="true"] {{ padding: 0 2px; min-height: {Look.target + 8}px; min-width: {Look.text * 6}px; }}
        QPushButton[tight="true"] {{ padding: 0 2px; min-width: {Look.target - 6}px; }}
        QLineEdit, QComboBox {{ background: {t.surface}; border: 1px solid {t.line}; border-radius: 4px;
            padding: 0 6px; min-height: {height}px; }}
        QComboBox::drop-down {{ border: none; width: 0; }}
        QComboBox {{ background: {t.raised}; }}
        QComboBox QAbstractItemView::item {{ min-height: {Look.row}px; }}
        QPushButton:focus, QLineEdit:focus, QComboBox:focus {{ border: 1px solid {t.plain}; }}
        QLineEdit[faulty="true"], QComboBox[faulty="true"] {{ border: 1px solid {t.bad}; }}
        QCheckBox {{ min-height: {Look.target}px; spacing: 8px; }}
        QCheckBox::indicator {{ width: {box}px; height: {box}px; border: 2px solid {t.dim}; border-radius: 3px; }}
        QCheckBox::indicator:checked {{ background: {t.accent}; border-color: {t.accent}; }}
        QLabel[scale="heading"] {{ font-weight: bold; }}
        QLabel[scale="large"] {{ font-size: {Look.text * 4 // 3}px; font-weight: bold; }}
        QLabel[scale="huge"] {{ font-size: {Look.text * 11 // 6}px; font-weight: bold; }}
        QLabel[filled="true"] {{ border-radius: 4px; padding: 3px 8px; font-weight: bold; }}
        QFrame[card="true"] {{ background: {t.surface}; border: 2px solid {t.line}; border-radius: 6px; }}
        QFrame[card="true"][chosen="true"] {{ border-color: {t.accent}; }}
        QTabWidget::pane {{ border: none; }}
        QTabBar {{ qproperty-drawBase: 0; }}
        QTabBar::scroller {{ width: {2 * Look.target}px; }}
        QTabBar::tab {{ color: {t.dim}; padding: 0 7px; min-height: {height}px; min-width: {Look.target - 14}px;
            border-bottom: 2px solid {t.line}; }}
        QTabBar::tab:selected {{ color: {t.plain}; background: {t.raised}; border-bottom-color: {t.accent}; }}
        QDockWidget {{ color: {t.dim}; }}
        QDockWidget::title {{ background: {t.window}; padding: 2px 6px; }}
        QMainWindow::separator {{ background: {t.line}; width: 3px; height: 3px; }}
        QToolBar {{ border: none; border-bottom: 1px solid {t.line}; spacing: 8px; padding: 3px 6px; }}
        QMenu {{ border: 1px solid {t.line}; }}
        QMenu::item {{ padding: {(Look.target - 18) // 2}px 20px; }}
        QMenu::item:selected {{ background: {t.selection}; }}
        QScrollBar {{ background: transparent; }}
        QScrollBar:vertical {{ width: 10px; }}
        QScrollBar:horizontal {{ height: 10px; }}
        QScrollBar::handle {{ background: {t.line}; border-radius: 4px; min-height: 24px; min-width: 24px; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
        {tones} {fills}
    """
