"""A timer's subject can name an order or a member, so a countdown is for those who know its subject."""

from collections.abc import Callable, Iterable

from terminal.model.base import TimerEnded, TimerSet
from terminal.network.disclosure.away import satisfaction_file
from terminal.network.disclosure.secrets import File, Secrets, Told

Audience = Callable[[Secrets, str], Iterable[str] | None]  # None is everyone


def public(secrets: Secrets, subject: str) -> None:
    return None


def nobody(secrets: Secrets, subject: str) -> Iterable[str]:
    return ()


def knowers(secrets: Secrets, id: str) -> Iterable[str] | None:
    return None if secrets.called_out(id) else secrets.knowers(id)


def trade_parties(secrets: Secrets, trade: str) -> Iterable[str]:
    return secrets.parties(trade)


def lock_holder(secrets: Secrets, id: str) -> Iterable[str]:
    return secrets.files.get(f"lock {id}", File()).members


def satisfiers(secrets: Secrets, key: str) -> Iterable[str]:
    return secrets.files.get(satisfaction_file(secrets, *key.split(" ", 1)), File()).members


def timed(audiences: dict[str, Audience]) -> Callable[[Secrets, TimerSet | TimerEnded], Told]:
    def rule(secrets: Secrets, event: TimerSet | TimerEnded) -> Told:
        members = audiences.get(event.kind, nobody)(secrets, event.subject)
        return Told(others=[event]) if members is None else Told(dict.fromkeys(members, (event,)))

    return rule
