"""What is said aloud at a post is for everyone. The order behind it, its client and its limit are not."""

from typing import Any

from msgspec.structs import replace

from terminal.floor.ledgers.sizequotes import SizeQuotes
from terminal.floor.ledgers.transfers import Transfers
from terminal.model.outcry import OutcryTraded
from terminal.model.sizequotes import SizeQuoteCancelled, SizeQuoteRequested
from terminal.model.spreads import SpreadAgreed
from terminal.model.transfers import TransferOpened
from terminal.model.withheld import UNDISCLOSED
from terminal.network.disclosure.secrets import Secrets, Told


def sizequote_requested(secrets: Secrets, event: SizeQuoteRequested) -> Told:
    secrets.call_out(event.id)
    return secrets.tell(secrets.knowers(event.order), event, [replace(event, order="", limit=None)])


def sizequote_cancelled(secrets: Secrets, event: SizeQuoteCancelled) -> Told:
    asked = secrets.state[SizeQuotes].by_id[event.id].request
    return secrets.tell(secrets.knowers(asked.order), event, [replace(event, reason=f"{asked.broker} no longer asks")])


def outcry_traded(secrets: Secrets, event: OutcryTraded) -> Told:
    return secrets.tell([event.by], event, [replace(event, id=UNDISCLOSED, order="")])


def spread_agreed(secrets: Secrets, event: SpreadAgreed) -> Told:
    secrets.call_out(event.id)
    said = ("at", "id", "broker", "qty", "account", "contra", "legs", "stock", "shares")
    return secrets.tell([event.broker], event, [SpreadAgreed(**{name: getattr(event, name) for name in said})])


def transfer(secrets: Secrets, event: Any) -> Told:
    """A package is its owner's secret until it is opened to the floor."""
    found = secrets.state[Transfers].by_id[event.id]
    if found.opened:
        return Told(others=[event])
    return secrets.tell([found.offer.by], event, [found.offer, event] if isinstance(event, TransferOpened) else [])
