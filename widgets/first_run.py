"""The first run: choose a role, and go through one SizeQuote on the practice floor."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from terminal.model.base import Command, Rejected
from terminal.model.book.orders import Cancel, Order
from terminal.model.crowd.sizequote import SizeQuoteExecute, SizeQuoteRequest
from terminal.model.members import ROLE_TITLES, Role
from terminal.session.link import Link
from terminal.views.book.market import at_the_money
from terminal.views.crowd.sizequote import SizeQuote, SizeQuotes, next_step
from widgets.parts.basics import Button
from widgets.parts.prompt import Prompt
from widgets.window import Window

_FIRM, _BROKER = "OF1", "FB2"  # who bring the order
_OVER_THE_LEAST = 50


def can_guide(link: Link) -> bool:
    """Only on the user's own floor, with simulated traders to answer."""
    simulated = link.can.act_for_others and bool(link.day.opened.pricing)
    return simulated and _FIRM in link.day.members and _BROKER in link.day.members


def first_time(data_dir: Path) -> bool:
    """True once for each data folder."""
    mark = data_dir / "training" / "welcomed"
    if mark.exists():
        return False
    with suppress(OSError):
        mark.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()
    return True


class FirstRun(Prompt):
    def __init__(self, window: Window) -> None:
        self._window, self._seat = window, window.seat
        self._role: Role | None = None
        self._id = ""  # of the order
        self._since = 0
        self.roles = {
            role: Button(ROLE_TITLES[role].split()[-1], partial(self._begin, role), primary=True)
            for role in self._seat.link.seats
        }
        self.execute = Button(f"Let {_BROKER} execute", self._execute, primary=True)
        self.drills = Button("Try the drills", self._to_drills, primary=True)
        self.skip = Button("Skip", self.dismiss)
        super().__init__(window, *self.roles.values(), self.execute, self.drills, self.skip)
        self._seat.changed.connect(self.refresh)

    def offer(self) -> None:
        self.dismiss()
        self.show()
        self.refresh()

    def dismiss(self) -> None:
        """An order that the guide made does not outlive it."""
        if order := self._seat.day.orders.live.get(self._id):
            if order.owner == _FIRM:
                self._seat.send(Cancel(by=_FIRM, id=order.id), lambda _: None)
            else:
                self._execute()
        self._role, self._id = None, ""
        self.aside.say("")
        self.hide()

    def _to_drills(self) -> None:
        self.dismiss()
        self._window.show_panel("drills")

    def _begin(self, role: Role) -> None:
        if self._seat.busy:
            return
        self._window.switch_role(role)
        seat, day = self._seat, self._seat.day
        series = at_the_money(day, seat.root) if seat.root else ""
        qty = day.rules.number("sizequote.minimum") + _OVER_THE_LEAST
        if not series or day.books[series].phase != "open":
            self.aside.say("✕ This class is not trading. Choose another, or File > New practice day.", "bad")
            return
        command: Order | SizeQuoteRequest
        if role == "broker":
            id = day.free_id(_FIRM, "G")
            command = Order(by=_FIRM, id=id, series=series, side="buy", qty=qty, account="customer", to=seat.member)
        else:
            command = SizeQuoteRequest(by=_BROKER, id=day.free_id(_BROKER, "G"), series=series, side="buy", qty=qty)
        seat.send(command, partial(self._begun, role, command.id))

    def _begun(self, role: Role, id: str, refusal: Rejected | None) -> None:
        self._answered(refusal)
        if not refusal:
            self._role, self._id, self._since = role, id, self._seat.day.now
            order = self._seat.day.orders[id]
            self._seat.select(order.series)
            self._window.show_panel("sizequote", order if role == "broker" else None)

    def _answered(self, refusal: Rejected | None) -> None:
        self.aside.say(f"✕ {refusal.reason}" if refusal else "", "bad")

    def _execute(self) -> None:
        command: Command = SizeQuoteExecute(by=_BROKER, id=self._id)
        if sizequote := self._sizequote():
            command = next_step(self._seat.day, sizequote)
        self._seat.send(command, self._answered)

    def _sizequote(self) -> SizeQuote | None:
        """The guide's own or, for a broker who took another order, that one."""
        me = self._seat.link.seats["broker"]
        for each in reversed(self._seat.day[SizeQuotes].by_id.values()):
            asked = each.request
            if asked.id == self._id or (self._role == "broker" and asked.broker == me and asked.at >= self._since):
                return each
        return None

    def _words(self, sizequote: SizeQuote | None) -> tuple[int, str]:
        seat, order = self._seat, self._seat.day.orders.by_id.get(self._id)
        if sizequote and sizequote.executed:
            rule = seat.day.rules.why("sizequote.procedure", "Done. Its receipt shows who got what, and why")
            return 3, f"{rule}. Tap any citation to read its rule."
        if order is None or (sizequote.cancelled if sizequote else not order.leaves):
            return 3, "That order is gone. Help > First steps starts again."
        wanted = f"buy {order.qty} {order.series}"
        if sizequote is None:
            return 1, f"A customer wants to {wanted}. Tick that your firm will facilitate it, then Ask the crowd."
        if self._role == "broker":
            if not sizequote.responses:
                return 2, "The crowd is answering. " + (
                    "Press Run." if seat.link.status.paused else "Give it a moment."
                )
            slide = ", and slide to send" * self._window.handheld
            text = f"Each card is a price, with who would trade at it. Tap one, then press Buy{slide}."
            return 2, f"{text} One better, you first ask who matches."
        if self._role == "official":
            return 1 + bool(sizequote.responses), f"{_BROKER} asks to {wanted}. Tap it in the list to watch the crowd."
        if seat.link.seats["maker"] in sizequote.responses:
            return 2, "Your offer is in. Those at the best price share the order, unless the broker betters it."
        return 1, f"{_BROKER} asks the crowd to {wanted}. Give your offer: a price, then a size."

    def refresh(self) -> None:
        if self.isHidden():
            return
        number, text = self._words(self._sizequote()) if self._role else (0, "")
        self.title.say(f"First SizeQuote  ·  {number} of 3" if number else "Welcome")
        self.text.say(text or "This is a practice floor. Choose a role, and go through a first SizeQuote.")
        for button in self.roles.values():
            button.setVisible(not number)
        self.execute.setVisible(number == 2 and self._role != "broker")
        self.drills.setVisible(number == 3)
        self.skip.say("Close" if number == 3 else "Skip")
