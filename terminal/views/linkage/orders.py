"""The away-market montage, Linkage Orders, locks, the 80/20 test and Unusual Activity Reports."""

from typing import Literal, NamedTuple

from msgspec import Struct

from terminal.floor.desks.linkage.access import ineligibility
from terminal.floor.desks.linkage.receiving import least_owed, pause
from terminal.floor.desks.linkage.sending import best_exchanges, second_order_from
from terminal.floor.ledgers.linkage.orders import Linkage, LinkageOrder, Locks, QuarterVolumes, Volume
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import Time
from terminal.model.linkage.orders import AgentDeclined, LinkageOpened, MarketLocked
from terminal.model.market import Side, TwoSided, opposite
from terminal.model.members import Member
from terminal.model.price import Price, price_text
from terminal.model.series import Series
from terminal.rules.linkage.orders import participates, passes_80_20
from terminal.views.rows import Aid, aid

Mood = Literal["plain", "dim", "good", "warn", "bad"]


class Status(NamedTuple):
    text: str
    mood: Mood = "plain"
    due: Time | None = None


class MontageRow(Struct, frozen=True):
    exchange: str  # "" for our own market
    quote: TwoSided
    status: Status
    best: Aid[tuple[bool, bool]] = (False, False)  # its bid, and its offer, make the NBBO
    firm: str = ""  # for a P/A Order, and for a Principal Order
    outsider: bool = False


def _lock_word(ours: TwoSided, theirs: TwoSided) -> str:
    gaps = [b.ask - a.bid for a, b in ((ours, theirs), (theirs, ours)) if a.bid_size and b.ask_size]
    return "" if min(gaps, default=1) > 0 else "Locked" if min(gaps) == 0 else "Crossed"


def montage(state: FloorState, series: Series) -> list[MontageRow]:
    book, ledger = state.books[series], state[Linkage]
    ours, nbbo = book.ours(), book.nbbo()

    def best(quote: TwoSided) -> tuple[bool, bool]:
        return bool(quote.bid_size) and quote.bid == nbbo.bid, bool(quote.ask_size) and quote.ask == nbbo.ask

    own = Status("Not firm", "warn") if state.class_of(series).fast else Status("Firm", "dim")
    rows = [MontageRow("", ours, own if book.phase == "open" else Status(book.phase.capitalize(), "warn"), best(ours))]
    counted = {away.exchange for away in book.protected()}
    for name, away in book.away.items():
        outsider, paused = not participates(state.rules, name), pause(state, name, book.terms.root)
        if name in book.excluded:
            status = Status("Unreliable", "bad")
        elif name not in counted:
            status = Status("In rotation" if away.rotation else "Not firm", "warn")
        elif word := _lock_word(ours, away.quote):
            status = Status(f"{word} with us", "bad")
        elif paused:
            handling = "refused" if paused.handling == "refused" else "to LMM"
            status = Status(f"Its P Orders {handling}", "plain", paused.until)
        else:
            status = Status("Outside the Plan" if outsider else "Firm", "dim")
        firm = "" if outsider else f"{ledger.firm('pa', name)}, {ledger.firm('principal', name)}"
        at_best = best(away.quote) if name in counted else (False, False)
        rows.append(MontageRow(name, away.quote, status, at_best, firm, outsider))
    return rows


class Target(NamedTuple):
    exchange: str
    price: Price


def quoted_by(state: FloorState, series: Series, side: Side, exchange: str) -> Target | None:
    """That exchange's own price for an order on `side`, whether or not an order may go there."""
    away = state.books[series].away.get(exchange)
    price = away.quote.price(opposite(side)) if away else None
    return None if price is None else Target(exchange, price)


def target(state: FloorState, series: Series, side: Side, preferred: str = "") -> Target | None:
    """Where a Linkage Order on `side` could go now."""
    exchanges, price = best_exchanges(state, series, side), state.books[series].nbbo().price(opposite(side))
    if not exchanges or price is None:
        return None
    return Target(preferred if preferred in exchanges else exchanges[0], price)


class Routing(Struct, frozen=True):
    """Where a Linkage Order would go. An exam does not judge, so that the wrong choice can be made."""

    selected: Target | None
    judged: Aid[bool] = False
    best: Aid[Target | None] = None

    @property
    def target(self) -> Target | None:
        return self.best if self.judged else self.selected


def routing(state: FloorState, series: Series, side: Side, selected: str) -> Routing:
    return Routing(quoted_by(state, series, side, selected), judged=True, best=target(state, series, side, selected))


@aid(instead="")
def nbbo_text(state: FloorState, series: Series) -> str:
    return f"NBBO {state.books[series].nbbo()}"


@aid(instead=None)
def why_no_principal_orders(state: FloorState, member: str, root: str) -> Why | None:
    return ineligibility(state, member, root) if state.members[member].role == "maker" else None


def acts_as_lmm(state: FloorState, member: str) -> bool:
    return any(each.lmm == member for each in state.classes.values())


class CustomerRow(Struct, frozen=True):
    id: str
    series: Series
    side: Side
    leaves: int
    limit: Price | None
    status: Status
    asked: bool
    away: Aid[Target | None] = None


def customer_orders(state: FloorState, member: str) -> list[CustomerRow]:
    """Customer orders on handhelds: a broker's own, or all those in an LMM's classes. Those asked about come first."""
    rows, ledger = [], state[Linkage]
    for order in state.orders.live.values():
        request = ledger.requests.get(order.id)
        if order.account != "customer" or not (order.place == "handheld" or request):
            continue
        if member not in (order.broker or order.owner, state.class_of(order.series).lmm):
            continue
        away, out = target(state, order.series, order.side), ledger.out_for(order.id)
        second = second_order_from(state, order.id, *away) if away else None
        if out:
            status = Status(f"P/A out to {out.sent.exchange}", "warn", _order_status(state, out).due)
        elif isinstance(request, AgentDeclined):
            status = Status(f"Declined: {request.reason}", "bad")
        elif request:
            status = Status(f"{request.by} asked the LMM", "warn", second if second and second > state.now else None)
        elif second and second > state.now:
            status = Status("Second P/A in", "plain", second)
        else:
            status = Status("" if away else "None at NBBO", "dim")
        asked = bool(request) and not isinstance(request, AgentDeclined)
        rows.append(CustomerRow(order.id, order.series, order.side, order.leaves, order.price, status, asked, away))
    return sorted(rows, key=lambda row: not row.asked)


class OrderRow(Struct, frozen=True):
    sent: LinkageOpened
    status: Status
    detail: str
    may_answer: bool
    may_take_late_fill: bool
    least: Aid[int | None] = None  # that an answer must fill

    @property
    def mine(self) -> bool:
        return self.may_answer or self.may_take_late_fill


def _order_row(state: FloorState, order: LinkageOrder, member: str) -> OrderRow:
    sent, mine = order.sent, _waits_for(state, order, member)
    detail = " ".join(f"{each.audit_text()}." for each in (sent, order.answer, order.settled) if each)
    least = least_owed(state, sent) if mine and sent.inbound else None
    return OrderRow(sent, _order_status(state, order), detail, mine and sent.inbound, mine and order.held, least)


def _order_status(state: FloorState, order: LinkageOrder) -> Status:
    sent, answer = order.sent, order.answer
    if answer is None and sent.inbound:
        due, last = state.timers.due("linkage_address", sent.id), sent.at + state.rules.span("linkage.response")
        return (
            Status("With the LMM", "warn", due) if due else Status("Overdue", "bad", last if last > state.now else None)
        )
    if answer is None:
        due = state.timers.due("linkage_wait", sent.id)
        return Status("Waiting", "warn", due) if due else Status("No answer", "bad")
    if order.held:
        return Status(f"Late fill of {answer.qty}", "bad", state.timers.due("linkage_late", sent.id))
    if order.settled and not order.settled.stands:
        return Status("Late fill void", "dim")
    if not answer.qty:
        return Status("Cancelled", "dim")
    at = "" if answer.price == sent.price else f" at {price_text(answer.price)}"
    return Status(f"Filled{at}" if answer.qty == sent.qty else f"Filled {answer.qty}{at}, rest cancelled", "good")


def _waits_for(state: FloorState, order: LinkageOrder, member: str) -> bool:
    if order.sent.inbound:
        return order.answer is None and member == state.class_of(order.sent.series).lmm
    return order.held and member == order.sent.member


def linkage_orders(state: FloorState, member: str) -> list[OrderRow]:
    """Newest first. An LMM or official sees all; others see their own, and those for their customers."""
    everything = state.members[member].role == "official" or acts_as_lmm(state, member)

    def concerns(order: LinkageOrder) -> bool:
        customer = state.orders.by_id.get(order.sent.order)
        contras = (state.trades[id].event for id in order.answer.trades) if order.answer else ()
        parties = {party.member for event in contras for party in (event.buying, event.selling)}
        return member in (order.sent.member, *parties, *((customer.broker, customer.owner) if customer else ()))

    orders = (order for order in reversed(state[Linkage].by_id.values()) if everything or concerns(order))
    return [_order_row(state, order, member) for order in orders]


def locks(state: FloorState, member: str) -> list[tuple[MarketLocked, Time | None]]:
    """A member's own, or all for an official, each with the time left to undo it."""
    official = state.members[member].role == "official"
    mine = (lock for lock in state[Locks].by_id.values() if official or lock.member == member)
    return [(lock, state.timers.due("lock", lock.id)) for lock in mine]


def orders_waiting(state: FloorState, member: str) -> int:
    ledger = state[Linkage]
    asked = sum(getattr(each, "lmm", "") == member and id in state.orders.live for id, each in ledger.requests.items())
    return asked + len(locks(state, member)) + sum(_waits_for(state, each, member) for each in ledger.open.values())


class QuarterRow(Struct, frozen=True):
    customer: int
    principal: int
    share: str


class AccessRow(Struct, frozen=True):
    maker: str
    last: QuarterRow
    this: QuarterRow
    barred: Why | None
    status: Status


def _access(state: FloorState, member: Member, this: Volume, barred: Why | None) -> Status:
    least = state.rules.value_text("linkage.access")
    if barred and barred.code == "linkage.access":
        return Status(f"Not eligible: under {least}", "bad")
    if barred:
        return Status(f"Not eligible: {'no two-sided quote' if member.present or member.remote else 'absent'}", "warn")
    if passes_80_20(state.rules, this.customer, this.principal):
        return Status("Eligible", "good")
    return Status(f"At risk: under {least} so far", "warn")


def access(state: FloorState, root: str) -> list[AccessRow]:
    volumes, rows = state[QuarterVolumes], []
    for name, member in state.members.items():
        if member.role == "maker" and member.appointed(root):
            this, barred = volumes.of(name, root, 0), ineligibility(state, name, root)
            last = _quarter(volumes.of(name, root, 1))
            rows.append(AccessRow(name, last, _quarter(this), barred, _access(state, member, this, barred)))
    return rows


def _quarter(volume: Volume) -> QuarterRow:
    """The share is rounded down, so that a miss never shows as a pass."""
    whole = volume.customer + volume.principal
    share = f"{volume.customer * 1000 // whole / 10:.1f}%" if whole else "–"
    return QuarterRow(volume.customer, volume.principal, share)
