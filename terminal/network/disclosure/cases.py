"""Claims and disputes are for their parties. A ruling discloses them to each other, 6.87 Commentary .03."""

from terminal.model.citations import CitationClosed, CitationSigned, Cited
from terminal.model.disputes import DisputeAppealed, DisputeRuled, RevocalizationOrdered, Revocalized, TradeDisputed
from terminal.model.errors import (
    AppealDecided,
    ClaimAppealed,
    ClaimClosed,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    RemedyProposed,
    TradeSuspected,
)
from terminal.model.uncompared import UncomparedNoticed
from terminal.network.disclosure.secrets import Secrets, Told, parties

ClaimEvent = ClaimFiled | ClaimDenied | ClaimUpheld | RemedyProposed | ClaimClosed | ClaimAppealed | AppealDecided


def suspected(secrets: Secrets, event: TradeSuspected) -> Told:
    return secrets.tell(secrets.state.trades[event.trade].members(event.side), event)


def claim(secrets: Secrets, event: ClaimEvent) -> Told:
    """The other side hears of a claim only once it is upheld: its very id may name the claimant."""
    drawn_in: set[str] = set()
    if isinstance(event, ClaimFiled):
        drawn_in = drawn_in.union(*map(secrets.state.trades[event.trade].members, event.sides))
    elif isinstance(event, ClaimUpheld) or (isinstance(event, AppealDecided) and event.overturned):
        drawn_in = secrets.parties(event.trade)
        secrets.introduced.add(event.trade)
    secrets.confide(event.id, *drawn_in)
    return secrets.file(f"claim {event.trade} {event.id}", event, *drawn_in)


def disputed(secrets: Secrets, event: TradeDisputed) -> Told:
    return secrets.file(f"dispute {event.id}", event, event.who, *secrets.parties(event.trade))


def dispute(secrets: Secrets, event: RevocalizationOrdered | Revocalized | DisputeRuled | DisputeAppealed) -> Told:
    return secrets.file(f"dispute {event.dispute}", event)


def uncompared(secrets: Secrets, event: UncomparedNoticed) -> Told:
    """Under 6.21 one side gives the other notice, so each knows the other."""
    secrets.introduced.add(event.trade)
    return parties(secrets, event)


def citation(secrets: Secrets, event: Cited | CitationSigned | CitationClosed) -> Told:
    return secrets.file(f"citation {event.id}", event, event.who if isinstance(event, Cited) else "")
