"""A terminal's own copy of the floor, with the views added."""

from terminal.floor.state import FloorState


class FloorReplica(FloorState):
    """Built only from durable events. `day[SomeView]` gives any Projection defined in this package."""

    packages = (*FloorState.packages, "terminal.views")

    def free_id(self, member: str, letter: str) -> str:
        """An id for a member's next order or request, such as FB1-Q3."""
        number = 1
        while f"{member}-{letter}{number}" in self.used_ids:
            number += 1
        return f"{member}-{letter}{number}"
