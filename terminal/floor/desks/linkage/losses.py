"""The loss on a Satisfaction Order that was not filled, Rule 6.94(c)(2) and (3)."""

from terminal.floor import checks
from terminal.floor.desks.linkage.clocks import establish_by, satisfaction, stop_clocks
from terminal.floor.desks.linkage.satisfying import owed
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.orders import Linkage
from terminal.floor.ledgers.linkage.trade_throughs import Satisfaction, TradeThroughs
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.clock import SECOND
from terminal.model.linkage.satisfaction import LossNotified, LossRuled, NotifyLoss, RuleOnLoss
from terminal.model.price import ZERO, Price, money_text
from terminal.rules.linkage import trade_throughs


def _contracts_due(state: FloorState, order: Satisfaction) -> int:
    """What a fill would have given it."""
    sent = order.sent
    if sent.inbound:
        through = state[TradeThroughs].by_trade[sent.trade]
        shares = owed(state, through, [each for each in through.orders if each.open or each.unpaid])
        return next(qty for each, qty, _ in shares if each is order)
    event, firm = state[TradeThroughs].theirs[sent.trade].event, state[Linkage].firm("pa", sent.exchange)
    return trade_throughs.satisfaction_sizes(state.rules, [("the exchange", sent.qty)], {}, event.qty, firm, event.at)[
        0
    ][0]


@handles(NotifyLoss, "broker", "maker", "firm", "feed", live=True)
def notify(floor: Floor, command: NotifyLoss) -> None:
    state, rules = floor.state, floor.rules
    order = satisfaction(state, command.id, command.trade, inbound=state.members[command.by].role == "feed")
    sent, established = order.sent, floor.now - command.ago * SECOND
    if not sent.inbound and command.by != sent.member:
        raise rules.refusal(
            "satisfaction.loss", f"{mention.member(sent.member)} sent {sent.id}, so the loss is its to notify", "by"
        )
    if not order.unpaid or order.loss or order.ruling:
        text = f"A loss is notified once, after {sent.id} goes unanswered or is met with an exception"
        raise rules.refusal("satisfaction.loss", text, "id")
    if command.price < 0:
        raise rules.refusal("floor.input", "The price is negative", "price")
    if not sent.at <= established <= floor.now:
        raise rules.refusal("floor.input", f"The loss must have been established since {sent.id} was sent", "ago")
    qty = _contracts_due(state, order)
    prompt = floor.now - established <= rules.span("satisfaction.notify")
    floor.emit(
        LossNotified(
            id=sent.id,
            trade=sent.trade,
            qty=qty,
            price=command.price,
            amount=trade_throughs.loss(sent.side, sent.price, command.price, qty),
            established=established,
            timely=prompt and established <= establish_by(state, order),
        )
    )


def liability(state: FloorState, order: Satisfaction) -> tuple[Price, Why] | None:
    """None until the loss, and for a late one the mitigation price, is known."""
    sent, loss = order.sent, order.loss
    if loss is None or not (loss.timely or order.mitigation):
        return None
    price = order.mitigation.price if order.mitigation and not loss.timely else None
    return trade_throughs.liability(
        state.rules, loss.amount, price, trade_throughs.loss(sent.side, sent.price, price or ZERO, loss.qty)
    )


@handles(RuleOnLoss, "official", live=True)
def rule(floor: Floor, command: RuleOnLoss) -> None:
    state, rules = floor.state, floor.rules
    order = satisfaction(state, command.id, command.trade, inbound=True)
    sent = order.sent
    if not order.unpaid or order.ruling:
        raise rules.refusal("satisfaction.loss", f"No loss on {sent.id} is waiting for a ruling", "id")
    reason = checks.text(state, command.reason, required=not command.liable)
    amount, text = ZERO, f"{mention.member(sent.member)} is not liable: {reason}"
    if command.liable:
        passed = state[TradeThroughs].by_trade[sent.trade].quote_of(sent.exchange)
        if passed and passed.exception:
            raise rules.refusal(passed.exception.code, f"An exception applies: {passed.exception.marked}", "id")
        found = liability(state, order)
        if found is None:
            missing = "The mitigation price is not known yet" if order.loss else f"{sent.exchange} has notified no loss"
            raise rules.refusal("satisfaction.loss", missing, "id")
        amount = found[0]
        text = (
            f"{mention.member(sent.member)} owes {sent.exchange} {money_text(amount)}. {found[1].marked}"
            + f". {reason}" * bool(reason)
        )
    why = rules.why("satisfaction.loss", text)
    floor.emit(LossRuled(id=sent.id, trade=sent.trade, by=command.by, amount=amount, why=why))
    stop_clocks(floor, order)
