"""A tile for each post. They keep their places, and grow plainer as there are more of them."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QHBoxLayout, QSizePolicy, QWidget

from terminal.model.clock import Time
from terminal.model.price import Price, price_text
from terminal.views.oversight.official import PostRow
from widgets.panels.official.marks import SHAPES, TONES
from widgets.parts.basics import ENTER_KEYS, Button, countdown
from widgets.theme import Look, Tone, colour

_MOST_ROOMY = 8  # tiles that each have their own buttons
_GAP = 3
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class PostButtons(QWidget):
    """Halt, fast market, and the rest of a post's page."""

    def __init__(self, ask: Callable[[str], None], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.halt = Button("Halt", partial(ask, "halt"))
        self.fast = Button("Fast", partial(ask, "fast"))
        self.more = Button("…", partial(ask, "post"))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(_GAP)
        for button in (self.halt, self.fast, self.more):
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            row.addWidget(button)

    def show_row(self, row: PostRow) -> None:
        self.halt.say("Resume" if row.halted else "Halt")
        self.fast.say("Review" if row.fast else "Fast")
        for button, what in ((self.halt, "Halt or resume"), (self.fast, "Fast market in"), (self.more, "More for")):
            button.setAccessibleName(f"{what} {row.root}")


def _state_tone(row: PostRow) -> Tone:
    return "bad" if row.halted else "warn" if row.troubled else "good"


class Tile(QAbstractButton):
    def __init__(self, row: PostRow, parent: QWidget, ask: Callable[[str], None] | None) -> None:
        super().__init__(parent)
        self.setText(row.root)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.row = row
        self.state = ""
        self._chosen = False
        self._roomy = True
        self.buttons = PostButtons(ask, self) if ask else None

    def show_row(self, row: PostRow, now: Time, *, chosen: bool, roomy: bool) -> None:
        state = f"{row.state} {countdown(row.review_due, now)}".strip()
        if (row, state, chosen, roomy) == (self.row, self.state, self._chosen, self._roomy):
            return
        self.row = row
        self.state = state
        self._chosen = chosen
        self._roomy = roomy
        self.setAccessibleDescription(f"{state}. {row.cases} open cases. {row.story}")
        if self.buttons:
            self.buttons.setVisible(roomy)
            self.buttons.show_row(row)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.buttons:
            self.buttons.setGeometry(4, self.height() - Look.target - 4, self.width() - 8, Look.target)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        row, line = self.row, self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            edge = "plain" if self.hasFocus() else "accent" if self._chosen else "line"
            painter.setPen(QPen(colour(edge), 1 if edge == "line" else 2))
            painter.setBrush(colour(_state_tone(row), 40) if row.halted or row.fast else colour("surface"))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 4, 4)
            area = QRect(5, 3, self.width() - 10, line)
            shape = SHAPES[row.severity] if row.severity else ""
            tone = TONES[row.severity or "notice"]
            cases = f"{shape} {row.cases}" if shape and self._roomy else shape
            self._pair(painter, area, (row.root, "plain"), (cases, tone), bold=self._roomy)
            area.translate(0, line)
            if self._roomy:
                self._draw_roomy(painter, area)
            elif row.state == "Open" and not row.troubled:
                self._draw_line(painter, area.adjusted(0, 1, -line if shape else 0, -2))
                self._pair(painter, area, ("", "dim"), (str(row.cases or ""), tone))
            else:
                marks = (each for each in row.state.split(", ") if each != "Open")
                self._pair(painter, area, (next(marks, "Check"), _state_tone(row)), ("", "dim"))

    def _draw_roomy(self, painter: QPainter, area: QRect) -> None:
        row, line = self.row, area.height()
        move = f" {'+' if row.change > 0 else '−'}{price_text(Price(abs(row.change)))}" if row.change else ""
        last = f"{'▲ ' if row.disorder else ''}{price_text(row.last)}{move}" if row.last else ""
        state = self.state.removeprefix("Open, ") + (" ▲" if row.troubled and row.state == "Open" else "")
        self._pair(painter, area, (state, _state_tone(row)), (last, "warn" if row.disorder else "plain"))
        area.translate(0, line)
        self._draw_line(painter, area.adjusted(0, 1, 0, line // 2))
        area.translate(0, line + line // 2)
        crowd = f"{'LMM away · ' if row.cover else ''}{len(row.present)} here"
        self._pair(painter, area, (crowd, "warn" if row.cover else "dim"), (f"vol {row.volume:,}", "dim"))

    def _pair(
        self, painter: QPainter, area: QRect, left: tuple[str, Tone], right: tuple[str, Tone], *, bold: bool = False
    ) -> None:
        """The right-hand text gives way where both do not fit."""
        font = QFont(self.font())
        font.setBold(bold)
        painter.setFont(font)
        metrics = painter.fontMetrics()
        painter.setPen(colour(left[1]))
        painter.drawText(area, _LEFT, metrics.elidedText(left[0], Qt.TextElideMode.ElideRight, area.width()))
        if metrics.horizontalAdvance(left[0] + right[0]) <= area.width():
            painter.setPen(colour(right[1]))
            painter.drawText(area, _RIGHT, right[0])

    def _draw_line(self, painter: QPainter, area: QRect) -> None:
        """The underlying's last minutes, over a bar for each minute's contracts."""
        row = self.row
        step, most = area.width() / len(row.volumes), max(row.volumes)
        for place, volume in enumerate(row.volumes):
            if volume:
                tall = max(area.height() * volume / most, 1)
                bar = QRectF(area.left() + place * step, area.bottom() - tall, max(step - 1, 1), tall)
                painter.fillRect(bar, colour("line"))
        known = [(place, price) for place, price in enumerate(row.prices) if price]
        if known:
            low, high = min(price for _, price in known), max(price for _, price in known)
            scale = area.height() / (high - low) if high > low else 0
            base = area.bottom() if scale else area.center().y()
            painter.setPen(QPen(colour("accent"), 1.3))
            painter.drawPolyline(
                [QPointF(area.left() + (place + 0.5) * step, base - (price - low) * scale) for place, price in known]
            )


class Tiles(QWidget):
    tapped = Signal(str)  # a class
    asked = Signal(str, str)  # a form, and its class

    def __init__(self, *, with_buttons: bool) -> None:
        super().__init__()
        self._with_buttons = with_buttons
        self.by_root: dict[str, Tile] = {}
        self.roomy = True
        self._laid_out: object = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def _ask(self, root: str, form: str) -> None:
        self.asked.emit(form, root)

    def show_rows(self, rows: Sequence[PostRow], now: Time, chosen: str) -> None:
        self.roomy = len(rows) <= _MOST_ROOMY
        tiles = {}
        for row in rows:
            tile = self.by_root.get(row.root)
            if tile is None:
                tile = Tile(row, self, partial(self._ask, row.root) if self._with_buttons else None)
                tile.clicked.connect(lambda _=False, root=row.root: self.tapped.emit(root))
                tile.show()
            tile.show_row(row, now, chosen=row.root == chosen, roomy=self.roomy)
            tiles[row.root] = tile
        self.by_root = tiles
        self._lay_out()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def _lay_out(self) -> None:
        wanted = (self.width(), len(self.by_root), Look.text)
        if wanted == self._laid_out or not self.by_root:
            return
        self._laid_out = wanted
        line = self.fontMetrics().height()
        least = Look.text * 13 if self.roomy else Look.text * 5
        height = max(2 * line + 6, Look.target)
        if self.roomy:
            height = 4 * line + line // 2 + 8 + (Look.target + 2 if self._with_buttons else 0)
        across = max(min((self.width() + _GAP) // (least + _GAP), max(len(self.by_root), 3)), 1)
        width = (self.width() + _GAP) // across - _GAP
        for place, tile in enumerate(self.by_root.values()):
            tile.setGeometry(place % across * (width + _GAP), place // across * (height + _GAP), width, height)
        self.setFixedHeight(-(-len(self.by_root) // across) * (height + _GAP) - _GAP)
