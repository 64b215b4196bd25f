"""What a member owes now, with each deadline. A line is worked out from the floor, so it leaves when it is done."""

from collections.abc import Iterator

from terminal.floor.desks.oversight.corrections import sides_of
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.state import FloorState
from terminal.model.book.orders import limit_text
from terminal.model.clock import MINUTE, Time
from terminal.model.crowd.summons import DEMANDS
from terminal.model.day.halts import GROUND_TITLES
from terminal.model.price import price_text
from terminal.model.series import terms
from terminal.views.book import lmm, widths
from terminal.views.broker import deck, spread_orders
from terminal.views.crowd import sizequote_rows, summons, transfers
from terminal.views.day import halts
from terminal.views.inbox.lines import InboxLine, Mood
from terminal.views.linkage import orders as linkage
from terminal.views.linkage import trade_throughs, unreliable
from terminal.views.oversight import cases, citations, disputes, errors, uncompared
from terminal.views.oversight.subjects import Subject

# The clocks that an official should see running: what each is called, and the panel where it is dealt with.
_WATCHED = {
    "fast_review": ("Review the fast market in", "controls"),
    "without_data": ("No data, so it will halt:", "controls"),
    "opening_bell": ("The opening", "rotations"),
    "late_underlying": ("The underlying is late in", "rotations"),
    "gathering": ("The rotation starts in", "rotations"),
    "rotation": ("Rotation in", "rotations"),
    "error_clock": ("The parties may agree on", "errors"),
    "assignment": ("Assign contracts for", "outcry"),
    "summons": ("Makers must answer call", "enforcement"),
    "summons_gap": ("A remote quote is down:", "enforcement"),
    "lmm_away": ("Absent with no back-up:", "enforcement"),
}
_PRESSING = 5 * MINUTE  # only orders the lines: no rule turns on it


def _owed(
    key: str, text: str, panel: str, subject: object = None, due: Time | None = None, mood: Mood = "warn"
) -> InboxLine:
    return InboxLine(key, text, mood, panel, subject, due=due, owed=True)


def _on_the_deck(state: FloorState, broker: str) -> Iterator[InboxLine]:
    live = (each for each in state[Deck].by_id.values() if each.order.leaves or each.agreed or each.owed)
    for row in deck.rows_of(state, broker, live):
        order = row.entry.order
        what = f"{order.side} {order.leaves or order.qty:,} {terms(order.series).short} at {limit_text(order.price)}"
        if row.stage == "agreed":
            yield _owed(
                f"report {order.id}", f"Report your trade: {what}", "order", order.id, deck.report_due(state, row.entry)
            )
        elif row.stage == "owed":
            text = f"You owe {row.entry.owed:,} after a print-through: {what}"
            yield _owed(f"debt {order.id}", text, "order", (order.id, "manage"))
        elif row.stage in ("new", "unclaimed"):
            verb = "Work" if row.stage == "new" else "Pick up"
            yield _owed(f"order {order.id}", f"{verb}: {what}", "order", order.id, mood="accent")
    for spread in spread_orders.spread_rows(state, broker):
        what = f"{spread.side} {spread.leaves or spread.qty:,} {spread.what}"
        if spread.waiting:
            yield _owed(f"stock {spread.id}", f"Report the stock leg: {what}", "order", spread.id, spread.due)
        elif spread.stage == "agreed":
            yield _owed(f"report {spread.id}", f"Report your trade: {what}", "order", spread.id, spread.due)
        elif spread.stage == "new":
            yield _owed(f"order {spread.id}", f"Work: {what}", "order", spread.id, mood="accent")


def _from_the_crowd(state: FloorState, maker: str) -> Iterator[InboxLine]:
    for call in widths.calls_owed(state, maker):
        yield _owed(
            f"call {call.id}", f"{call.by} calls for a market in {terms(call.series).short}", "quote", call.id, call.due
        )
    for each in summons.calls_owed(state, maker):
        text = f"{each.call.by} calls you {DEMANDS[each.call.kind]}: {terms(each.series).short}"
        yield _owed(f"summons {each.call.id}", text, "enforcement", "summons", each.due)
    for id in sizequote_rows.unanswered(state, maker):
        request = state[SizeQuotes].by_id[id].request
        text = f"{request.broker}'s SizeQuote: {request.side} {request.qty:,} {terms(request.series).short}"
        yield _owed(f"sizequote {request.id}", text, "sizequote", request.id, mood="accent")


def _trades_in_question(state: FloorState, member: str, *, is_official: bool) -> Iterator[InboxLine]:
    for claim in state[Claims].history:
        if errors.needs(state, claim, member):
            trade = claim.filed.trade
            text = (
                f"Rule on the obvious error claim on {trade}" if is_official else f"Agree a price or a bust for {trade}"
            )
            yield _owed(f"claim {trade}", text, "errors", trade, errors.clock_due(state, claim))
    for suspect in () if is_official else errors.unclaimed_suspects(state, member):
        event = suspect.event
        dues = (errors.claim_due(state, suspect, member, side) for side in sides_of(suspect, member))
        deal = f"{event.qty:,} {terms(event.series).short} at {price_text(event.price)}"
        text = f"Claim {event.id} if it was an error: {deal}"
        yield _owed(f"suspect {event.id}", text, "errors", event.id, next(filter(None, dues), None))
    for dispute in disputes.disputes_for(state, member):
        if disputes.needs(state, dispute, member):
            trade = dispute.trade.event.id
            text = f"Rule on the dispute over {trade}" if is_official else f"Call out {trade} again"
            yield _owed(f"dispute {dispute.id}", text, "errors", dispute.raised)
    for case in uncompared.uncompared_for(state, member):
        if case.notice.who == member and (due := uncompared.damages_deadline(state, case)):
            yield _owed(
                f"damages {case.notice.trade}", f"Claim damages on {case.notice.trade}", "errors", case.notice, due
            )


def _linkage(state: FloorState, member: str) -> Iterator[InboxLine]:
    if linkage.orders_waiting(state, member):
        for row in linkage.linkage_orders(state, member):
            if row.mine:
                sent = row.sent
                verb = f"Answer {sent.exchange}" if row.may_answer else f"Take or reject {sent.exchange}'s late fill"
                text = f"{verb}: {sent.side} {sent.qty:,} {terms(sent.series).short} at {price_text(sent.price)}"
                yield _owed(f"linkage {sent.id}", text, "linkage", sent.id, row.status.due)
        for lock, due in linkage.locks(state, member):
            yield _owed(f"lock {lock.id}", lock.why.text, "linkage", lock.id, due)
        for order in linkage.customer_orders(state, member):
            if order.asked and state.class_of(order.series).lmm == member:
                text = f"Send a P/A Order: {order.side} {order.leaves:,} {terms(order.series).short}"
                yield _owed(f"agent {order.id}", text, "linkage", order.id)
    if trade_throughs.waiting(state, member):
        for case in filter(trade_throughs.pressing, trade_throughs.cases(state, member)):
            text = f"Trade-through {case.id} in {terms(case.event.series).short}: {case.status.text.lower()}"
            yield _owed(f"through {case.id}", text, "linkage", case.id, case.status.due)
    if steps := unreliable.steps_waiting(state, member):
        yield _owed("unreliable", f"Unreliable markets: {steps} waiting for your next step", "linkage")


def _paperwork(state: FloorState, member: str) -> Iterator[InboxLine]:
    if any(transfers.awaits(state, id, member) for id in state[Transfers].open):
        for row in transfers.packages(state, member):
            if row.awaits:
                text = f"Transfer {row.offer.id}, {row.status.lower()}: {row.package}"
                yield _owed(f"transfer {row.offer.id}", text, "transfers", row.offer.id, row.due, "accent")
    for cited in citations.citations(state, member) if citations.unsigned(state, member) else ():
        if cited.stands and not cited.signed:
            yield _owed(f"citation {cited.event.id}", f"Sign citation {cited.event.id}", "enforcement", cited.event.id)


def _at_the_posts(state: FloorState, member: str) -> Iterator[InboxLine]:
    if urgent := cases.severities(state).count("urgent"):
        yield _owed("cases", f"{urgent} urgent case{'s' * (urgent > 1)}", "alerts", mood="bad")
    for id in halts.reports_owed(state, member):
        root = state[Halts].by_id[id].halted.root
        yield _owed(f"halt {id}", f"File the report on {root}'s halt, {id}", "controls", Subject("halts", root))
    undecided = {row.ground: row for row in reversed(halts.conditions(state)) if row.undecided and not row.due}
    for ground, row in undecided.items():
        text = f"Halt {row.root}, or trade on: {GROUND_TITLES[ground]}"
        yield _owed(f"condition {ground}", text, "controls", Subject("halt", row.root))
    for root in lmm.classes_waiting(state):
        yield _owed(f"lmm {root}", f"Answer the LMM's request in {root}", "controls", Subject("lmm", root))
    yield from _clocks(state)


def _clocks(state: FloorState) -> Iterator[InboxLine]:
    """The soonest of each kind."""
    running: dict[str, list[tuple[Time, str]]] = {}
    for due, _, kind, subject in state.timers:
        if kind in _WATCHED:
            running.setdefault(kind, []).append((due, subject))
    for kind, ((due, subject), *others) in running.items():
        title, panel = _WATCHED[kind]
        listed = subject in state.books
        text = f"{title} {terms(subject).short if listed else subject}".strip() + f", and {len(others)} more" * bool(
            others
        )
        shown: dict[str, object] = {
            "errors": subject,
            "transfers": subject,
            "enforcement": kind,
            "controls": Subject("fast" if kind == "fast_review" else "halt", subject),
        }
        mood: Mood = "warn" if due - state.now <= _PRESSING else "plain"
        market = subject if listed or subject in state.classes else ""
        yield InboxLine(f"clock {kind}", text, mood, panel, shown.get(panel), due=due, owed=True, market=market)


def owed(state: FloorState, member: str) -> list[InboxLine]:
    """Those with a deadline first, soonest first."""
    role = state.members[member].role
    own = {"broker": _on_the_deck, "maker": _from_the_crowd, "official": _at_the_posts}[role]
    lines = [
        *own(state, member),
        *_trades_in_question(state, member, is_official=role == "official"),
        *_linkage(state, member),
        *_paperwork(state, member),
    ]
    return sorted(
        lines, key=lambda line: (line.mood == "plain", line.due is None, line.due or 0, line.mood == "accent")
    )
