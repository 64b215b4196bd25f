"""Finds the drills, and checks one by playing its own moves."""

from pathlib import Path

import resources
from terminal.floor.wiring import EngineState, floor_on
from terminal.formats.text import FormatError
from terminal.model.base import Command
from terminal.session.rebuild import blank
from terminal.training.drill import Deal, Drill, read_drill
from terminal.training.play import Play

SHIPPED = resources.FOLDER / "drills"


def find_drills(data_dir: Path) -> tuple[list[Drill], list[str]]:
    """The drills by level, and why any file was left out. The user's own takes the place of one of the same name."""
    found, faults = {}, []
    for folder in (SHIPPED, data_dir / "drills"):
        for path in sorted(folder.glob("[!.]*.[tT][oO][mM][lL]")):
            try:
                found[path.stem] = read_drill(path)
            except FormatError as error:
                faults.append(str(error))
    return sorted(found.values(), key=lambda drill: (drill.level, drill.topic != "SizeQuote", drill.name)), faults


class DryRun:
    """A drill with no journal and no clock of its own."""

    def __init__(self, deal: Deal, *, exam: bool = False) -> None:
        self.floor, self.play = floor_on(blank(EngineState, deal.opened)), Play(deal, exam=exam)
        self.floor.open()
        self.play.follow(self.floor, ())

    def do(self, command: Command, after: int = 0) -> None:
        key = f"key{len(self.floor.state.keys)}"
        self.play.follow(self.floor, list(self.floor.handle(self.play.own(command), self.floor.now + after, key)))

    def done(self) -> None:
        self.play.follow(self.floor, (), done=True)

    def play_well(self) -> None:
        """The step in hand."""
        step, before = self.play.step, len(self.play.position.decisions)
        for cue in step.move if step else ():
            if len(self.play.position.decisions) == before:
                self.do(cue.command)
        if len(self.play.position.decisions) == before:
            self.done()


def check(drill: Drill, seed: int) -> Deal:
    """The deal, once its own moves have passed it. Raises FormatError."""
    run = DryRun(deal := drill.deal(seed))
    while run.play.step and not run.play.blocked:
        run.play_well()
    if blocked := run.play.blocked:
        cue, refusal = blocked
        cause = f"the floor refuses this: {refusal.reason} ({refusal.rule})"
        raise FormatError(f"{drill.path}, line {cue.line}: with seed {seed} {cause}")
    for step, decision in zip(deal.steps, run.play.position.decisions, strict=True):
        if decision.faults:
            line = step.move[-1].line if step.move else 1
            cause = f"the step's own moves fail it: {decision.faults[0].why}"
            raise FormatError(f"{drill.path}, line {line}: with seed {seed} {cause}")
    return deal
