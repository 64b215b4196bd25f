"""Rule 6.8: warnings near a position limit, and a Market Maker's exemption."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.positions import Holding, Positions
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.base import Event, Why
from terminal.model.broker.positions import (
    EndExemption,
    ExemptionEnded,
    ExemptionGranted,
    ExemptionRequested,
    GrantExemption,
    Holder,
    Nearness,
    NearnessChanged,
    RequestExemption,
)
from terminal.model.fields import with_marks
from terminal.model.trades import TradeBusted, Traded, TradeRefused
from terminal.rules.broker.positions import near_code, nearness


def judge(state: FloorState, holding: Holding, sides: tuple[int, int]) -> tuple[Nearness, Why | None]:
    """Where an account stands, or would stand, with these contracts on the two sides of the market."""
    limit = state[Positions].limit(holding.holder, holding.root)
    if limit is None:
        return "clear", None
    listing, held = state.classes[holding.root].listing, max(sides)
    found = nearness(state.rules, listing, held, limit)
    if found == "clear":
        return found, None
    kind = "long calls and short puts" if held == sides[0] else "short calls and long puts"
    code = "positions.limit" if found == "over" else near_code(listing)
    where = f"{held - limit:,} over" if found == "over" else f"within {state.rules.value_text(code)} of"
    text = f"{with_marks(holding.holder)}: {held:,} {holding.root} {kind}, {where} the limit of {limit:,}"
    return found, state.rules.why(code, text)


def _review(floor: Floor, holding: Holding, who: str = "") -> None:
    was = holding.nearness
    now, why = judge(floor.state, holding, (holding.bullish, holding.bearish))
    if now != was:
        floor.emit(NearnessChanged(root=holding.root, holder=holding.holder, nearness=now))
        if why and was != "over":
            who = who if who and holding.holder.account != "market_maker" else holding.holder.member
            floor.alert(why, who=who, root=holding.root, urgency="urgent" if now == "over" else "warning")


def check_limits(floor: Floor, events: list[Traded] | list[TradeBusted] | list[TradeRefused]) -> None:
    for event in events:
        made = event if isinstance(event, Traded) else floor.state.trades[event.trade].event
        buyer, seller = floor.state[Positions].by_trade[made.id]
        _review(floor, buyer, made.buying.member)
        _review(floor, seller, made.selling.member)


def check_all_limits(floor: Floor, _: list[Event]) -> None:
    for holding in floor.state[Positions].holdings.values():
        _review(floor, holding)


def _check_higher(state: FloorState, root: str, limit: int) -> None:
    standard = checks.option_class(state, root).listing.position_limit
    if standard is None:
        raise state.rules.refusal("positions.exemption", f"{root} has no position limit on this floor", "class")
    checks.size(state, limit, "limit")
    if limit <= standard:
        raise state.rules.refusal("positions.exemption", f"Give a limit above the class's {standard:,}", "limit")


def unmet_conditions(state: FloorState, who: str, root: str) -> list[str]:
    """Whether the maker's volume is significant is the official's to judge."""
    positions, holder = state[Positions], Holder(who, "market_maker")
    holding, unmet = positions.holding(holder, root), []
    if (who, root) not in positions.requests:
        unmet.append(f"{who} has not asked")
    if not state.members[who].appointed(root):
        unmet.append(f"{who} is not appointed in {root}")
    if holding.nearness == "clear":
        near = state.rules.value_text(near_code(state.classes[root].listing))
        unmet.append(f"{holding.larger_side:,} is not within {near} of {positions.limit(holder, root) or 0:,}")
    return unmet


@handles(RequestExemption, "maker", code="positions.exemption", live=True)
def request(floor: Floor, command: RequestExemption) -> None:
    _check_higher(floor.state, command.root, command.limit)
    reason = checks.text(floor.state, command.reason)
    asked = ExemptionRequested(root=command.root, who=command.by, limit=command.limit, reason=reason)
    floor.emit(asked)
    why = floor.rules.why("positions.exemption", with_marks(asked).audit_text())
    floor.alert(why, who=command.by, root=command.root, urgency="notice")


@handles(GrantExemption, "official", code="positions.exemption", live=True)
def grant(floor: Floor, command: GrantExemption) -> None:
    state, root, who = floor.state, command.root, command.who
    checks.member(state, who, "who", "maker")
    _check_higher(state, root, command.limit)
    reason, unmet = checks.text(state, command.reason), tuple(unmet_conditions(state, who, root))
    if unmet and not command.exceptional:
        text = f"{'; '.join(unmet)}. To grant it anyway, mark it as exceptional"
        raise floor.rules.refusal("positions.exemption", text, "exceptional")
    floor.emit(ExemptionGranted(root=root, who=who, by=command.by, limit=command.limit, reason=reason, unmet=unmet))


@handles(EndExemption, "official", code="positions.exemption", live=True)
def end(floor: Floor, command: EndExemption) -> None:
    positions, key = floor.state[Positions], (command.who, command.root)
    if key not in positions.requests and key not in positions.exemptions:
        text = f"{command.who[:40]} has no request or exemption in {command.root[:40]}"
        raise floor.rules.refusal("floor.state", text, "who")
    reason, declined = checks.text(floor.state, command.reason), key in positions.requests
    floor.emit(ExemptionEnded(root=command.root, who=command.who, by=command.by, reason=reason, declined=declined))
