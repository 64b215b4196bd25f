"""What is said aloud at a post is for everyone. The order behind it, its client and its limit are not."""

from typing import Any

from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.model import mention
from terminal.model.crowd.sizequote import SizeQuoteCancelled
from terminal.model.crowd.spreads import SpreadTraded
from terminal.model.crowd.transfers import TransferOpened
from terminal.network.disclosure.entitlements import Disclosure, Entitlements, aloud, everyone
from terminal.network.disclosure.viewer import without_private


def sizequote_cancelled(entitlements: Entitlements, event: SizeQuoteCancelled) -> Disclosure:
    asked = entitlements.state[SizeQuotes].by_id[event.id].request
    bare = without_private(event).saying(f"{mention.member(asked.broker)} no longer asks")
    return entitlements.tell(entitlements.entitled(asked.order), event, [bare])


def spread_traded(entitlements: Entitlements, event: SpreadTraded) -> Disclosure:
    return aloud(entitlements, event.as_announced())


def transfer(entitlements: Entitlements, event: Any) -> Disclosure:
    """Only its owner hears of a package until it is opened to the floor."""
    found = entitlements.state[Transfers].by_id[event.id]
    if found.opened:
        return everyone(entitlements, event)
    announced = (found.offer, event) if isinstance(event, TransferOpened) else ()
    return entitlements.tell(
        [found.offer.by], event, [entitlements.worded("", each, scrub=False) for each in announced]
    )
