"""On a live floor, what went to the venue is for the members whose order or quote it was."""

from terminal.floor.ledgers.venue import VenueLedger
from terminal.model.venue import Answered, ExecutionEchoed, ExecutionNoted, Instructed, VenueOrderStated
from terminal.network.disclosure.entitlements import Disclosure, Entitlements


def _key(entitlements: Entitlements, ref: str) -> str:
    return f"venue {entitlements.state[VenueLedger].first_ref(ref)}"


def instructed(entitlements: Entitlements, event: Instructed) -> Disclosure:
    members = {event.party.member, *entitlements.entitled(event.party.order)} if event.party else {event.by}
    changes = event.kind != "order" and event.of in entitlements.state[VenueLedger].orders
    return entitlements.file(_key(entitlements, event.of if changes else event.ref), event, *members)


def answered(
    entitlements: Entitlements, event: Answered | VenueOrderStated | ExecutionNoted | ExecutionEchoed
) -> Disclosure:
    return entitlements.file(_key(entitlements, event.ref), event)
