"""What another exchange sends is for everyone. What a member sends, or answers for, is for it and the class's LMM."""

from typing import Any

from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.model.base import Event
from terminal.model.book.orders import Routed
from terminal.model.linkage.orders import AgentDeclined, AgentRequested, LinkageOpened, LockEnded, MarketLocked
from terminal.model.linkage.satisfaction import CustomerProtected, SatisfactionOpened
from terminal.model.linkage.trade_throughs import TradedThrough
from terminal.network.disclosure.decks import so_far_in_public
from terminal.network.disclosure.entitlements import Disclosure, Entitlements, aloud


def _with_agent(entitlements: Entitlements, id: str, agent: str, event: Event, *members: str) -> Disclosure:
    """The LMM that sends a P/A Order learns the customer's order, without its client or give-up."""
    first: list[Event] = []
    if id and agent and agent not in entitlements.entitled(id) and id not in entitlements.aliases:
        order = entitlements.state.orders[id]
        why = entitlements.state.rules.why("execution.route", "It is held on a handheld")
        first = so_far_in_public(order, event.at)
        first.append(Routed(at=event.at, id=id, qty=order.leaves, broker=order.broker, why=why))
        entitlements.grant(id, agent)
    told = entitlements.tell({agent, *members, *entitlements.entitled(id)}, event)
    return Disclosure({member: [*(first if member == agent else ()), *events] for member, events in told.own.items()})


def agent_requested(entitlements: Entitlements, event: AgentRequested) -> Disclosure:
    return _with_agent(entitlements, event.order, event.lmm, event)


def agent_declined(entitlements: Entitlements, event: AgentDeclined) -> Disclosure:
    return entitlements.tell({event.by, *entitlements.entitled(event.order)}, event)


def opened(entitlements: Entitlements, event: LinkageOpened) -> Disclosure:
    if event.inbound:
        return aloud(entitlements, event)
    told = _with_agent(entitlements, event.order, event.member, event, entitlements.state.class_of(event.series).lmm)
    entitlements.grant(event.id, *told.own)
    return told


def followed(entitlements: Entitlements, event: Any) -> Disclosure:
    """For whoever was told of the Linkage Order."""
    if entitlements.called_out(event.id):
        return aloud(entitlements, event)
    return entitlements.tell(entitlements.entitled(event.id), event)


def locked(entitlements: Entitlements, event: MarketLocked) -> Disclosure:
    return entitlements.file(f"lock {event.id}", event, event.member)


def unlocked(entitlements: Entitlements, event: LockEnded) -> Disclosure:
    return entitlements.file(f"lock {event.id}", event)


def traded_through(entitlements: Entitlements, event: TradedThrough) -> Disclosure:
    return entitlements.file(f"through {event.id}", event, event.member)


def satisfaction_file(entitlements: Entitlements, trade: str, id: str) -> str:
    """Those sent to us share the file of our trade-through. Each that we send has its own."""
    through = entitlements.state[TradeThroughs].by_trade.get(trade)
    return f"through {through.event.id}" if through else f"satisfaction {trade} {id}"


def satisfaction(entitlements: Entitlements, event: Any) -> Disclosure:
    drawn_in = [getattr(event, "member", "")]
    if isinstance(event, SatisfactionOpened) and not event.inbound:
        drawn_in.append(entitlements.state.class_of(event.series).lmm)
        entitlements.grant(event.id, *drawn_in)
    id = "" if isinstance(event, CustomerProtected) else event.id
    return entitlements.file(satisfaction_file(entitlements, event.trade, id), event, *drawn_in)
