"""Every shipped drill, passed by taps and keys from nothing but its task and what the panels show.

Each is played once, as an exam. `FLOOR_SEEDS=4` plays that many deals, in both modes and both layouts.
"""

import os
import re
from decimal import Decimal
from itertools import product

import pytest
from PySide6.QtWidgets import QLabel, QPushButton, QTabWidget

from terminal.training.attempt import DrillAttempt, DrillLink
from terminal.training.drill import read_drill
from terminal.training.library import SHIPPED
from terminal.views.broker.ticket import NewOrder
from tests.trainee import Trainee
from widgets.extras.drills import DrillBar
from widgets.parts.choices import Check, Choice, Pick
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel

DESK, HANDHELD = (1366, 768), (480, 800)
SEEDS = int(os.environ.get("FLOOR_SEEDS", "0"))
SITTINGS = list(product(range(SEEDS), (True, False), (DESK, HANDHELD))) or [(3, True, DESK)]
NICKEL, PRICE = Decimal("0.05"), r"(\d+\.\d\d)"


class Student(Trainee):
    """Knows the rules, and sees only the screen."""

    def _seen(self, kind):
        panels = [each for each in self.window.findChildren(Panel) if each.name == self.at and each.isVisible()]
        assert panels, f"the drill has not brought up {self.at}"
        return [each for each in panels[0].findChildren(kind) if each.isVisible()]

    @property
    def task(self):
        return self.window.findChild(DrillBar).text.text()

    def audit_text(self, pattern, text=None):
        found = re.search(pattern, text or self.task)
        assert found, f"{pattern} is not in: {text or self.task}"
        values = [Decimal(each) if re.fullmatch(r"[\d.]+", each) else each for each in found.groups()]
        return values[0] if len(values) == 1 else values

    def reads(self, pattern):
        return self.audit_text(pattern, self.words())

    def words(self):
        return "\n".join(each.text() for each in (*self._seen(QLabel), *self._seen(QPushButton)))

    def _grid(self, name):
        return next(each for each in self._seen(Grid) if each.accessibleName() == name)

    def rows(self, name):
        return self._grid(name).texts()

    def select(self, name, row=None):
        self.tap_row(self._grid(name), self.rows(name).index(row) if row else 0)

    def tab(self, title):
        self.tap_tab(self._seen(QTabWidget)[0], title)

    def form(self, title):
        """One of the forms on a post's page."""
        self.tap(next(each for each in self._seen(QPushButton) if each.isCheckable() and each.text().startswith(title)))

    def _button(self, title):
        return next(
            each for each in self._seen(QPushButton) if each.text().startswith(title) and not each.isCheckable()
        )

    def enter(self, beside=None, **values):
        """`beside` is a button's title, where two forms have a field of the same name."""
        for name, value in values.items():
            forms = (form for form in self._seen(Form) if not beside or form.isAncestorOf(self._button(beside)))
            named = (form.fields.get(name) for form in forms)
            field = next(each for each in named if each and each.isVisible())
            if isinstance(field, Check):
                self.tap(field)
            elif isinstance(field, Choice):
                self.tap(field.buttons[value])
            elif isinstance(field, Pick):
                self.pick(field, value)
            else:
                self.type(field, str(value))

    def push(self, title):
        self.tap(self._button(title))
        if self.window.handheld and self.window.workspace.guard.isVisible():
            self.slide()

    def leave_it(self):
        self.tap(self.window.findChild(DrillBar).done)

    def marked(self, steps):
        """The mark may come a moment after the answer to the move."""
        assert not [form.faults() for form in self.window.findChildren(Form) if form.faults()]
        self.until(lambda: self.seat.link.standing.done == steps)
        self.settle()

    def work(self, way):
        """The first order in the deck."""
        self.look_at("deck")
        self.select("Orders in the deck")
        self.at = "order"
        self.choose_way(way)

    def choose_way(self, way):
        self.tap(self.panel("order").ways.buttons[way])

    def unfold(self):
        ticket = self.panel("order").ticket
        if ticket.unfold.isVisible() and not ticket.unfold.isChecked():
            self.tap(ticket.unfold)

    def look_at(self, name):
        self.at = name
        self.panel(name)


def width(bid):
    """Rule 6.37(b)(1)."""
    bands = ((bid < 2, "0.25"), (bid <= 5, "0.40"), (bid <= 10, "0.50"), (bid <= 20, "0.80"), (True, "1.00"))
    return next(Decimal(amount) for holds, amount in bands if holds)


def best(side, prices):
    return (min if side == "buy" else max)(prices)


def facing(side):
    return "Ask" if side == "buy" else "Bid"


def cabinet_close(me):
    held, qty = me.audit_text(r"is (long|short) (\d+)")
    me.choose_way("cab")
    me.unfold()
    me.enter(side="sell" if held == "long" else "buy", qty=qty, position="close")
    me.push("Enter")


def cabinet_maker(me):
    if "flat" in me.task:
        me.leave_it()
        return
    me.choose_way("cab")
    me.unfold()
    me.enter(side="buy", qty=me.audit_text(r"short (\d+)"), position="close")
    me.push("Enter")


def case_wide(me):
    if "Make it yours" in me.task:
        me.tap_row(me._seen(Grid)[0])
        me.at = "controls"
        me.push("Take")
        return
    me.push("Close…")
    me.enter(outcome="Member warned", reason="A wide quote")
    me.push("Close C1")


def error_agree(me):
    theoretical, offered = me.audit_text(rf"Price of {PRICE}\. MM2 proposes {PRICE}")
    me.push("Accept") if offered < theoretical + 3 * NICKEL else me.leave_it()


def error_claim(me):
    theoretical = me.audit_text(rf"offered at {PRICE}")
    me.tab("Trades")
    fills = me.rows("Trades to question")
    me.select("Trades to question", next(row for row in fills if Decimal(row["Price"]) >= theoretical + 8 * NICKEL))
    me.push("File")


def error_late(me):
    if "dead" not in me.task:
        me.leave_it()
        return
    me.tab("Trades")
    me.select("Trades to question")
    me.enter(who="MM1", reason="Its terminal was dead")
    me.push(("File", "Admit"))


def halt_and_resume(me):
    if "One duty" in me.task:
        me.form("Halt reports")
        me.select("Halts")
        me.push("File")
        return
    me.form(("Halt", "Resume"))
    if "ground" in me.task:
        grounds = {"announcement": "Regulatory", "imbalance": "Non-regulatory", "forecast": "News"}
        me.enter(ground=next(title for word, title in grounds.items() if word in me.task))
    me.enter(reason=me.task.partition(".")[0])
    me.push(("Halt XYZ", "Resume"))


def halt_dissemination(me):
    me.form("Resume")
    me.enter(reason="Quotes are flowing", officer=me.audit_text(r"(\w+), an Exchange officer"))
    me.push("Resume")


def halt_orders(me):
    me.tab("Orders")
    me.select("Orders")
    me.push("Cancel")


def linkage_agent(me):
    side = me.audit_text(r"to (buy|sell)")
    firm = {Decimal(row[facing(side)].strip("★ ")): row for row in me.rows("Montage") if row["Status"] == "Firm"}
    me.select("Customer orders")
    me.select("Montage", firm[best(side, firm)])
    me.push("Send P/A")


def linkage_better_away(me):
    me.select("Customer orders")
    me.push("Ask the LMM")


def linkage_satisfy(me):
    me.push("Fill")


def lmm_step_up(me):
    me.enter(qty=me.audit_text(r"up to (\d+)"))
    me.push("Turn on")


def widest_quote(me):
    bid = me.audit_text(rf"bid {PRICE}")
    me.enter(via="outcry" if "aloud" in me.task else "electronic", bid=bid, ask=bid + width(bid))
    me.enter(bid_size=10, ask_size=10)
    me.push("Quote")


def opening_rfq(me):
    ask, missing = me.audit_text(rf"at {PRICE}"), me.rows("Rotation board")[0]["Imbalance"].split()[1]
    me.enter(bid=ask - width(ask), ask=ask, bid_size=missing)
    me.push("Quote")


def outcry_best(me):
    if "Find out" in me.task:
        me.side = me.audit_text(r"to (buy|sell)")
        assert me.seat.in_hand == "O1", "the order is in hand without a tap on the deck"
        me.push("Call")
        return
    me.enter(price=best(me.side, [Decimal(row["Said"]) for row in me.rows("The crowd")]))
    me.push("Report")


def outcry_book_first(me):
    side = me.audit_text(r"to (buy|sell)")
    me.look_at("depth")
    booked = next(row for row in me.rows("Depth") if row["Cust"] and row["Side"] == facing(side))
    me.work("crowd")
    me.enter(qty=booked["Cust"], price=booked["Price"])
    me.push("Report")
    me.enter(price=me.rows("The crowd")[0]["Said"])
    me.push("Report")


def outcry_facilitation(me):
    me.work("cross")
    me.enter(kind="facilitation", price=me.audit_text(rf"at {PRICE}"))
    me.push("Call")
    me.push("Cross")


def execute(me):
    """At the better of the crowd's best and the NBBO, and then by as many increments as the firm wants."""
    side = me.reads(r"(BUY|SELL) \d").lower()
    bid, ask = me.audit_text(rf"{PRICE} \S+ – {PRICE}", me.panel("order").market.text())
    said = me.reads(rf"\S+\xa0\d+@{PRICE}") if me.window.handheld else Decimal(me.rows("Responses")[0]["Price"])
    steps = 2 if "every contract" in me.task else 1 if "better the crowd" in me.task else 0
    if "can carry" in me.task:
        qty, limit = me.audit_text(r"(\d+) has its.*carry (\d+) shares")
        steps = 2 if qty * 70 <= limit else 0
    improvement = steps * NICKEL * (2 if "double width" in me.task else 1)
    price = min(said, ask) - improvement if side == "buy" else max(said, bid) + improvement
    me.enter(side.capitalize(), price=price)
    me.push(side.capitalize())


def sizequote_first(me):
    if "Execute" in me.task:
        execute(me)
        return
    me.work("sizequote")
    me.enter(facilitate=True)
    me.push("Ask the crowd")


def sizequote_minimum(me):
    side, qty = me.audit_text(r"to (buy|sell) (\d+)")
    if qty < 250:
        me.leave_it()
        return
    me.panel("order").take(NewOrder(way="sizequote"))
    me.enter(side=side, qty=qty, facilitate=True)
    me.push("Ask the crowd")


def sheet_pull(me):
    if "rumoured" in me.task:
        me.choose("File", "Pull all my quotes")
        return
    more, bid, ask = me.audit_text(rf"worth {PRICE} more .* at {PRICE} to {PRICE}")
    me.enter(bid=bid + more, ask=ask + more, bid_size=20, ask_size=20)
    me.push("Quote")


def spread_order(me):
    spread_vertical(me) if "named a net" in me.task else me.push("Ask the crowd")


def spread_vertical(me):
    if "named a net" in me.task:
        me.select("The crowd's net prices", min(me.rows("The crowd's net prices"), key=lambda row: row["Net"]))
        me.push("Report")
        return
    me.tap(me.panel("order").ticket.vertical)
    me.enter(qty=me.audit_text(r"buy (\d+)"))
    me.push("Ask the crowd")


def widths_call(me):
    bid, ask = me.reads(rf"NBBO {PRICE} \S+ – {PRICE}")
    me.push("Answer")
    me.enter(bid=bid, ask=ask, bid_size=10, ask_size=10)
    me.push("Quote")


def widths_relief(me):
    bid, ask = me.audit_text(rf"{PRICE} bid, offered at {PRICE}")
    if bid < ask:
        me.leave_it()
        return
    me.form("Reliefs")
    me.enter(kind="double_width")
    me.push("Grant")


OWN_PLAY = (
    *(cabinet_close, cabinet_maker, error_agree, error_claim, error_late, halt_and_resume, halt_dissemination),
    *(halt_orders, linkage_agent, linkage_better_away, linkage_satisfy, opening_rfq, outcry_best, outcry_book_first),
    *(outcry_facilitation, sizequote_first, sizequote_minimum, spread_vertical, widths_call, widths_relief),
    *(case_wide, lmm_step_up, sheet_pull, spread_order),
)
PLAYS = (
    {play.__name__.replace("_", "-"): play for play in OWN_PLAY}
    | dict.fromkeys(("opening-lmm", "widths-table"), widest_quote)
    | {f"sizequote-{name}": execute for name in ("double-width", "improve", "nbbo", "risk", "temptation")}
)


@pytest.fixture
def sit(qtbot, tmp_path):
    made = []

    def start(name, seed=3, exam=True, size=DESK):
        link = DrillLink(DrillAttempt(read_drill(SHIPPED / f"{name}.toml"), "Ana", exam, seed), tmp_path)
        made.append(me := Student(qtbot, tmp_path, link, size))
        me.at = link.deal.steps[0].panel
        return me

    yield start
    for each in made:
        each.close()


@pytest.mark.parametrize(("seed", "exam", "size"), SITTINGS)
@pytest.mark.parametrize("name", sorted(path.stem for path in SHIPPED.glob("*.toml")))
def test_a_drill_is_passed_from_its_task_and_the_panels(sit, name, seed, exam, size):
    me = sit(name, seed, exam, size)
    link = me.seat.link
    for done in range(len(link.deal.steps)):
        PLAYS[name](me)
        me.marked(done + 1)
    assert (link.standing.result, link.standing.faults) == ("passed", ())
    assert me.window.size().toTuple() == size


def test_an_exam_lets_a_customers_order_be_sent_to_the_wrong_exchange(sit):
    me = sit("linkage-agent")
    me.select("Customer orders")
    montage = me.rows("Montage")
    assert not any(row["Market"] in f"{me.rows('Customer orders')} {me.words()}" for row in montage)
    assert "★" not in str(montage)
    me.select("Montage", next(row for row in montage if row["Status"] == "Not firm"))
    me.push("Send P/A")
    me.leave_it()
    me.until(lambda: me.seat.link.standing.done)
    assert "(6.93(a)" in me.seat.link.standing.faults[0]


@pytest.mark.parametrize(
    ("name", "answer"),
    [("halt-and-resume", "(?i)news|regulatory"), ("linkage-satisfy", r"Due now|Fill: "), ("cabinet-close", "go first")],
)
def test_a_panel_explains_in_practice_what_it_keeps_back_in_an_exam(sit, name, answer):
    for exam in (False, True):
        me = sit(name, exam=exam)
        if me.at == "order":
            me.choose_way("cab")
        assert bool(re.search(answer, me.words())) != exam
