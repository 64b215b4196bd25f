"""Calls for makers to come to the post or to quote, and the record of how each responded."""

from terminal.floor import checks
from terminal.floor.desks.day.presence import set_presence
from terminal.floor.engine import Floor
from terminal.floor.ledgers.crowd.summons import Summons, Summonses
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.registry import fires, handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.base import Event
from terminal.model.clock import span_text
from terminal.model.crowd.calls import Duty
from terminal.model.crowd.summons import (
    DEMANDS,
    AnswerCall,
    CallMakers,
    Demand,
    MakerArrived,
    MakerJudged,
    MakerResponded,
    MakersCalled,
    MakersReleased,
    ReleaseMakers,
    Result,
)
from terminal.model.day.presence import MemberLeft, PresenceChanged, SetPresence
from terminal.model.market import Quoted, QuoteSpoken, TwoSided
from terminal.model.price import Price
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.rules.crowd import summons as rule


def reachable(state: FloorState, kind: Demand, root: str, *, named: bool) -> dict[str, Duty]:
    """Who a call reaches: unasked, or if the official names them."""
    traded = state[Summonses].through_broker
    duties = (
        rule.duty(state.rules, kind, member, root, through_broker=(name, root) in traded, named=named)
        for name, member in state.members.items()
        if member.role == "maker" and not state[Lessons].is_absent(name)
    )
    return {duty.who: duty for duty in duties if duty}


def _duties(state: FloorState, command: CallMakers, root: str, series: tuple[Series, ...]) -> tuple[Duty, ...]:
    found, post = reachable(state, command.kind, root, named=bool(command.who)), command.kind == "post"
    code = "summons.post" if post else "summons.remote"
    for who in command.who:
        member = checks.member(state, who, "who", "maker")
        if who not in found:
            cause = (
                "is at the post: call for a market instead" if member.at_post(root) else "owes no answer to this call"
            )
            raise state.rules.refusal(code, f"{who} {cause}", "who")
    if not found:
        text = (
            f"Every {root} maker is at the post: call for a market instead" if post else f"{root} has no remote maker"
        )
        raise state.rules.refusal(code, text, "who")
    # One silence must not count as two failures.
    running = [
        each
        for each in state[Summonses].open.values()
        if each.event.kind == command.kind and {*each.event.series} & {*series}
    ]
    fresh = [who for who in dict.fromkeys(command.who or found) if not any(each.binds(who) for each in running)]
    if not fresh:
        raise state.rules.refusal("floor.state", f"They are under the call {running[0].event.id} already", "who")
    return tuple(found[who] for who in fresh)


def _finding(state: FloorState, command: CallMakers, series: tuple[Series, ...]) -> str:
    """The official's words, with what the floor can see for itself."""
    reason = checks.text(state, command.reason, required=False)
    faults = ((each, rule.disorder(state.rules, state.books[each].ours())) for each in series)
    seen = next((f"In {terms(each).compact}, {fault}" for each, fault in faults if fault), "")
    if not (reason or seen):
        crowd = len(state.at_post(terms(command.series).root, "maker"))
        text = f"The market looks orderly, with {crowd} at the post. Numbers alone are no ground: say what is lacking"
        raise state.rules.refusal("summons.post" if command.kind == "post" else "summons.remote", text, "reason")
    return ". ".join(filter(None, (reason, seen)))


@handles(CallMakers, "official", code="summons.post", live=True)
def call_makers(floor: Floor, command: CallMakers) -> None:
    state, series = floor.state, tuple(dict.fromkeys((command.series, *command.also)))
    root = checks.accepting(state, command.series).terms.root
    for each in command.also:
        if checks.book(state, each, "also").terms.root != root:
            raise floor.rules.refusal("floor.input", f"{each} is not in {root}: a call is for one class", "also")
    duties, reason = _duties(state, command, root, series), _finding(state, command, series)
    id = state.next_id("MC", MakersCalled)
    due = floor.now + floor.rules.span("summons.post_within" if command.kind == "post" else "summons.quote_within")
    floor.emit(
        MakersCalled(
            id=id, by=command.by, kind=command.kind, root=root, series=series, duties=duties, reason=reason, due=due
        )
    )
    floor.start_timer("summons", id, due)
    for duty in duties if command.kind == "continuous" else ():
        for each in series:
            if (standing := state.books[each].quote_of(duty.who)).ask_size:
                _record(floor, state[Summonses].by_id[id], duty.who, each, standing, standing.ask)


def _open_call(state: FloorState, id: str, who: str) -> Summons:
    summons = state[Summonses].open.get(id)
    if summons is None:
        raise state.rules.refusal("floor.state", f"There is no open call {id[:64]}", "id")
    if who and not summons.binds(who):
        raise state.rules.refusal("floor.state", f"{who[:40]} owes nothing on {id}", "who")
    return summons


@handles(AnswerCall, "maker", "official", live=True)
def answer_call(floor: Floor, command: AnswerCall) -> None:
    state, who = floor.state, command.who or command.by
    if who != command.by and state.members[command.by].role != "official":
        raise floor.rules.refusal("floor.role", "Only an official records another maker's arrival", "who")
    summons = _open_call(state, command.id, who)
    if summons.event.kind != "post":
        raise floor.rules.refusal("summons.remote", "A remote maker answers by quoting", "id")
    if state.members[who].at_post(summons.event.root):
        raise floor.rules.refusal("floor.state", f"{who} is at the post, and now owes its market", "id")
    if not state.members[who].present:
        set_presence(floor, SetPresence(by=command.by, who=who, present=True))
    floor.emit(MakerArrived(id=command.id, who=who))


def note_arrivals(floor: Floor, events: list[PresenceChanged] | list[MakerArrived]) -> None:
    for event in events:
        for id, summons in floor.state[Summonses].open.items():
            here = summons.binds(event.who) and floor.state.members[event.who].at_post(summons.event.root)
            if here and summons.responses[event.who].arrived is None:
                floor.emit(MakerArrived(id=id, who=event.who))


def _judge(floor: Floor, summons: Summons, who: str, result: Result, note: str = "") -> None:
    called = summons.event
    floor.emit(MakerJudged(id=called.id, who=who, result=result, note=note))
    floor.stop_timer("summons_gap", f"{called.id} {who}")
    if result in ("failed", "lapsed"):
        why = summons.responses[who].duty.why
        text = f"{why.marked}, and was called {DEMANDS[called.kind]} ({called.id}): {note}"
        floor.alert(why.saying(text), who=who, series=called.series[0])
    if all(response.judged for response in summons.responses.values()):
        floor.stop_timer("summons", called.id)
    if not any(map(summons.binds, summons.responses)):
        floor.emit(MakersReleased(id=called.id))


def _record(floor: Floor, summons: Summons, who: str, series: Series, quote: TwoSided, limit: Price) -> None:
    response = summons.responses[who]
    if response.judged is None and series in response.owed(summons.event):
        fault = rule.shortfall(floor.rules, quote, limit, response.duty.qty)
        floor.emit(MakerResponded(id=summons.event.id, who=who, series=series, quote=quote, shortfall=fault))
        if not response.owed(summons.event):
            _judge(floor, summons, who, "met")


def gaps(state: FloorState, summons: Summons, who: str) -> list[Series]:
    """Where a maker has no electronic market standing."""
    quotes = ((each, state.books[each].quote_of(who)) for each in summons.event.series)
    size = summons.responses[who].duty.qty
    return [each for each, quote in quotes if rule.shortfall(state.rules, quote, quote.ask, size)]


def _watch_gaps(floor: Floor, summons: Summons) -> None:
    for who, response in summons.responses.items():
        if response.judged and summons.binds(who):
            subject = f"{summons.event.id} {who}"
            if not gaps(floor.state, summons, who):
                floor.stop_timer("summons_gap", subject)
            elif floor.state.timers.due("summons_gap", subject) is None:
                floor.start_timer("summons_gap", subject, floor.now + floor.rules.span("summons.quote_within"))


def _can_answer(state: FloorState, summons: Summons, who: str) -> bool:
    return summons.binds(who) and (summons.event.kind != "post" or state.members[who].at_post(summons.event.root))


def note_answers(floor: Floor, events: list[Quoted] | list[QuoteSpoken] | list[Traded]) -> None:
    for summons in list(floor.state[Summonses].open.values()):
        for event in (each for each in events if each.series in summons.event.series):
            if not isinstance(event, Traded) and _can_answer(floor.state, summons, event.who):
                _record(floor, summons, event.who, event.series, event.quote, event.limit)
            _watch_gaps(floor, summons)


def _failure(summons: Summons, who: str) -> str:
    response = summons.responses[who]
    series, within = response.owed(summons.event)[0], span_text(summons.event.due - summons.event.at)
    if answer := response.quotes.get(series):
        return f"it answered in {terms(series).compact}, but {answer.shortfall}"
    if summons.event.kind == "post" and response.arrived is None:
        return f"it did not come within {within}"
    return f"it made no market in {terms(series).compact} within {within}"


@fires("summons")
def time_is_up(floor: Floor, id: str) -> None:
    summons = floor.state[Summonses].by_id[id]
    for who in [who for who, response in summons.responses.items() if response.judged is None]:
        if floor.state.classes[summons.event.root].halt:
            _judge(floor, summons, who, "excused", "The class was halted")
        else:
            _judge(floor, summons, who, "failed", _failure(summons, who))


@fires("summons_gap")
def gap_too_long(floor: Floor, subject: str) -> None:
    id, who = subject.split(" ", 1)
    summons, allowed = floor.state[Summonses].by_id[id], floor.rules.span("summons.quote_within")
    if floor.state.classes[summons.event.root].halt:
        floor.start_timer("summons_gap", subject, floor.now + allowed)
    elif missing := gaps(floor.state, summons, who):
        _judge(floor, summons, who, "lapsed", f"it left {terms(missing[0]).compact} unquoted for {span_text(allowed)}")


def _release(floor: Floor, summons: Summons, who: str, note: str) -> None:
    """One who kept up its continuous quotes stays on the record as having met the call."""
    for each in [each for each in summons.responses if who in ("", each) and summons.binds(each)]:
        if who or summons.responses[each].judged is None:
            _judge(floor, summons, each, "excused", note)
        floor.stop_timer("summons_gap", f"{summons.event.id} {each}")
    if not who and summons.ended is None:
        floor.emit(MakersReleased(id=summons.event.id))


@handles(ReleaseMakers, "official", live=True)
def release_makers(floor: Floor, command: ReleaseMakers) -> None:
    summons = _open_call(floor.state, command.id, command.who)
    _release(floor, summons, command.who, f"{mention.member(command.by)}: {checks.text(floor.state, command.reason)}")


def end_duties(floor: Floor, events: list[Event]) -> None:
    for event in events:
        who, note = (event.who, "It left the roster") if isinstance(event, MemberLeft) else ("", "Trading closed")
        for summons in list(floor.state[Summonses].open.values()):
            _release(floor, summons, who, note)
