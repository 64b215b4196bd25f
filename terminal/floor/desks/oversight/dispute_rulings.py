"""What a ruling under Rule 6.77 does to its trade. An officer's review starts again from the trade as it was."""

from typing import NamedTuple

from terminal.floor import checks
from terminal.floor.desks.oversight.corrections import alert_beyond_limits, bust_took, correct, sides_of
from terminal.floor.desks.oversight.reprints import obstacle, reprint
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.disputes import Dispute
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Refusal, Why
from terminal.model.oversight.disputes import DisputeRule, DisputeRuled, Piece
from terminal.model.price import Price, price_text


class Amendment(NamedTuple):
    """`old` goes and `new` is printed, unless only the price changes. `failing` is why neither can be done."""

    old: list[TradeRecord]
    new: list[Piece]
    in_place: bool = False
    failing: Why | None = None


def _pieces(ruling: DisputeRule | DisputeRuled, whole: Piece) -> list[Piece]:
    """What a ruling leaves standing."""
    if ruling.action != "adjust":
        return [] if ruling.action == "nullify" else [whole]
    price, qty = ruling.price or whole.price, ruling.qty or whole.qty
    moved = (ruling.share or qty) if ruling.to else 0
    return [each for each in (Piece(price, qty - moved), Piece(price, moved, ruling.side, ruling.to)) if each.qty]


def _price_only(pieces: list[Piece], whole: Piece) -> bool:
    return [each._replace(price=whole.price) for each in pieces] == [whole]


def _check_terms(state: FloorState, trade: TradeRecord, command: DisputeRule) -> None:
    event, refusal = trade.event, state.rules.refusal
    given = [name for name in ("price", "qty", "to", "side", "share") if getattr(command, name) not in (None, "")]
    if (command.action == "adjust") != bool(given):
        text = "An adjustment takes a new price, size or party, and nothing else takes one"
        raise refusal("floor.input", text, next(iter(given), "price"))
    if command.price is not None:
        checks.price(state, event.series, command.price)
    if command.qty is not None and not 0 < command.qty <= event.qty:
        raise refusal(
            "disputes.terms", f"{mention.trade(event.id)} can be cut to a size from 1 to {event.qty:,}", "qty"
        )
    if (command.qty or command.to) and state[Reprints].first(trade).event.venue == "linkage":
        text = f"{mention.trade(event.id)} was made with another exchange, so only its price can be adjusted here"
        raise refusal("disputes.terms", text, "qty" if command.qty else "to")
    if not command.to:
        if command.side or command.share is not None:
            raise refusal("floor.input", "Name the member who gets the contracts", "to")
        return
    checks.member(state, command.to, "to", "maker", "broker")
    if sides_of(trade, command.to):
        raise refusal("disputes.terms", f"{command.to} is a party to {mention.trade(event.id)} already", "to")
    if command.side is None:
        raise refusal("floor.input", f"Say which side {command.to} takes", "side")
    if command.share is not None and not 0 < command.share <= (most := command.qty or event.qty):
        raise refusal("disputes.terms", f"{command.to} can get from 1 to {most:,} contracts", "share")


def _in_effect(state: FloorState, dispute: Dispute) -> DisputeRuled | None:
    """The ruling under review, if it changed the trade."""
    action = dispute.ruling and dispute.ruling.action
    return dispute.ruling if action == "adjust" or (action == "nullify" and bust_took(state, dispute.trade)) else None


def _left_by(state: FloorState, dispute: Dispute, was: list[Piece], whole: Piece) -> list[TradeRecord] | None:
    """The trades that the first ruling left, or None if something else has changed them since."""
    trade = dispute.trade
    left = [trade] if _price_only(was, whole) else state[Reprints].of(trade)
    untouched = [each.price for each in left if each.stands] == [each.price for each in was]
    return left if untouched else None


def plan(state: FloorState, dispute: Dispute, command: DisputeRule) -> Amendment:
    """Raises a Refusal for a change that cannot be made. Previews ask this too."""
    trade, rules, changes = dispute.trade, state.rules, command.action in ("nullify", "adjust")
    _check_terms(state, trade, command)
    earlier = _in_effect(state, dispute)
    whole = Piece(dispute.price_before if earlier else trade.price, trade.event.qty)
    was, new = _pieces(earlier, whole) if earlier else [whole], _pieces(command, whole)
    if command.action == "adjust" and new == [whole]:
        text = f"Those are {mention.trade(trade.event.id)}'s own terms: {whole.qty:,} at {price_text(whole.price)}"
        raise rules.refusal("floor.input", text, "price")
    if new == was:
        return Amendment([], [])
    old = _left_by(state, dispute, was, whole) if earlier else [checks.standing_trade(state, trade.event.id, "action")]
    if old is None:
        if changes:
            raise rules.refusal(
                "floor.state", f"{mention.trade(trade.event.id)} has been corrected again since the ruling", "action"
            )
        return Amendment([], [])
    if dispute.raised.ground == "unidentified" and whole.qty > (most := rules.number("disputes.unidentified")):
        text = (
            f"{mention.trade(trade.event.id)} is for {whole.qty} contracts; "
            f"on this ground only {most} or fewer can be changed"
        )
        raise rules.refusal("disputes.unidentified", text, "action")
    for each in old if new else ():
        if claim := state[Claims].open_on(each.event.id):
            raise rules.refusal(
                "floor.state", f"The obvious error claim {mention.case(claim.id)} must end first", "action"
            )
    if not new or (_price_only(was, whole) and _price_only(new, whole)):
        return Amendment(old, new, in_place=bool(new))
    if (failing := obstacle(state, trade)) and changes:
        raise Refusal(failing, "action")
    return Amendment([], [], failing=failing) if failing else Amendment(old, new)


def carry_out(floor: Floor, trade: TradeRecord, amendment: Amendment, why: Why) -> None:
    price: Price | None = amendment.new[0].price if amendment.in_place else None
    for each in amendment.old:
        correct(floor, each, price, why)
    for piece in () if amendment.in_place else amendment.new:
        reprint(floor, trade, piece, why)
    for piece in amendment.new[:1]:
        alert_beyond_limits(floor, trade, piece.price, "The ruling")
    if amendment.failing:
        floor.alert(amendment.failing, series=trade.event.series, trade=trade.event.id, urgency="urgent")
