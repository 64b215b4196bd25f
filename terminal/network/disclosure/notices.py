"""Refusals and alerts are for the member concerned, without anyone else's orders or names."""

from msgspec.structs import replace

from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.model.base import Rejected
from terminal.model.day.business_day import FloorOpened
from terminal.model.oversight.alerts import AlertAcknowledged
from terminal.network.disclosure.entitlements import Disclosure, Entitlements


def opened(_: Entitlements, event: FloorOpened) -> Disclosure:
    """The seed would foretell the simulated market."""
    return Disclosure(others=[replace(event, seed=0)])


def refusal_as_told(entitlements: Entitlements, event: Rejected) -> Rejected:
    member = entitlements.state.members.get(event.by)
    return (
        event
        if member and member.role == "official"
        else replace(event, reason=entitlements.scrub(event.by, event.reason))
    )


def rejected(entitlements: Entitlements, event: Rejected) -> Disclosure:
    return Disclosure({event.by: [refusal_as_told(entitlements, event)]})


def acknowledged(entitlements: Entitlements, event: AlertAcknowledged) -> Disclosure:
    return entitlements.tell([entitlements.state[Alerts].by_id[event.alert].raised.who], event)
