"""The LMM's switch for NBBO Step-Up, and an official's approval of it: Rule 6.76(b)(5)."""

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.engine import Floor
from terminal.floor.registry import handles
from terminal.model.book.step_up import StepUp, StepUpSet, StepUpSwitch, StepUpSwitched


@handles(StepUp, "official", code="execution.step_up_officials", live=not_live.VENUE_STEP_UP)
def approve(floor: Floor, command: StepUp) -> None:
    checks.option_class(floor.state, command.root)
    officials = checks.officials(floor.state, "execution.step_up_officials", command.by, command.second)
    checks.size(floor.state, command.qty, least=0)
    floor.emit(StepUpSet(root=command.root, officials=officials, qty=command.qty, awaits_lmm=command.awaits_lmm))


@handles(StepUpSwitch, "maker", code="execution.step_up_switch", live=not_live.VENUE_STEP_UP)
def switch(floor: Floor, command: StepUpSwitch) -> None:
    checks.own_lmm(floor.state, command.root, command.by, "execution.step_up_switch")
    checks.size(floor.state, command.qty, least=0)
    floor.emit(StepUpSwitched(root=command.root, by=command.by, qty=command.qty))
