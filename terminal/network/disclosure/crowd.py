"""What is said aloud at a post is for everyone. The order behind it, its client and its limit are not."""

from typing import Any

from msgspec.structs import replace

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.model.crowd.outcry import OutcryTraded
from terminal.model.crowd.sizequote import SizeQuoteCancelled, SizeQuoteRequested
from terminal.model.crowd.spreads import SpreadAgreed
from terminal.model.crowd.transfers import TransferOpened
from terminal.model.withheld import UNDISCLOSED
from terminal.network.disclosure.entitlements import Disclosure, Entitlements


def sizequote_requested(entitlements: Entitlements, event: SizeQuoteRequested) -> Disclosure:
    entitlements.call_out(event.id)
    return entitlements.tell(entitlements.entitled(event.order), event, [replace(event, order="", limit=None)])


def sizequote_cancelled(entitlements: Entitlements, event: SizeQuoteCancelled) -> Disclosure:
    asked = entitlements.state[SizeQuotes].by_id[event.id].request
    return entitlements.tell(
        entitlements.entitled(asked.order), event, [replace(event, reason=f"{asked.broker} no longer asks")]
    )


def outcry_traded(entitlements: Entitlements, event: OutcryTraded) -> Disclosure:
    return entitlements.tell([event.by], event, [replace(event, id=UNDISCLOSED, order="")])


def spread_agreed(entitlements: Entitlements, event: SpreadAgreed) -> Disclosure:
    entitlements.call_out(event.id)
    said = ("at", "id", "broker", "qty", "account", "contra", "legs", "stock", "shares")
    return entitlements.tell([event.broker], event, [SpreadAgreed(**{name: getattr(event, name) for name in said})])


def transfer(entitlements: Entitlements, event: Any) -> Disclosure:
    """A package is its owner's secret until it is opened to the floor."""
    found = entitlements.state[Transfers].by_id[event.id]
    if found.opened:
        return Disclosure(others=[event])
    return entitlements.tell([found.offer.by], event, [found.offer, event] if isinstance(event, TransferOpened) else [])
