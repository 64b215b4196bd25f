"""Refusals and alerts are for the member concerned, without anyone else's orders or names."""

from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.model.base import Rejected
from terminal.model.oversight.alerts import AlertAcknowledged, Alerted
from terminal.network.disclosure.entitlements import Disclosure, Entitlements


def worded_refusal(entitlements: Entitlements, event: Rejected) -> Rejected:
    member = entitlements.state.members.get(event.by)
    return event if member and member.role == "official" else entitlements.worded(event.by, event)


def rejected(entitlements: Entitlements, event: Rejected) -> Disclosure:
    return Disclosure({event.by: [worded_refusal(entitlements, event)]})


def _told_of(alert: Alerted) -> list[str]:
    return [] if alert.confidential else [alert.who]


def alerted(entitlements: Entitlements, event: Alerted) -> Disclosure:
    return entitlements.tell(_told_of(event), event)


def acknowledged(entitlements: Entitlements, event: AlertAcknowledged) -> Disclosure:
    return entitlements.tell(_told_of(entitlements.state[Alerts].by_id[event.alert].raised), event)
