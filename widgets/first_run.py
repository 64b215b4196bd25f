"""The first run: choose a role, and go through one SizeQuote on the practice floor."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from terminal.model.base import Rejected
from terminal.model.book.orders import Cancel, Order
from terminal.model.crowd.sizequote import SizeQuoteRequest
from terminal.model.members import ROLE_TITLES, Role
from terminal.model.series import terms
from terminal.session.local import can_act_for_others
from terminal.views import first_run
from terminal.views.crowd import sizequote_rows
from terminal.views.crowd.sizequote_rows import SizeQuoteRow
from terminal.views.first_run import BROKER, FIRM, GuideOrder
from widgets.parts.basics import Button
from widgets.parts.prompt import Prompt
from widgets.seat import Seat
from widgets.window import Window

_WELCOME = (
    "This is a practice floor, and it stays quiet until this guide ends. "
    "Choose a role, and go through a first SizeQuote. Tap any term to see what it means."
)


def can_guide(seat: Seat) -> bool:
    """Only on the user's own floor, with simulated traders to answer."""
    return seat.link.can.act_for_others and seat.read(first_run.has_traders)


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
        self._wanted = ""
        self.roles = {
            role: Button(ROLE_TITLES[role].split()[-1], partial(self._begin, role), primary=True)
            for role in self._seat.link.seats
        }
        self.execute = Button(f"Let {BROKER} execute", self._execute, primary=True)
        self.drills = Button("Try the drills", self._to_drills, primary=True)
        self.primer = Button("New to options?", lambda: self._seat.cited.emit(["primer"]))
        self.skip = Button("Skip", self.dismiss)
        super().__init__(window, *self.roles.values(), self.primer, self.execute, self.drills, self.skip)
        self._seat.changed.connect(self.refresh)

    def offer(self) -> None:
        self.dismiss()
        self._set_quiet(True)
        self.show()
        self.refresh()

    def dismiss(self) -> None:
        """An order that the guide made does not outlive it."""
        if owner := self._seat.read(first_run.live_owner, self._id):
            if owner == FIRM:
                self._seat.send(Cancel(by=FIRM, id=self._id), lambda _: None)
            else:
                self._execute()
        self._role, self._id = None, ""
        self.aside.say("")
        self._set_quiet(False)
        self.hide()

    def _set_quiet(self, quiet: bool) -> None:
        if can_act_for_others(link := self._seat.link):
            link.set_quiet(quiet)

    def _to_drills(self) -> None:
        self.dismiss()
        self._window.show_panel("drills")

    def _begin(self, role: Role) -> None:
        if self._seat.busy:
            return
        self._window.switch_role(role)
        seat = self._seat
        order = seat.read(first_run.guide_order, seat.root, FIRM if role == "broker" else BROKER)
        if order is None:
            self.aside.say("✕ This class is not trading. Choose another, or File > New practice day.", "bad")
            return
        command: Order | SizeQuoteRequest
        id, series, qty = order.id, order.series, order.qty
        if role == "broker":
            command = Order(by=FIRM, id=id, series=series, side="buy", qty=qty, account="customer", to=seat.member)
        else:
            command = SizeQuoteRequest(by=BROKER, id=id, series=series, side="buy", qty=qty)
        seat.send(command, partial(self._begun, role, order))

    def _begun(self, role: Role, order: GuideOrder, refusal: Rejected | None) -> None:
        self._answered(refusal)
        if not refusal:
            self._role, self._id, self._since = role, order.id, self._seat.now
            self._wanted = f"buy {order.qty} {terms(order.series).short}"
            self._seat.select(order.series)
            if role == "broker":
                self._window.show_panel("order", (order.id, "sizequote"))
            else:
                self._window.show_panel("sizequote")

    def _answered(self, refusal: Rejected | None) -> None:
        self.aside.say(f"✕ {refusal.reason}" if refusal else "", "bad")

    def _execute(self) -> None:
        self._seat.send(self._seat.read(first_run.next_step, self._id), self._answered)

    def _sizequote(self) -> SizeQuoteRow | None:
        """The guide's own or, for a broker who took another order, that one."""
        me = self._seat.link.seats["broker"]
        for each in self._seat.read(sizequote_rows.today):
            if each.id == self._id or (self._role == "broker" and each.broker == me and each.at >= self._since):
                return each
        return None

    def _words(self, sizequote: SizeQuoteRow | None) -> tuple[int, str]:
        seat, wanted = self._seat, self._wanted
        if sizequote and sizequote.done_at:
            return 3, f"{seat.read(first_run.closing_words)}. Tap any citation to read its rule."
        if not (sizequote.open if sizequote else seat.read(first_run.live_owner, self._id)):
            return 3, "That order is gone. Help > First steps starts again."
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
            return 1 + bool(sizequote.responses), f"{BROKER} asks to {wanted}. Tap it in the list to watch the crowd."
        if any(each.who == seat.link.seats["maker"] for each in sizequote.responses):
            return 2, "Your offer is in. Those at the best price share the order, unless the broker betters it."
        return 1, f"{BROKER} asks the crowd to {wanted}. Give your offer: a price, then a size."

    def refresh(self) -> None:
        if self.isHidden():
            return
        number, text = self._words(self._sizequote()) if self._role else (0, "")
        self.title.say(f"First SizeQuote  ·  {number} of 3" if number else "Welcome")
        self.text.say(text or _WELCOME)
        self.primer.setVisible(not number and not self._window.handheld)
        for button in self.roles.values():
            button.setVisible(not number)
        self.execute.setVisible(number == 2 and self._role != "broker")
        self.drills.setVisible(number == 3)
        self.skip.say("Close" if number == 3 else "Skip")
