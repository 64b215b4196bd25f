"""Acknowledging alerts, and notes on them."""

from itertools import takewhile

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.oversight.alerts import AlertRecord, Alerts
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.market import QuoteSpoken
from terminal.model.oversight.alerts import Acknowledge, AlertAcknowledged, AlertNoted, NoteAlert
from terminal.rules.crowd.consent import raised_by


def known_alert(state: FloorState, id: str) -> AlertRecord:
    if id not in state[Alerts].by_id:
        raise state.rules.refusal("floor.state", f"There is no alert {id[:64]}", "alert")
    return state[Alerts].by_id[id]


def note_keyed_quote(floor: Floor, spoken: QuoteSpoken, by: str, fate: str) -> None:
    """The alerts that a keyed quote raised against its maker say what became of that quote."""
    since = takewhile(lambda each: each.raised.at >= spoken.at, reversed(floor.state[Alerts].by_id.values()))
    for alert in [each.raised for each in since if not any(note.by == by for note in each.notes)]:
        if raised_by(alert, spoken):
            note = f"{spoken.keyed_by} keyed this quote for {spoken.who}. {fate}"
            floor.emit(AlertNoted(alert=alert.id, by=by, note=note))


@handles(Acknowledge, "official", live=True)
def acknowledge(floor: Floor, command: Acknowledge) -> None:
    if done := known_alert(floor.state, command.alert).acknowledged:
        raise floor.rules.refusal("floor.state", f"{done.by} has already acknowledged {command.alert}", "alert")
    if note := checks.text(floor.state, command.note, "note", required=False):
        floor.emit(AlertNoted(alert=command.alert, by=command.by, note=note))
    floor.emit(AlertAcknowledged(alert=command.alert, by=command.by))


@handles(NoteAlert, "official", live=True)
def add_note(floor: Floor, command: NoteAlert) -> None:
    known_alert(floor.state, command.alert)
    floor.emit(AlertNoted(alert=command.alert, by=command.by, note=checks.text(floor.state, command.note, "note")))
