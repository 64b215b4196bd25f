"""Refusals and alerts are for the member concerned, without anyone else's orders or names."""

from msgspec.structs import replace

from terminal.floor.ledgers.alerts import Alerts
from terminal.model.alerts import AlertAcknowledged
from terminal.model.base import Rejected
from terminal.model.day import FloorOpened
from terminal.network.disclosure.secrets import Secrets, Told


def opened(_: Secrets, event: FloorOpened) -> Told:
    """The seed would foretell the simulated market."""
    return Told(others=[replace(event, seed=0)])


def refusal_as_told(secrets: Secrets, event: Rejected) -> Rejected:
    member = secrets.state.members.get(event.by)
    return (
        event if member and member.role == "official" else replace(event, reason=secrets.scrub(event.by, event.reason))
    )


def rejected(secrets: Secrets, event: Rejected) -> Told:
    return Told({event.by: [refusal_as_told(secrets, event)]})


def acknowledged(secrets: Secrets, event: AlertAcknowledged) -> Told:
    return secrets.tell([secrets.state[Alerts].by_id[event.alert].raised.who], event)
