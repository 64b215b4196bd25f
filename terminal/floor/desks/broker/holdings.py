"""What a member holds in its own account from trades on this floor."""

from collections.abc import Iterable

from terminal.floor.ledgers.broker.positions import Positions, own_holder
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.crowd.transfers import TransferLeg
from terminal.model.series import Series
from terminal.rules.crowd.transfers import unheld


def own_positions(state: FloorState, who: str) -> dict[Series, int]:
    """Negative for a short. Its customers' positions are not its own."""
    holder, ledger = own_holder(state, who), state[Positions]
    return {series: net for root in state.classes for series, net in ledger.holding(holder, root).net.items()}


def closing_legs(state: FloorState, who: str) -> list[TransferLeg]:
    """What would transfer each of its positions whole, the largest first."""
    held = own_positions(state, who).items()
    legs = (TransferLeg(series, "sell" if net > 0 else "buy", abs(net)) for series, net in held)
    return sorted(legs, key=lambda leg: -leg.qty)


def unheld_legs(state: FloorState, who: str, legs: Iterable[TransferLeg]) -> list[Why]:
    held = own_positions(state, who)
    return [why for leg in legs if (why := unheld(state.rules, who, leg, held.get(leg.series, 0)))]
