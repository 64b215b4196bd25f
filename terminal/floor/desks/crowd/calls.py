"""Calls for a market, who met the duty to answer, and trades that passed over a spoken quote."""

from terminal.floor import checks, gate
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.deck import IN_THE_CROWD
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.oversight.patterns import Patterns
from terminal.floor.registry import fires, handles
from terminal.model import mention
from terminal.model.base import Event
from terminal.model.crowd.calls import CallAnswered, CallEnded, CallMarket, Duty, MarketCalled
from terminal.model.market import QuoteSpoken
from terminal.model.price import price_text
from terminal.model.trades import Traded
from terminal.rules.crowd import calls


@handles(CallMarket, "broker", "official", live=True)
def call_market(floor: Floor, command: CallMarket) -> None:
    state, rules = floor.state, floor.rules
    book = checks.accepting(state, command.series)
    root = book.terms.root
    makers = [member.name for member in state.at_post(root, "maker")]
    if state.members[command.by].role == "official":
        duties = [calls.duty_to_official(rules, who) for who in makers]
    else:
        exemption = calls.ten_up_exemption(rules, state.classes[root].listing, book.terms, command.account, state.date)
        duties = [
            calls.duty_to_broker(rules, who, exemption, traded_lately=state.trades.dealt_lately(who, root))
            for who in makers
        ]
    if earlier := state[Calls].open_in(command.series):
        _cut_short(floor, earlier.event.id)
    id = state.next_id("CALL", MarketCalled)
    floor.emit(MarketCalled(id=id, by=command.by, series=command.series, duties=tuple(duties)))
    floor.start_timer("call", id, floor.now + rules.span("calls.answer_within"))


def _cut_short(floor: Floor, id: str) -> None:
    floor.stop_timer("call", id)
    floor.emit(CallEnded(id=id, excused=True))


def end_unanswerable_calls(floor: Floor, _: list[Event]) -> None:
    for series, call in floor.state[Calls].latest.items():
        if call.open and floor.state.books[series].phase in ("halted", "closed"):
            _cut_short(floor, call.event.id)


def alert_on_passed_voices(floor: Floor, trades: list[Traded]) -> None:
    """One alert for each series and price. A trade in the crowd is its reporter's to answer for."""
    passed, told = floor.state[Calls].passed, set()
    for trade in trades if passed else ():
        if (voices := passed.get(trade.id)) and (trade.series, trade.price) not in told:
            told.add((trade.series, trade.price))
            named = (
                f"{mention.member(each.who)} {gate.VERBS[side]} {each.qty} at {price_text(each.price)}"
                for side, each in voices
            )
            text = (
                f"{mention.trade(trade.id)} printed at {price_text(trade.price)}, through the crowd: {', '.join(named)}"
            )
            reporter = trade.party(trade.taker or "buy").member if trade.venue in IN_THE_CROWD else ""
            why = floor.rules.why(gate.PRIORITY[voices[0][0]], text)
            floor.alert(
                why, who=reporter, series=trade.series, trade=trade.id, urgency="warning" if reporter else "notice"
            )


def _fault(floor: Floor, call: MarketCalled, duty: Duty, fault: str) -> None:
    why = duty.why.saying(f"{duty.why.marked}; {fault}")
    floor.alert(why, who=duty.who, series=call.series, urgency="notice" if why.code == "calls.minimum" else "warning")


def judge_answers(floor: Floor, spoken: list[QuoteSpoken]) -> None:
    for answer in spoken:
        call = floor.state[Calls].open_in(answer.series)
        duty = next((each for each in call.event.duties if each.who == answer.who), None) if call else None
        if call and duty:
            shortfall = calls.shortfall(duty, answer, worthless=not floor.state.books[answer.series].nbbo().bid_size)
            floor.emit(CallAnswered(id=call.event.id, who=answer.who, shortfall=shortfall))
            if shortfall:
                _fault(floor, call.event, duty, shortfall)


def _alert_on_long_silence(floor: Floor, who: str, call: MarketCalled) -> None:
    """One silence on a one-lot duty only stays on the call's record. A run of them raises an alert."""
    missed = floor.state[Patterns].unanswered[who]
    if missed % max(floor.rules.number("calls.unanswered"), 1) == 0:
        text = f"{mention.member(who)} has answered none of the last {missed} calls for a market at its posts"
        floor.alert(floor.rules.why("calls.unanswered", text), who=who, series=call.series)


@fires("call")
def end_call(floor: Floor, id: str) -> None:
    call = floor.state[Calls].by_id[id]
    floor.emit(CallEnded(id=id, excused=floor.state.books[call.event.series].phase in ("halted", "closed")))
    if not call.excused:
        for duty in call.event.duties:
            if duty.who in call.answers:
                continue
            if duty.why.code == "calls.minimum":
                _alert_on_long_silence(floor, duty.who, call.event)
            else:
                code = "calls.silence" if duty.why.code == "calls.ten_up" else duty.why.code
                why = floor.rules.why(code, f"{duty.why.marked}; it did not answer")
                floor.alert(why, who=duty.who, series=call.event.series)
