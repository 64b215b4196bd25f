"""Granting and ending width reliefs and waivers, Rule 6.37(b)."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.classes import OptionClass
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model.book.reliefs import EndRelief, Relief, ReliefEnded, ReliefGranted, ReliefKind
from terminal.model.clock import MINUTE
from terminal.model.day.business_day import DayClosed
from terminal.model.market import UnderlyingMoved
from terminal.model.price import price_text
from terminal.rules.book.widths import double_width_ground, underlying_is_wide

SIGNERS: dict[ReliefKind, str] = {
    "double_width": "widths.double_officials",
    "half_underlying": "widths.waiver_officials",
    "continuity": "widths.waiver_officials",
    "other_width": "widths.other",
}


def _ground(state: FloorState, option_class: OptionClass, command: Relief) -> str:
    """What in the market allows this relief. The other kinds rest on the official's own reason."""
    rules, stock = state.rules, option_class.underlying
    if (command.kind == "other_width") != (command.width is not None and command.width > 0):
        raise rules.refusal("widths.other", "A width above zero goes with this relief, and with no other", "width")
    if command.kind == "double_width":
        if ground := double_width_ground(stock):
            return ground
        text = "Double width needs the underlying to trade outside its quote, or to be inverted"
        raise rules.refusal("widths.double", text, "kind")
    if command.kind == "half_underlying":
        if stock and underlying_is_wide(rules, stock):
            return f"the underlying is {price_text(stock.ask - stock.bid)} wide"
        text = f"The underlying must be more than {price_text(rules.price('widths.half_underlying'))} wide"
        raise rules.refusal("widths.half_underlying", text, "kind")
    return ""


@handles(Relief, "official", code="widths.waiver_officials", live=True)
def grant(floor: Floor, command: Relief) -> None:
    state = floor.state
    option_class = checks.class_in_session(state, command.root)
    officials = checks.officials(state, SIGNERS[command.kind], command.by, command.second)
    if command.series and checks.book(state, command.series).terms.root != command.root:
        raise floor.rules.refusal("floor.input", f"{command.series} is not in {command.root}", "series")
    if command.minutes is not None and command.minutes < 1:
        raise floor.rules.refusal("floor.input", "A relief lasts at least one minute", "minutes")
    ground = _ground(state, option_class, command)
    reason = "; ".join(filter(None, (checks.text(state, command.reason, required=not ground), ground)))
    id = state.next_id("R", ReliefGranted)
    for older in list(option_class.reliefs.values()):
        if (older.kind, older.series) == (command.kind, command.series):
            _end(floor, older, f"replaced by {id}")
    until = min(floor.now + command.minutes * MINUTE, state.today_at("day.close")) if command.minutes else None
    terms = {name: getattr(command, name) for name in ("root", "kind", "series", "width")}
    floor.emit(ReliefGranted(id=id, officials=officials, reason=reason, until=until, **terms))
    if until:
        floor.start_timer("relief", id, until)


def _in_force(state: FloorState) -> dict[str, ReliefGranted]:
    return {id: relief for each in state.classes.values() for id, relief in each.reliefs.items()}


def _end(floor: Floor, relief: ReliefGranted, reason: str) -> None:
    floor.emit(ReliefEnded(id=relief.id, root=relief.root, reason=reason))
    floor.stop_timer("relief", relief.id)


@handles(EndRelief, "official", live=True)
def withdraw(floor: Floor, command: EndRelief) -> None:
    relief = _in_force(floor.state).get(command.id)
    if relief is None:
        raise floor.rules.refusal("floor.state", f"No relief {command.id[:64]} is in force", "id")
    _end(floor, relief, f"withdrawn by {command.by}")


@fires("relief")
def run_out(floor: Floor, id: str) -> None:
    _end(floor, _in_force(floor.state)[id], "its time ran out")


def end_double_width(floor: Floor, moves: list[UnderlyingMoved]) -> None:
    for move in moves:
        for relief in list(floor.state.classes[move.root].reliefs.values()):
            if relief.kind == "double_width" and not double_width_ground(move.underlying):
                _end(floor, relief, "the underlying's market is orderly again")


def end_at_the_close(floor: Floor, _: list[DayClosed]) -> None:
    for relief in _in_force(floor.state).values():
        _end(floor, relief, "trading closed")
