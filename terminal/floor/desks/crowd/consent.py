"""A member confirms or objects to what was reported in its name, and a shout is withdrawn."""

from terminal.floor import checks
from terminal.floor.desks.crowd.spreads import release
from terminal.floor.desks.oversight.alerts import note_keyed_quote
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.consent import Consents, ReportedTerms, shout_subject
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model import mention
from terminal.model.crowd.consent import (
    ConfirmTerms,
    Object,
    SetTerminals,
    ShoutKind,
    ShoutWithdrawn,
    Subject,
    TerminalsChanged,
    TermsConfirmed,
    WithdrawShout,
    subject_of,
)
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.crowd.spreads import SpreadAgreed, SpreadResponded
from terminal.model.market import QuoteSpoken
from terminal.model.oversight.disputes import TradeDisputed
from terminal.model.series import Series
from terminal.model.trades import Traded
from terminal.rules.crowd.consent import Shouted, check_keying

_KINDS: dict[type[Shouted], ShoutKind] = {
    QuoteSpoken: "quote",
    SizeQuoteResponded: "sizequote",
    SpreadResponded: "spread",
}


def standing_shout(state: FloorState, who: str, subject: Subject) -> Shouted | None:
    if subject.series:
        return state[Calls].voice(subject.series, who)
    request = state[SizeQuotes].open.get(subject.id) or state[Spreads].inquiry(subject.id)
    return request.responses.get(who) if request else None


def _undisputed(state: FloorState, who: str, reported: Traded | SpreadAgreed) -> list[TradeRecord]:
    """The member's prints that stand, and that it has not objected to."""
    ids: tuple[str, ...] = (reported.id,)
    if isinstance(reported, SpreadAgreed):
        printed = state[Spreads].by_id[reported.id].traded
        ids = printed.trades if printed else ()
    raised = (each.raised for each in state[Disputes].by_id.values())
    objected = {each.trade for each in raised if (each.who, each.ground) == (who, "consent")}
    trades = (state.trades[id] for id in ids if id not in objected)
    return [each for each in trades if each.stands and who in (each.event.buying.member, each.event.selling.member)]


def awaits_stock(state: FloorState, reported: ReportedTerms) -> bool:
    """A spread that binds nobody yet."""
    held = state[Spreads].held.get(reported.id) if isinstance(reported, SpreadAgreed) else None
    return held is not None and not held.bound


def in_effect(state: FloorState, who: str, reported: ReportedTerms) -> bool:
    """Whether there is still something to object to."""
    if awaits_stock(state, reported):
        return True
    if isinstance(reported, Traded | SpreadAgreed):
        return bool(_undisputed(state, who, reported))
    return standing_shout(state, who, shout_subject(reported)) == reported


def reporter(reported: ReportedTerms) -> str:
    if isinstance(reported, Traded):
        return reported.party(reported.taker or "buy").member
    return reported.broker if isinstance(reported, SpreadAgreed) else reported.keyed_by


def series_of(state: FloorState, reported: ReportedTerms) -> Series:
    """A spread's is its first leg's."""
    if isinstance(reported, SizeQuoteResponded):
        return state[SizeQuotes].by_id[reported.id].request.series
    if isinstance(reported, SpreadResponded):
        requests = (each.request for each in state[Spreads].inquiries.values())
        return next(each for each in requests if each.id == reported.id).legs[0].series
    return reported.legs[0].series if isinstance(reported, SpreadAgreed) else reported.series


def _reported(state: FloorState, command: Object | ConfirmTerms) -> ReportedTerms:
    subject = subject_of(command)
    reported = state[Consents].unconfirmed(command.by).get(subject)
    if reported is None or not in_effect(state, command.by, reported):
        text = f"Nothing that was reported for you in {str(subject)[:64]!r} is waiting for your word"
        raise state.rules.refusal("consent.objection", text)
    return reported


def withdraw(floor: Floor, shout: Shouted, by: str, reason: str) -> None:
    subject, series = str(shout_subject(shout)), series_of(floor.state, shout)
    floor.emit(
        ShoutWithdrawn(kind=_KINDS[type(shout)], subject=subject, series=series, who=shout.who, by=by, reason=reason)
    )
    if isinstance(shout, QuoteSpoken) and shout.keyed_by:
        note_keyed_quote(floor, shout, by, f"It is withdrawn: {mention.plain(reason)}")


@handles(WithdrawShout, "maker", "broker", "official", live=True)
def withdraw_shout(floor: Floor, command: WithdrawShout) -> None:
    who, subject = command.who or command.by, subject_of(command)
    shout = standing_shout(floor.state, who, subject)
    if shout is None:
        raise floor.rules.refusal("floor.state", f"{who[:40]} has no shout standing in {str(subject)[:64]!r}", "who")
    own = "sizequote.own" if isinstance(shout, SizeQuoteResponded) else "consent.own"
    check_keying(floor.rules, own, shout, command.by)
    if command.by not in (who, shout.keyed_by):
        text = f"{mention.member(shout.keyed_by)} keyed it, so only it or {mention.member(who)} can delete it"
        raise floor.rules.refusal(own, text, "who")
    reason = f"{mention.member(command.by)} {'took it back' if command.by == who else 'deleted what it had keyed'}"
    withdraw(floor, shout, command.by, reason)


@handles(ConfirmTerms, "maker", "broker", live=True)
def confirm(floor: Floor, command: ConfirmTerms) -> None:
    _reported(floor.state, command)
    floor.emit(TermsConfirmed(who=command.by, **subject_of(command)._asdict()))


@handles(Object, "maker", "broker", live=True)
def object_to(floor: Floor, command: Object) -> None:
    """A shout is withdrawn and a held spread is released. A trade stands until an official has ruled on it."""
    state, who = floor.state, command.by
    reported = _reported(state, command)
    by, series, trade = reporter(reported), series_of(state, reported), ""
    words = checks.text(state, command.reason, required=False)
    reason = words or f"{mention.member(who)} did not give the terms that {mention.member(by)} reported"
    if isinstance(reported, SpreadAgreed) and awaits_stock(state, reported):
        release(floor, reported.id, "consent.objection", f"{mention.member(who)} did not agree to it")
        result = f"{mention.case(reported.id)}, which is released: do not trade its stock"
    elif isinstance(reported, Traded | SpreadAgreed):
        trades = [each.event.id for each in _undisputed(state, who, reported)]
        for trade in trades:
            id = state.next_id("D", TradeDisputed)
            floor.emit(TradeDisputed(id=id, trade=trade, who=who, ground="consent", reason=reason))
        result = f"{', '.join(map(mention.trade, trades))}, which an official must now rule on"
    else:
        withdraw(floor, reported, who, f"{mention.member(who)} did not give it")
        where = mention.series(reported.series) if isinstance(reported, QuoteSpoken) else mention.case(reported.id)
        result = f"the shout that {mention.member(by)} keyed in {where}, which is withdrawn"
    said = f". It says: {words}" if words else ""
    why = floor.rules.why("consent.objection", f"{mention.member(who)} objects to {result}{said}")
    floor.alert(why, who=by, series=series, trade=trade, urgency="urgent")


@handles(SetTerminals, "feed", live=True)
def set_terminals(floor: Floor, command: SetTerminals) -> None:
    for who in command.on:
        checks.member(floor.state, who, "on", "maker", "broker")
    floor.emit(TerminalsChanged(on=command.on, off=command.off))
