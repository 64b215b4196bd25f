"""Linkage. Everyone hears what another exchange sends. What a member sends or answers for goes to it and the LMM."""

from typing import Any

from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.model.base import Event
from terminal.model.book.orders import Routed
from terminal.model.linkage.orders import AgentDeclined, AgentRequested, LinkageOpened, LockEnded, MarketLocked
from terminal.model.linkage.satisfaction import CustomerProtected, SatisfactionOpened
from terminal.model.linkage.trade_throughs import TradedThrough
from terminal.network.disclosure.decks import public_order_history
from terminal.network.disclosure.entitlements import Disclosure, Entitlements, aloud


def _with_agent(entitlements: Entitlements, id: str, agent: str, event: Event, *members: str) -> Disclosure:
    """The LMM that sends a P/A Order learns the customer's order, without its client or give-up."""
    first: list[Event] = []
    if id and agent and agent not in entitlements.entitled(id) and id not in entitlements.aliases:
        order = entitlements.state.orders[id]
        why = entitlements.state.rules.why("execution.route", "It is held on a handheld")
        first = public_order_history(order, event.at)
        first.append(Routed(at=event.at, id=id, qty=order.leaves, broker=order.broker, why=why))
        entitlements.grant(id, agent)
    disclosure = entitlements.tell({agent, *members, *entitlements.entitled(id)}, event)
    return Disclosure(
        {member: [*(first if member == agent else ()), *events] for member, events in disclosure.own.items()}
    )


def agent_requested(entitlements: Entitlements, event: AgentRequested) -> Disclosure:
    return _with_agent(entitlements, event.order, event.lmm, event)


def agent_declined(entitlements: Entitlements, event: AgentDeclined) -> Disclosure:
    return entitlements.tell({event.by, *entitlements.entitled(event.order)}, event)


def opened(entitlements: Entitlements, event: LinkageOpened) -> Disclosure:
    if event.inbound:
        return aloud(entitlements, event)
    disclosure = _with_agent(
        entitlements, event.order, event.member, event, entitlements.state.class_of(event.series).lmm
    )
    entitlements.grant(event.id, *disclosure.own)
    return disclosure


def followed(entitlements: Entitlements, event: Any) -> Disclosure:
    """A later event of a Linkage Order goes to whoever was told of the order."""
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
    """Satisfaction Orders sent to us share the case file of our trade-through. Each that we send has its own."""
    through = entitlements.state[TradeThroughs].by_trade.get(trade)
    return f"through {through.event.id}" if through else f"satisfaction {trade} {id}"


def satisfaction(entitlements: Entitlements, event: Any) -> Disclosure:
    added = [getattr(event, "member", "")]
    if isinstance(event, SatisfactionOpened) and not event.inbound:
        added.append(entitlements.state.class_of(event.series).lmm)
        entitlements.grant(event.id, *added)
    id = "" if isinstance(event, CustomerProtected) else event.id
    return entitlements.file(satisfaction_file(entitlements, event.trade, id), event, *added)
