"""On a live floor, what went to the venue is for the members whose order or quote it was."""

from terminal.floor.ledgers.venue import VenueLedger
from terminal.model.live import Answered, ExecutionNoted, Instructed, VenueOrderStated
from terminal.network.disclosure.secrets import Secrets, Told


def _key(secrets: Secrets, ref: str) -> str:
    return f"venue {secrets.state[VenueLedger].first_ref(ref)}"


def instructed(secrets: Secrets, event: Instructed) -> Told:
    members = {event.party.member, *secrets.knowers(event.party.order)} if event.party else {event.by}
    changes = event.kind != "order" and event.of in secrets.state[VenueLedger].orders
    return secrets.file(_key(secrets, event.of if changes else event.ref), event, *members)


def answered(secrets: Secrets, event: Answered | VenueOrderStated | ExecutionNoted) -> Told:
    return secrets.file(_key(secrets, event.ref), event)
