"""Claims and disputes are for their parties. A ruling discloses them to each other, 6.87 Commentary .03."""

from terminal.model.oversight.citations import CitationClosed, CitationSigned, Cited
from terminal.model.oversight.disputes import (
    DisputeAppealed,
    DisputeRuled,
    RevocalizationOrdered,
    Revocalized,
    TradeDisputed,
)
from terminal.model.oversight.errors import (
    AppealDecided,
    ClaimAppealed,
    ClaimClosed,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    RemedyProposed,
    TradeSuspected,
)
from terminal.model.oversight.uncompared import UncomparedNoticed
from terminal.network.disclosure.entitlements import Disclosure, Entitlements, parties

ClaimEvent = ClaimFiled | ClaimDenied | ClaimUpheld | RemedyProposed | ClaimClosed | ClaimAppealed | AppealDecided


def suspected(entitlements: Entitlements, event: TradeSuspected) -> Disclosure:
    return entitlements.tell(entitlements.state.trades[event.trade].members(event.side), event)


def claim(entitlements: Entitlements, event: ClaimEvent) -> Disclosure:
    """The other side hears of a claim only once it is upheld: even its id may name the claimant."""
    added: set[str] = set()
    if isinstance(event, ClaimFiled):
        added = added.union(*map(entitlements.state.trades[event.trade].members, event.sides))
    elif isinstance(event, ClaimUpheld) or (isinstance(event, AppealDecided) and event.overturned):
        added = entitlements.parties(event.trade)
        entitlements.disclosed_trades.add(event.trade)
    entitlements.grant(event.id, *added)
    return entitlements.file(f"claim {event.trade} {event.id}", event, *added)


def disputed(entitlements: Entitlements, event: TradeDisputed) -> Disclosure:
    return entitlements.file(f"dispute {event.id}", event, event.who, *entitlements.parties(event.trade))


def dispute(
    entitlements: Entitlements, event: RevocalizationOrdered | Revocalized | DisputeRuled | DisputeAppealed
) -> Disclosure:
    return entitlements.file(f"dispute {event.dispute}", event)


def uncompared(entitlements: Entitlements, event: UncomparedNoticed) -> Disclosure:
    """Under 6.21 one side gives the other notice, so each knows the other."""
    entitlements.disclosed_trades.add(event.trade)
    return parties(entitlements, event)


def citation(entitlements: Entitlements, event: Cited | CitationSigned | CitationClosed) -> Disclosure:
    return entitlements.file(f"citation {event.id}", event, event.who if isinstance(event, Cited) else "")
