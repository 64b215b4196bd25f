"""Any citation on screen leads to the rule browser."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QObject

from terminal.views.rules import CITATION
from widgets.seat import Seat


def linked(text: str) -> str:
    """The text as markup in which only its citations are live. Empty if it has none."""
    escaped, links = CITATION.subn(r'<a href="\g<0>">\g<0></a>', escape(text, quote=False))
    return f'<span style="white-space: pre-wrap">{escaped}</span>' if links else ""


def look_up(source: QObject | None, citations: Sequence[str]) -> None:
    while source is not None:
        if isinstance(seat := getattr(source, "seat", None), Seat):
            seat.cited.emit(list(citations))
            return
        source = source.parent()
