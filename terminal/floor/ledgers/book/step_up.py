"""Where NBBO Step-Up stands in each class."""

from msgspec import Struct

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.book.step_up import StepUpSet, StepUpSwitched


class StepUpTerms(Struct):
    approved: int = 0
    recorded: int = 0  # the size that an official recorded for the LMM
    switched: int | None = None  # the size on the LMM's own switch, once it has used it
    asked: bool = False  # it has switched on more than is approved, and no official has answered since

    @property
    def wanted(self) -> int:
        return self.recorded if self.switched is None else self.switched

    @property
    def size(self) -> int:
        """The largest balance that the LMM fills now."""
        return min(self.wanted, self.approved)


class StepUps(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_root: dict[str, StepUpTerms] = {}

    def of(self, root: str) -> StepUpTerms:
        return self.by_root.get(root) or StepUpTerms()

    @on(StepUpSet)
    def _approved(self, event: StepUpSet) -> None:
        terms = self.by_root.setdefault(event.root, StepUpTerms())
        terms.approved = event.qty
        terms.asked = False
        terms.recorded = min(terms.recorded, event.qty) if event.awaits_lmm else event.qty

    @on(StepUpSwitched)
    def _switched(self, event: StepUpSwitched) -> None:
        terms = self.by_root.setdefault(event.root, StepUpTerms())
        terms.switched = event.qty
        terms.asked = event.qty > terms.approved
