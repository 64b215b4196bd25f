"""Conditions outside that bear on a halt: the guidelines of Rule 6.65(c), and an index's components under 5.20(c)."""

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.desks import not_live
from terminal.floor.desks.day.business_day import expiring
from terminal.floor.engine import Floor
from terminal.floor.ledgers.day.halts import ConditionRecord, Halts
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model.clock import span_text
from terminal.model.day.business_day import DayClosed, SeriesListed
from terminal.model.day.halts import (
    GROUND_TITLES,
    Components,
    ComponentsReported,
    Concur,
    Concurred,
    Condition,
    ConditionBegan,
    ConditionEnded,
    Ground,
    Halted,
)
from terminal.model.series import terms


def _named(state: FloorState, root: str) -> list[str]:
    return [checks.option_class(state, root).root] if root else list(state.classes)


def _halt(floor: Floor, roots: list[str], ground: Ground, reason: str) -> None:
    for root in roots:
        if not floor.state.classes[root].halt and not floor.state.closed:
            floor.emit(Halted(root=root, officials=(), reason=reason, ground=ground))


@handles(Condition, "feed", "official", live=not_live.VENUE_HALTS)
def condition(floor: Floor, command: Condition) -> None:
    state, ground, title = floor.state, command.ground, GROUND_TITLES[command.ground]
    note = checks.text(state, command.note, "note", required=False)
    roots = [each for each in _named(state, command.root) if bool(state[Halts].condition(each, ground)) == command.over]
    if not roots:
        raise floor.rules.refusal("floor.state", f"{title}: {'not' if command.over else 'already'} on record", "ground")
    if command.over:
        floor.emit(ConditionEnded(classes=tuple(roots), ground=ground, by=command.by, note=note))
        _stop_clocks(floor)
        if halted := [each for each in roots if state.classes[each].halt]:
            text = f"{title}: it is over, and {', '.join(halted)} may be resumed"
            floor.alert(floor.rules.why(f"ground.{ground}", text), root=halted[0], urgency="notice")
        return
    began = ConditionBegan(classes=tuple(roots), ground=ground, by=command.by, note=note, everywhere=not command.root)
    floor.emit(began)
    stocks = [each for each in roots if not state.classes[each].listing.index]
    text = f"{began.audit_text()}. {floor.rules[f'ground.{ground}'].says}"
    if any(expiring(state, each) for each in stocks) and state.date.weekday() == 4:
        text += f" {floor.rules.why('halts.expiration', 'It is expiration Friday: prefer to keep trading')}"
    floor.alert(floor.rules.why(f"ground.{ground}", text), root=roots[0], urgency="urgent")
    if ground == "floor_wide":
        _halt(floor, stocks, ground, note or title)
    elif ground == "dissemination" and not state.closed:
        start = max(floor.now, state.today_at("day.open"))  # nothing trades unseen before the bell
        for root in roots:
            floor.start_timer("without_data", root, start + floor.rules.span("halts.without_data"))


def cover_new_classes(floor: Floor, events: list[SeriesListed]) -> None:
    """What holds for every class holds for one that is listed while it lasts."""
    state, listed = floor.state, {series for event in events for series in event.series}
    roots = dict.fromkeys(terms(series).root for event in events for series in event.series)
    new = [root for root in roots if all(book.series in listed for book in state.classes[root].books)]
    standing: dict[Ground, ConditionRecord] = {}
    for conditions in state[Halts].conditions.values():
        standing = {ground: each for ground, each in conditions.items() if each.began.everywhere} | standing
    halt_reason = _floor_wide_halt(state, new, standing.get("floor_wide"))
    for root in new:
        for ground, record in standing.items():
            if not state[Halts].condition(root, ground):
                _extend(floor, root, record)
        if halt_reason and not state.classes[root].listing.index and not state.classes[root].halt:
            floor.emit(Halted(root=root, officials=(), reason=halt_reason, ground="floor_wide"))


def _floor_wide_halt(state: FloorState, new: list[str], condition: ConditionRecord | None) -> str:
    """Its reason, until officials have resumed the classes that it stopped. The halt may outlast the day's news."""
    stocks = [each for root, each in state.classes.items() if root not in new and not each.listing.index]
    for halt in (each.halt for each in stocks if each.halt):
        if halt.ground == "floor_wide" and not halt.officials:
            return halt.reason
    if condition and all(each.halt for each in stocks):
        return condition.began.note or GROUND_TITLES["floor_wide"]
    return ""


def _extend(floor: Floor, root: str, record: ConditionRecord) -> None:
    state, began = floor.state, record.began
    floor.emit(replace(began, classes=(root,)))
    if record.concurred:
        floor.emit(replace(record.concurred, classes=(root,)))
    elif began.ground == "dissemination" and not state.closed:
        due = max(began.at, state.today_at("day.open")) + floor.rules.span("halts.without_data")
        floor.start_timer("without_data", root, max(due, floor.now))


def _stop_clocks(floor: Floor) -> None:
    for root in floor.state.classes:
        failure = floor.state[Halts].condition(root, "dissemination")
        if failure is None or failure.concurred or floor.state.closed:
            floor.stop_timer("without_data", root)


def stop_clocks(floor: Floor, _: list[DayClosed] | list[Concurred]) -> None:
    _stop_clocks(floor)


@handles(Concur, "official", code="halts.officials", live=True)
def concur(floor: Floor, command: Concur) -> None:
    state = floor.state
    failures = {each: state[Halts].condition(each, "dissemination") for each in _named(state, command.root)}
    roots = tuple(root for root, failure in failures.items() if failure and not failure.concurred)
    if not roots:
        raise floor.rules.refusal(
            "halts.without_data", "No failure of dissemination is waiting for an officer", "class"
        )
    officials = checks.officials(state, "halts.officials", command.by, command.second)
    floor.emit(Concurred(classes=roots, officials=officials, officer=checks.text(state, command.officer, "officer")))


@fires("without_data")
def out_of_time(floor: Floor, root: str) -> None:
    state = floor.state
    together = [each for each in state.classes if each == root or state.timers.due("without_data", each) == floor.now]
    if roots := [each for each in together if not state.classes[each].halt]:
        span = span_text(floor.rules.span("halts.without_data"))
        reason = f"Dissemination has been down for {span}, and no Exchange officer has concurred in trading on"
        _halt(floor, roots, "dissemination", reason)
        text = f"Halted {', '.join(roots)}. {reason}"
        floor.alert(floor.rules.why("halts.without_data", text), root=roots[0], urgency="urgent")


def index_limit(state: FloorState, root: str) -> str:
    """The clause that says how much of this index may be halted."""
    return f"halts.{state.classes[root].listing.index}_index"


@handles(Components, "feed", "official", live=not_live.VENUE_HALTS)
def components(floor: Floor, command: Components) -> None:
    state, root, percent = floor.state, command.root, command.percent
    if not checks.option_class(state, root).listing.index:
        raise floor.rules.refusal("ground.index", f"{root} is not an index", "class")
    if not (percent.is_finite() and 0 <= percent <= 100 and percent == round(percent, 4)):
        raise floor.rules.refusal("floor.input", "Give a percentage from 0 to 100, to four places at most", "percent")
    before = state[Halts].components.get(root)
    was, limit = before.percent if before else 0, floor.rules.number(index_limit(state, root))
    floor.emit(ComponentsReported(root=root, percent=round(percent, 4), by=command.by))
    share, halt = state[Halts].components[root].share, state.classes[root].halt
    # An official who resumed under 5.20(d) is overruled only when it gets worse.
    if percent > max(limit, was) and not halt and not state.closed:
        reason = f"{share} of the index's value is halted, more than {limit}%"
        _halt(floor, [root], "index", reason)
        floor.alert(floor.rules.why(index_limit(state, root), f"Halted {root}: {reason}"), root=root, urgency="urgent")
    elif percent <= limit < was and halt:
        text = f"Only {share} of {root}'s value is still halted, so it may be resumed"
        floor.alert(floor.rules.why("halts.index_reopening", text), root=root, urgency="notice")
