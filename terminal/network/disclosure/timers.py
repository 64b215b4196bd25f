"""A timer's subject can name an order or a member, so a countdown is for those who know its subject."""

from collections.abc import Callable, Iterable

from terminal.model.base import TimerEnded, TimerSet
from terminal.network.disclosure.away import satisfaction_file
from terminal.network.disclosure.entitlements import CaseFile, Disclosure, Entitlements

Audience = Callable[[Entitlements, str], Iterable[str] | None]  # None is everyone


def public(entitlements: Entitlements, subject: str) -> None:
    return None


def nobody(entitlements: Entitlements, subject: str) -> Iterable[str]:
    return ()


def entitled(entitlements: Entitlements, id: str) -> Iterable[str] | None:
    return None if entitlements.called_out(id) else entitlements.entitled(id)


def trade_parties(entitlements: Entitlements, trade: str) -> Iterable[str]:
    return entitlements.parties(trade)


def lock_holder(entitlements: Entitlements, id: str) -> Iterable[str]:
    return entitlements.files.get(f"lock {id}", CaseFile()).members


def satisfiers(entitlements: Entitlements, key: str) -> Iterable[str]:
    return entitlements.files.get(satisfaction_file(entitlements, *key.split(" ", 1)), CaseFile()).members


def timed(audiences: dict[str, Audience]) -> Callable[[Entitlements, TimerSet | TimerEnded], Disclosure]:
    def rule(entitlements: Entitlements, event: TimerSet | TimerEnded) -> Disclosure:
        members = audiences.get(event.kind, nobody)(entitlements, event.subject)
        return Disclosure(others=[event]) if members is None else Disclosure(dict.fromkeys(members, (event,)))

    return rule
