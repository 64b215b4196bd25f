"""Issuing, signing and closing floor citations and summary sanctions."""

import re
from itertools import takewhile

from msgspec.structs import replace

from terminal.floor import checks
from terminal.floor.desks.oversight.alerts import known_alert
from terminal.floor.desks.oversight.cases import close, known_case
from terminal.floor.engine import Floor
from terminal.floor.ledgers.oversight.alerts import AlertRecord, Alerts
from terminal.floor.ledgers.oversight.cases import Case, Cases
from terminal.floor.ledgers.oversight.citations import Citation, Citations
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.base import Refusal
from terminal.model.oversight.alerts import AlertAcknowledged, AlertNoted
from terminal.model.oversight.citations import (
    CitationClosed,
    CitationSigned,
    Cite,
    Cited,
    CitedEvidence,
    CloseCitation,
    Penalty,
    Sanction,
    SignCitation,
    Violation,
)
from terminal.rules.oversight import citations


def _same_rule(one: str, other: str) -> bool:
    first, second = (re.sub(r"^rule|\s", "", each.casefold()) for each in (one, other))
    return first == second


def penalty_for(state: FloorState, who: str, violation: Violation, rule: str, of: Citation | None = None) -> Penalty:
    """For a new citation today, or again for the citation `of`. One still in review counts as a violation."""
    earlier = (
        each.date
        for each in takewhile(lambda each: each is not of, state[Citations].by_id.values())
        if each.stands
        and (each.event.who, each.event.violation) == (who, violation)
        and (violation != "other" or _same_rule(each.event.rule, rule))
    )
    count = citations.repeats(state.rules, earlier, of.date if of else state.date) + 1
    return citations.penalty(state.rules, violation, count)


def evidence_of(alerts: list[AlertRecord], chief: AlertRecord) -> CitedEvidence:
    raised = [each.raised for each in alerts]
    return CitedEvidence(
        alerts=tuple(each.id for each in raised),
        series=tuple(dict.fromkeys(each.series for each in raised if each.series)),
        trades=tuple(dict.fromkeys(each.trade for each in raised if each.trade)),
        first=raised[0].at,
        last=raised[-1].at,
        market=chief.market,
        market_of=chief.raised.series,
    )


def alerts_against(case: Case, who: str) -> list[AlertRecord]:
    """Under a declared condition a case holds many members' alerts, and a citation takes only its own member's."""
    return [each for each in case.alerts if each.raised.who == who] or case.alerts


def _drafted(state: FloorState, command: Cite) -> Cited:
    rules, violation = state.rules, command.violation
    case = known_case(state, command.case) if command.case else None
    record = known_alert(state, command.alert) if command.alert else None
    if case and record and state[Cases].by_alert[command.alert] is not case:
        raise rules.refusal("floor.input", f"{command.alert} is not in {case.id}", "alert")
    if case and not record:
        record = alerts_against(case, command.who)[-1]
    alert = record.raised if record else None
    who = command.who or (alert.who if alert else "")
    if not who:
        raise rules.refusal("floor.input", "Name the member to cite", "who")
    member = checks.member(state, who, "who", "broker", "maker", "firm")
    code = f"violations.{violation}"
    if violation not in citations.violations(rules):
        raise rules.refusal(code, "This item is reserved in this rulebook", "violation")
    if violation == "call" and member.role != "maker":
        raise rules.refusal(code, f"Only a Market Maker answers calls, and {who} is not one", "violation")
    rule = rules[code].rule
    if violation == "other":
        rule = checks.text(state, command.rule.strip() or (alert.rule if alert else ""), "rule")
    facts = checks.text(state, command.facts.strip() or (alert.reason if alert else ""), "facts")
    for each in state[Citations].from_alert(alert.id) if alert else ():
        if each.event.who == who:
            raise rules.refusal("floor.state", f"{who} has {each.event.id} for {each.event.alert} already", "alert")
    return Cited(
        id=state.next_id("FC", Cited),
        officials=(command.by,),
        who=who,
        violation=violation,
        rule=rule,
        facts=facts,
        penalty=penalty_for(state, who, violation, rule),
        alert=alert.id if alert else "",
        case=command.case,
        evidence=evidence_of(alerts_against(case, who) if case else [record], record) if record else None,
    ).saying(alert.marked if alert and facts == alert.reason else facts)


def _issue(floor: Floor, cited: Cited) -> None:
    floor.emit(cited)
    by = cited.officials[0]
    if cited.case:
        case = floor.state[Cases].by_id[cited.case]
        if not case.closed and not case.matter.declared:  # a declaration's case is about others too
            close(floor, case, by, "cited", f"{cited.id} to {cited.who}")
    elif cited.alert:
        floor.emit(AlertNoted(alert=cited.alert, by=by, note=f"Issued {cited.id} to {cited.who}"))
        if cited.alert in floor.state[Alerts].open:
            floor.emit(AlertAcknowledged(alert=cited.alert, by=by))


@handles(Cite, "official", code="citations.issue", live=True)
def cite(floor: Floor, command: Cite) -> None:
    _issue(floor, _drafted(floor.state, command))


@handles(Sanction, "official", code="sanctions.officials", live=True)
def sanction(floor: Floor, command: Sanction) -> None:
    cited, refusal = _drafted(floor.state, command), floor.rules.refusal
    officials = checks.officials(floor.state, "sanctions.officials", command.by, command.second)
    if command.referred and command.violation != "time_stamp":
        text = "Found by the regulatory staff, only a missing time stamp can be sanctioned summarily: cite it instead"
        raise refusal("sanctions.referred", text, "referred")
    if cited.penalty.proceeding:
        raise Refusal(cited.penalty.why, "violation")
    fine = cited.penalty.fine if command.fine is None else command.fine
    if fine is None:
        raise refusal("sanctions.fine", "The notice gives no fine for this, so set one", "fine")
    if fine <= 0:
        raise refusal("floor.input", "A fine must be above zero", "fine")
    _issue(floor, replace(cited, officials=officials, imposed=fine, referred=command.referred))


def _known(state: FloorState, id: str) -> Citation:
    if id not in state[Citations].by_id:
        raise state.rules.refusal("floor.state", f"There is no citation {id[:64]}", "id")
    return state[Citations].by_id[id]


@handles(SignCitation, "broker", "maker", "firm", live=True)
def sign(floor: Floor, command: SignCitation) -> None:
    citation = _known(floor.state, command.id)
    if citation.event.who != command.by:
        raise floor.rules.refusal("citations.sign", f"{command.id} was not issued to {command.by}", "id")
    if citation.signed:
        raise floor.rules.refusal("floor.state", f"{command.id} is signed already", "id")
    statement = checks.text(floor.state, command.statement, "statement", required=False)
    floor.emit(CitationSigned(id=command.id, by=command.by, statement=statement))


@handles(CloseCitation, "official", live=True)
def close_citation(floor: Floor, command: CloseCitation) -> None:
    state, citation = floor.state, _known(floor.state, command.id)
    event = citation.event
    if citation.closed:
        raise floor.rules.refusal("floor.state", f"{event.id} was {citation.status} already", "id")
    if event.summary and command.outcome != "withdrawn":
        raise floor.rules.refusal("citations.issue", "A summary sanction does not go to the committee", "outcome")
    upheld = command.outcome == "upheld"
    note = checks.text(state, command.note, "note", required=not upheld)
    penalty = penalty_for(state, event.who, event.violation, event.rule, citation) if upheld else None
    floor.emit(CitationClosed(id=event.id, by=command.by, outcome=command.outcome, note=note, penalty=penalty))
