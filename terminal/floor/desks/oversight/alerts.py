"""Acknowledging alerts, and notes on them."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.oversight.alerts import AlertRecord, Alerts
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.oversight.alerts import Acknowledge, AlertAcknowledged, AlertNoted, NoteAlert


def known_alert(state: FloorState, id: str) -> AlertRecord:
    if id not in state[Alerts].by_id:
        raise state.rules.refusal("floor.state", f"There is no alert {id[:64]}", "alert")
    return state[Alerts].by_id[id]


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
