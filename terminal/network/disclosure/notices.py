"""Refusals and alerts are for the member concerned, without anyone else's orders or names."""

from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.model.base import Rejected
from terminal.model.oversight.alerts import AlertAcknowledged
from terminal.network.disclosure.entitlements import Disclosure, Entitlements


def worded_refusal(entitlements: Entitlements, event: Rejected) -> Rejected:
    member = entitlements.state.members.get(event.by)
    return event if member and member.role == "official" else entitlements.worded(event.by, event)


def rejected(entitlements: Entitlements, event: Rejected) -> Disclosure:
    return Disclosure({event.by: [worded_refusal(entitlements, event)]})


def acknowledged(entitlements: Entitlements, event: AlertAcknowledged) -> Disclosure:
    return entitlements.tell([entitlements.state[Alerts].by_id[event.alert].raised.who], event)
