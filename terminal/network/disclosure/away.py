"""What another exchange sends is for everyone. What a member sends, or answers for, is for it and the class's LMM."""

from typing import Any

from terminal.floor.ledgers.throughs import Throughs
from terminal.model.base import Event
from terminal.model.linkage import AgentDeclined, AgentRequested, LinkageOpened, LockEnded, MarketLocked
from terminal.model.orders import Routed
from terminal.model.satisfaction import CustomerProtected, SatisfactionOpened
from terminal.model.throughs import TradedThrough
from terminal.network.disclosure.decks import glimpse
from terminal.network.disclosure.secrets import Secrets, Told, aloud, holders


def _with_agent(secrets: Secrets, id: str, agent: str, event: Event, *members: str) -> Told:
    """The LMM that sends a P/A Order learns the customer's order, without its client or give-up."""
    first: list[Event] = []
    if id and agent and agent not in secrets.knowers(id) and id not in secrets.aliases:
        order = secrets.state.orders[id]
        why = secrets.state.rules.why("execution.route", "It is held on a handheld")
        first = glimpse(order, event.at)
        first.append(Routed(at=event.at, id=id, qty=order.leaves, broker=order.broker, why=why))
        secrets.confide(id, agent)
    told = secrets.tell({agent, *members, *secrets.knowers(id)}, event)
    return Told({member: [*(first if member == agent else ()), *events] for member, events in told.own.items()})


def agent_requested(secrets: Secrets, event: AgentRequested) -> Told:
    return _with_agent(secrets, event.order, event.lmm, event)


def agent_declined(secrets: Secrets, event: AgentDeclined) -> Told:
    return secrets.tell({event.by, *secrets.knowers(event.order)}, event)


def opened(secrets: Secrets, event: LinkageOpened) -> Told:
    if event.inbound:
        return aloud(secrets, event)
    told = _with_agent(secrets, event.order, event.member, event, secrets.state.class_of(event.series).lmm)
    secrets.confide(event.id, *told.own)
    return told


def followed(secrets: Secrets, event: Any) -> Told:
    """For whoever was told of the Linkage Order."""
    return (aloud if secrets.called_out(event.id) else holders)(secrets, event)


def locked(secrets: Secrets, event: MarketLocked) -> Told:
    return secrets.file(f"lock {event.id}", event, event.member)


def unlocked(secrets: Secrets, event: LockEnded) -> Told:
    return secrets.file(f"lock {event.id}", event)


def traded_through(secrets: Secrets, event: TradedThrough) -> Told:
    return secrets.file(f"through {event.id}", event, event.member)


def satisfaction_file(secrets: Secrets, trade: str, id: str) -> str:
    """Those sent to us share the file of our trade-through. Each that we send has its own."""
    through = secrets.state[Throughs].by_trade.get(trade)
    return f"through {through.made.id}" if through else f"satisfaction {trade} {id}"


def satisfaction(secrets: Secrets, event: Any) -> Told:
    drawn_in = [getattr(event, "member", "")]
    if isinstance(event, SatisfactionOpened) and not event.inbound:
        drawn_in.append(secrets.state.class_of(event.series).lmm)
        secrets.confide(event.id, *drawn_in)
    id = "" if isinstance(event, CustomerProtected) else event.id
    return secrets.file(satisfaction_file(secrets, event.trade, id), event, *drawn_in)
