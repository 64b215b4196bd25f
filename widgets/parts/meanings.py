"""Any term on screen says what it means, on a hover or a tap."""

from html import escape

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QToolTip, QWidget

from terminal.training.glossary import terms_in


def meanings(text: str) -> str:
    """As markup, for a tooltip. Empty if the text uses no term."""
    return "".join(f"<p><b>{escape(term.name)}</b>: {escape(term.says)}</p>" for term in terms_in(text))


def explain(widget: QWidget, text: str, where: QPoint) -> bool:
    if tip := meanings(text):
        QToolTip.showText(where, tip, widget)
    return bool(tip)


def takes_taps(widget: QWidget | None) -> bool:
    """Whether a tap here already does something, as on an order's card."""
    while widget is not None and not widget.isWindow():
        ours = (kind for kind in type(widget).__mro__ if kind.__module__.startswith("widgets."))
        if any({"mousePressEvent", "mouseReleaseEvent"} & vars(kind).keys() for kind in ours):
            return True
        widget = widget.parentWidget()
    return False
