"""One price at which the order might be executed: who gets what, the firm's share, the saving and the NBBO check."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent

from terminal.model.members import FIRM
from terminal.model.price import money_text, nearest, price_text
from terminal.values.trades import Edge
from terminal.views.broker.ticket import edge_text, parity_warning
from terminal.views.crowd.sizequote import Option
from widgets.parts.basics import ENTER_KEYS, Card, Label, Note, restyle
from widgets.theme import Look


def _percent(part: int, whole: int) -> str:
    """Rounding never turns some into none, or most into all."""
    percent = nearest(100 * part, whole)
    return f"{min(max(percent, 1), 99) if 0 < part < whole else percent}%"


class OptionCard(Card):
    tapped = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.title, self.price = Label(tone="dim", scale="heading"), Label(scale="large", wrap=False)
        self.check, self.saving, self.firm, self.others = Label(), Note(), Note(scale="heading"), Note()
        self.edge, self.parity = Note(), Note(tone="bad")
        self.body.setContentsMargins(4, 2, 4, 2)
        self.body.setSpacing(0)
        for label in (self.title, self.price, self.check, self.firm, self.edge, self.parity, self.saving, self.others):
            self.body.addWidget(label)
        self.body.addStretch()
        self.price.setVisible(not Look.handheld)  # there the title has it

    def show_option(self, option: Option, edge: Edge | None, *, chosen: bool) -> None:
        """`edge` is the firm's, on its share."""
        restyle(self, "chosen", chosen)
        self.title.say(f"{'●' if chosen else '○'} {option.title}", "accent" if chosen else "dim")
        self.price.say("—" if option.price is None else price_text(option.price), "dim" if option.refusal else "plain")
        self.setAccessibleName(f"{option.title} {self.price.text()}")
        if option.refusal:
            self.check.say(f"✕ {option.refusal}", "bad")
        elif option.through:
            self.check.say("▲ Through an away market", "warn")
        else:
            self.check.say("✓ No NBBO to beat" if option.saving is None else "✓ NBBO holds", "good")
        self.saving.say("" if option.saving is None else f"Saves {money_text(option.saving)}")
        whole = sum(portion.qty for portion in option.portions)
        share = (
            f"up to {option.firm:,}" if option.undecided else f"{option.firm:,} ({_percent(option.firm, whole or 1)})"
        )
        self.firm.say(f"Firm {share}" if whole else "")
        self.edge.say(
            edge_text(edge, "\n") if edge and option.firm else "",
            "bad" if edge and (edge.dollars or 0) < 0 else "accent",
        )
        self.parity.say(parity_warning(edge) if edge else "")
        others = (
            f"{each.who} {each.qty:,}".replace(" ", "\N{NO-BREAK SPACE}")
            for each in option.portions
            if each.who != FIRM
        )
        undecided = [f"{', '.join(option.undecided)} may match"] if option.undecided else []
        self.others.say(",  ".join((*others, *undecided)))
        if Look.handheld:
            self._shorten(option, chosen=chosen)

    def _shorten(self, option: Option, *, chosen: bool) -> None:
        """A handheld has room only for what decides between the cards."""
        name = option.title.removeprefix("Crowd's ").removesuffix(" (doubled)").lower()
        self.title.say(f"{self.price.text()} {name}", "accent" if chosen else "plain")
        self.check.setVisible(bool(option.refusal or option.through))
        self.firm.say(self.firm.text().partition(" (")[0])
        self.saving.hide()
        self.others.hide()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.tapped.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER_KEYS, Qt.Key.Key_Space):
            self.tapped.emit()
        else:
            super().keyPressEvent(event)
