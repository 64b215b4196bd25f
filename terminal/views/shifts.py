"""Who a class's shift marks."""

from terminal.floor.state import FloorState


def traders(state: FloorState) -> list[str]:
    """Every broker and maker on the floor. The simulated ones are there to be measured against."""
    return [name for name, member in state.members.items() if member.role in ("broker", "maker")]
