"""Trade-throughs, ours and theirs, as one queue: what each is waiting for, and from whom."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from terminal.floor.desks.linkage.claiming import may_claim, opportunity
from terminal.floor.desks.linkage.clocks import awaiting_opening, establish_by
from terminal.floor.desks.linkage.detection import offences, standing
from terminal.floor.desks.linkage.losses import liability
from terminal.floor.desks.linkage.satisfying import claim_deadline, corrected_price, owed, protections, proven_ground
from terminal.floor.ledgers.linkage.trade_throughs import AwayTradeThrough, Satisfaction, TradeThrough, TradeThroughs
from terminal.floor.state import FloorState
from terminal.model.clock import EPOCH, local
from terminal.model.linkage.satisfaction import SatisfactionOpened
from terminal.model.linkage.trade_throughs import GROUND_TITLES, Ground, TradedThrough, TradedThroughUs
from terminal.model.market import opposite
from terminal.model.price import Price, money_text, price_text
from terminal.rules.linkage import trade_throughs
from terminal.views.linkage.orders import Status, Target
from terminal.views.rows import Aid

Task = Literal["answer", "claim", "spare", "loss", "rule", "opening"]


class ClaimRow(Struct, frozen=True):
    """One Satisfaction Order."""

    key: str
    sent: SatisfactionOpened
    status: Status
    task: Task | None  # for the member who is looking
    open: bool
    lost: bool  # a loss has been notified
    spare: int
    liability: Price | None  # if an official finds the member liable
    gets: Aid[int | None] = None  # filled, or due if filled now
    detail: Aid[str] = ""
    proven: Aid[Ground | None] = None  # an exception that the record bears out


class Case(Struct, frozen=True):
    event: TradedThrough | TradedThroughUs
    by: str  # who traded through
    status: Status
    claims: list[ClaimRow]
    detail: str
    task: Task | None
    needs_agreement: bool = False  # correcting a Linkage trade takes the other exchange's word
    to_claim: Target | None = None
    customers: int = 0  # the contracts that we could claim for
    fill: Aid[str] = ""  # what answering every claim would trade
    corrected: Aid[Price | None] = None

    @property
    def id(self) -> str:
        return self.event.id


def _claim_status(state: FloorState, order: Satisfaction) -> Status:
    sent = order.sent
    if order.ruling:
        return Status(f"Owes {money_text(order.ruling.amount)}" if order.ruling.amount else "Nothing owed", "plain")
    if order.spare:
        return Status(f"Filled, {order.spare} spare", "warn", state.timers.due("satisfaction_spare", order.key))
    if order.fill:
        rejected = order.settled.rejected if order.settled else 0
        return Status(f"Filled, {rejected} rejected" if rejected else "Satisfied", "good")
    if order.loss:
        return Status(f"Loss of {money_text(order.loss.amount)}", "bad" if sent.inbound else "plain")
    by = establish_by(state, order) if order.unpaid and not sent.inbound else EPOCH
    due = by if by > state.now else None
    if order.cancelled:
        ground, corrected = order.cancelled.ground, order.cancelled.why.code == "satisfaction.correction"
        return Status(GROUND_TITLES[ground] if ground else "Corrected" if corrected else "Cancelled", "plain", due)
    if order.overdue:
        return Status("Overdue", "bad", due)
    due = state.timers.due("satisfaction_due", order.key)
    proven = proven_ground(state, order) if sent.inbound else None
    if due and proven and proven[0] == "third_market":
        event = state[TradeThroughs].by_trade[sent.trade].event
        due = min(due, sent.at + trade_throughs.window(state.rules, "through.third_market", event.at))
    return Status("Answer" if sent.inbound else "Waiting", "warn", due)


def _claim_task(state: FloorState, order: Satisfaction, member: str) -> Task | None:
    sent = order.sent
    if state.members[member].role == "official":
        if not (sent.inbound and order.unpaid and not order.ruling):
            return None
        late = order.loss and not order.loss.timely
        return "opening" if late and any(each is order for each in awaiting_opening(state)) else "rule"
    if member != sent.member:
        return None
    if sent.inbound:
        return "answer" if order.open else None
    return "spare" if order.spare else "loss" if order.unpaid and not order.loss else None


def _claims(state: FloorState, record: TradeThrough | AwayTradeThrough, member: str) -> list[ClaimRow]:
    waiting = owed(state, record, record.waiting) if isinstance(record, TradeThrough) and record.waiting else []
    due, rows = {order.key: (qty, why) for order, qty, why in waiting}, []
    for order in record.orders:
        lines = [f"{order.sent.id}: {order.sent.why}"]
        lines += [f"Due now: {due[order.key][1]}"] if order.key in due and not order.loss else []
        lines += [each.audit_text() for each in (order.fill, order.cancelled, order.settled, order.loss) if each]
        if found := order.ruling.why if order.ruling else (limit := liability(state, order)) and limit[1]:
            lines.append(str(found))
        elif order.mitigation and order.unpaid:
            lines.append(str(order.mitigation.why))
        gets = due[order.key][0] if order.key in due else order.filled or None
        task = _claim_task(state, order, member)
        owes = liability(state, order) if task == "rule" else None
        proven = proven_ground(state, order) if task == "answer" else None
        rows.append(
            ClaimRow(
                key=order.key,
                sent=order.sent,
                status=_claim_status(state, order),
                task=task,
                open=order.open,
                lost=order.loss is not None,
                spare=order.spare,
                liability=owes[0] if owes else None,
                gets=gets,
                detail=". ".join(lines) + ".",
                proven=proven[0] if proven else None,
            )
        )
    return rows


def most_pressing(claims: list[ClaimRow]) -> ClaimRow:
    """One that needs this member, with a loss to rule on first; or else the newest."""
    if needed := [row for row in claims if row.task]:
        return min(needed, key=lambda row: (not row.lost, row.status.due or 0))
    return min(reversed(claims), key=lambda row: (not row.open, row.status.due or 0))


def _ours(state: FloorState, through: TradeThrough, member: str) -> Case:
    event, claims, task = through.event, _claims(state, through, member), None
    deadline = claim_deadline(state, through)[0]
    if claims:
        status, task = most_pressing(claims).status, most_pressing(claims).task
    elif not standing(state, through):
        status = Status("Undone", "dim")
    elif all(each.exception for each in event.passed):
        status = Status("Excepted", "dim")
    else:
        status = Status("Open to claims", "plain", deadline) if state.now <= deadline else Status("Not claimed", "dim")
    lines = [event.audit_text(), *(each.audit_text() for each in through.protections)]
    prices = [row.sent.price for row in claims if row.open and row.gets]
    if member == event.member and prices and (cost := sum(each.amount for each in protections(state, through, prices))):
        text = f"Filling also gives its customers the better price, which costs {event.member} {money_text(cost)}"
        lines.append(str(state.rules.why("satisfaction.customer", text)))
    if event.sender or event.receiver:
        lines.insert(1, f"It was a Linkage Order {f'from {event.sender}' if event.sender else f'to {event.receiver}'}")
    trades = standing(state, through)
    if trades and trades[0].price != event.price:
        lines.insert(1, f"It now stands at {price_text(trades[0].price)}")
    if reprints := [each.event.id for each in trades if each.event.id not in event.trades]:
        lines.insert(1, f"A ruling printed it anew as {', '.join(reprints)}, with the same duties")
    case = Case(event, event.member, status, claims, ". ".join(lines) + ".", task, bool(event.sender or event.receiver))
    if task != "answer":
        return case
    due = sum(row.gets or 0 for row in claims if row.open)
    return replace(case, fill=f"{opposite(through.waiting[0].sent.side)} {due:,}", corrected=corrected_price(through))


def _theirs(state: FloorState, away_through: AwayTradeThrough, member: str) -> Case:
    event, claims, chance = away_through.event, _claims(state, away_through, member), opportunity(state, away_through)
    task: Task | None = None
    if chance and state.now <= chance.until:
        status = Status("Claim again" if claims else "Claim", "warn", chance.until)
        task = "claim" if may_claim(state, member, event) else None
    elif claims:
        status, task = most_pressing(claims).status, most_pressing(claims).task
    else:
        status = Status("Not claimed", "dim")
    case = Case(event, event.exchange, status, claims, f"{event.audit_text()}.", task, customers=event.customers)
    return replace(case, to_claim=Target(chance.exchange, chance.price)) if chance else case


def pressing(case: Case) -> bool:
    """A ruling is not due until a loss is notified, nor a notice of loss once its time is out."""
    if case.task in ("rule", "opening"):
        return any(row.task and row.lost for row in case.claims)
    return bool(case.task) and (case.task != "loss" or case.status.due is not None)


def cases(state: FloorState, member: str) -> list[Case]:
    """Today's, and older ones still unsettled. Those that need this member come first, then the newest."""
    ledger, found = state[TradeThroughs], []
    ours = ledger.ours if state.members[member].role == "official" else ledger.by_member.get(member, [])
    records: list[TradeThrough | AwayTradeThrough] = [*ours, *ledger.theirs.values()]
    for record in records:
        day = local(record.event.at).date()
        unsettled = any(order.open or (order.unpaid and not order.ruling) for order in record.orders)
        # The other exchange rules on our own claims, so nothing here would ever settle one.
        if day == state.date or (unsettled and (isinstance(record, TradeThrough) or day == state.previous_date)):
            found.append(
                _ours(state, record, member) if isinstance(record, TradeThrough) else _theirs(state, record, member)
            )
    return sorted(found, key=lambda case: (not pressing(case), -case.event.at))


def waiting(state: FloorState, member: str) -> int:
    """How many cases need this member now. It runs on every redraw, so settled ones are passed over unbuilt."""
    ledger = state[TradeThroughs]
    live = {order.sent.trade for order in ledger.by_key.values() if order.open or order.spare or order.unpaid}
    found = [_ours(state, ledger.by_trade[trade], member) for trade in live if trade in ledger.by_trade]
    for id, away_through in ledger.theirs.items():
        if id in live or (away_through.orders and not away_through.orders[-1].fill) or _recent(state, away_through):
            found.append(_theirs(state, away_through, member))
    return sum(map(pressing, found))


def _recent(state: FloorState, away_through: AwayTradeThrough) -> bool:
    return state.now - away_through.event.at <= max(map(state.rules.span, ("through.late", "through.late_final")))


class Offender(Struct, frozen=True):
    member: str
    trades: list[str]
    repeated: bool


def offenders(state: FloorState, member: str) -> list[Offender]:
    """Rule 6.94(d): everyone's count for an official, and its own for any other member."""
    names = state[TradeThroughs].by_member if state.members[member].role == "official" else [member]
    counted = {name: [through.event.id for through in offences(state, name)] for name in names}
    most = state.rules.number("through.repeated")
    rows = [Offender(name, trades, len(trades) >= most) for name, trades in counted.items() if trades]
    return sorted(rows, key=lambda row: -len(row.trades))


def exceptions(state: FloorState) -> dict[Ground, str]:
    """Each exception that a member may cite, with its rule."""
    return {ground: f"{title}, {state.rules[f'through.{ground}'].rule}" for ground, title in GROUND_TITLES.items()}
