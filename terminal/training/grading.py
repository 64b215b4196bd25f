"""Marks one decision: legality by the floor's own refusals and alerts, the price against good play, and time."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

from msgspec import Struct
from msgspec.structs import fields

from terminal.formats.wire import command_as_written
from terminal.model.base import Command, Event, Rejected, Why
from terminal.model.clock import EPOCH, SECOND
from terminal.model.market import SIDES
from terminal.model.oversight.alerts import Alerted
from terminal.model.price import ZERO, Price, money_text, premium
from terminal.model.trades import Traded
from terminal.rules.rulebook import Rulebook

_LEGALITY, _PRICE, _TIME = 40, 40, 20  # marks


class Fault(Struct, frozen=True):
    kind: Literal["refusal", "alert", "move", "price"]
    why: Why


class Decision(Struct, frozen=True, kw_only=True):
    """One step of a debrief."""

    ask: str
    did: tuple[str, ...]
    faults: tuple[Fault, ...]
    better: Why
    price: str = ""  # the customer's, against the best that there was
    seconds: int = 0
    allowed: int
    reached: bool = True

    @property
    def right(self) -> bool:
        return self.reached and not self.faults

    @property
    def score(self) -> int:
        """The time marks are whole in the first half of the time, fall to half by its end, and are then lost."""
        kinds = {fault.kind for fault in self.faults}
        if not self.reached or "move" in kinds:
            return 0
        spare = self.allowed - self.seconds
        timely = min(_TIME, _TIME // 2 + _TIME * spare // self.allowed) if spare >= 0 else 0
        return timely + _LEGALITY * kinds.isdisjoint(("refusal", "alert")) + _PRICE * ("price" not in kinds)


class Fills(Struct, frozen=True):
    """What one member did for customers."""

    contracts: dict[str, int]  # by side and series
    paid: Price  # in dollars; negative when they received

    @classmethod
    def of(cls, member: str, events: Iterable[Event]) -> "Fills":
        contracts, paid = Counter[str](), ZERO
        for trade in (each for each in events if isinstance(each, Traded)):
            for side in SIDES:
                if (trade.party(side).member, trade.party(side).account) == (member, "customer"):
                    contracts[f"{side} {trade.series}"] += trade.qty
                    paid += premium(trade.price, trade.qty) * (1 if side == "buy" else -1)
        return cls(dict(contracts), paid)

    @property
    def total(self) -> int:
        return sum(self.contracts.values())

    def __str__(self) -> str:
        return ", ".join(what.replace(" ", f" {qty:,} ", 1) for what, qty in self.contracts.items()) or "nothing"


def whole_seconds(span: int) -> int:
    return -(-span // SECOND)


def breaches(member: str, events: Iterable[Event], unavoidable: Sequence[str] = ()) -> list[Fault]:
    """A slip that breaks no rule, such as a blank field, is free. So is an alert that good play raises too."""
    found = []
    for event in events:
        if isinstance(event, Rejected) and event.by == member and event.rule != "terminal":
            found.append(Fault("refusal", Why(event.code, event.rule, event.basis, f"Refused: {event.reason}")))
        elif isinstance(event, Alerted) and event.who == member and event.code not in unavoidable:
            found.append(Fault("alert", Why(event.code, event.rule, event.basis, f"Alert: {event.reason}")))
    return found


def wrong_terms(made: Command, good: Command, terms: Sequence[str]) -> str:
    def term(command: Command, name: str) -> object:
        value = getattr(command, name)
        return value.strip().casefold() if isinstance(value, str) else value

    wrong = [each for each in fields(good) if each.name in terms and term(made, each.name) != term(good, each.name)]

    def shown(command: Command, name: str, key: str) -> str:
        value = command_as_written(command, EPOCH).get(key, getattr(command, name))
        return ("yes" if value else "no") if isinstance(value, bool) else str(value or "none").replace("_", " ")

    return ". ".join(
        f"Your {each.encode_name.replace('_', ' ').replace('qty', 'size')} was "
        f"{shown(made, each.name, each.encode_name)}, not {shown(good, each.name, each.encode_name)}"
        for each in wrong
    )


def empty_reason(made: Command, mentions: Sequence[str]) -> str:
    """A reason is for a regulator to read, so it must be about what happened."""
    words = re.findall(r"\w+", getattr(made, "reason", "").casefold())
    if not mentions or any(word.startswith(tuple(mentions)) for word in words):
        return ""
    return "The reason that you recorded does not say what happened"


def price_verdict(rules: Rulebook, got: Fills, best: Fills) -> tuple[str, Fault | None]:
    """For fills of the same contracts. Good play is not called the best: a firm can always choose to better it."""
    gap = got.paid - best.paid
    said = f"The customer {'paid' if got.paid >= 0 else 'received'} {money_text(abs(got.paid))}"
    if gap > 0:
        text = f"{said}: {money_text(gap)} worse than good play gets"
        return text, Fault("price", rules.why("drills.best_price", text))
    return f"{said}: {f'{money_text(-gap)} better than' if gap else 'the same as'} good play gets", None
