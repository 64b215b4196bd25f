"""Who may use the Linkage, and for how many: Rules 6.92(a)(7) to (10) and 6.96."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.linkage.orders import QuarterVolumes
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Why
from terminal.model.linkage.orders import FirmSizes, FirmSizesSet, QuarterVolume, QuarterVolumeSet
from terminal.model.series import Series
from terminal.rules.linkage.orders import participates, passes_80_20


def ineligibility(state: FloorState, name: str, root: str) -> Why | None:
    """Why a member is not an Eligible Market Maker in a class, or None if it is one."""
    member, rules = state.members[name], state.rules
    if member.role != "maker" or not member.appointed(root):
        return rules.why("linkage.eligible", f"{mention.member(name)} is not a market maker appointed in {root}")
    last = state[QuarterVolumes].of(name, root, 1)
    if not passes_80_20(rules, last.customer, last.principal):
        text = (
            f"Last quarter only {last.customer:,} of {mention.member(name)}'s "
            f"{last.customer + last.principal:,} {root} contracts "
            f"were with customers, under {rules.value_text('linkage.access')}"
        )
        return rules.why("linkage.access", text)
    if not (member.present or member.remote):
        return rules.why("linkage.eligible", f"{mention.member(name)} is not logged on")
    if not any(all(name in side.resting for side in book.sides.values()) for book in state.classes[root].books):
        return rules.why("linkage.eligible", f"{mention.member(name)} has no two-sided quote in {root}")
    return None


def participant(state: FloorState, exchange: str) -> str:
    exchange = checks.text(state, exchange, "exchange")
    if not participates(state.rules, exchange):
        raise state.rules.refusal("linkage.participant", f"{exchange} is not a party to the Linkage Plan", "exchange")
    return exchange


def connected(state: FloorState) -> None:
    """An order that went nowhere must not sit on screen as sent."""
    if state.opened.mode == "live":
        raise state.rules.refusal("floor.state", "The live connection carries no Linkage Orders: nothing was sent")


def lmm_only(state: FloorState, by: str, series: Series, code: str) -> None:
    option_class = state.class_of(series)
    if by != option_class.lmm:
        raise state.rules.refusal(code, f"This is for the LMM in {option_class.root}, which {by} is not", "by")


@handles(FirmSizes, "feed", live=True)
def firm_sizes(floor: Floor, command: FirmSizes) -> None:
    exchange, least = participant(floor.state, command.exchange), floor.rules.number("linkage.least_firm")
    for name, size in (("customer", command.customer), ("principal", command.principal)):
        checks.size(floor.state, size, name)
        if size < least:
            raise floor.rules.refusal("linkage.least_firm", f"A firm size is at least {least}, not {size}", name)
    floor.emit(FirmSizesSet(exchange=exchange, customer=command.customer, principal=command.principal))


@handles(QuarterVolume, "official", live=True)
def quarter_volume(floor: Floor, command: QuarterVolume) -> None:
    checks.member(floor.state, command.who, "who", "maker")
    checks.option_class(floor.state, command.root)
    checks.size(floor.state, command.customer, "customer", least=0)
    checks.size(floor.state, command.principal, "principal", least=0)
    floor.emit(QuarterVolumeSet(**{name: getattr(command, name) for name in command.__struct_fields__}))
