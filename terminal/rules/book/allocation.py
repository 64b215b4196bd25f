"""Who gets how many contracts at one price: Rules 6.76(a), 6.76(b) and 6.82(d)(2)."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Generic, Protocol, TypeVar

from msgspec import Struct

from terminal.model.base import Why
from terminal.model.clock import Time
from terminal.rules.rulebook import Rulebook


class Interest(Protocol):
    @property
    def qty(self) -> int: ...


T = TypeVar("T", bound=Interest)
_QTY: Callable[[Interest], int] = attrgetter("qty")


class Share(Struct, Generic[T], frozen=True):
    to: T
    qty: int
    why: Why


def total(shares: Iterable[Interest]) -> int:
    return sum(map(_QTY, shares))


def percent_of(qty: int, percent: int) -> int:
    return qty * percent // 100


def apportion(total: int, weights: Sequence[int]) -> list[int]:
    """Round each share down; the leftovers go one each by largest remainder, ties to the earlier."""
    whole = sum(weights)
    if not whole:
        return [0] * len(weights)
    shares = [total * weight // whole for weight in weights]
    places = sorted(range(len(weights)), key=lambda place: -(total * weights[place] % whole))
    for place in places[: total - sum(shares)]:
        shares[place] += 1
    return shares


def pro_rata_sizes(qty: int, sizes: Sequence[int]) -> list[int]:
    """Nobody gets more than its size."""
    return list(sizes) if sum(sizes) <= qty else apportion(qty, sizes)


def in_time_order(rules: Rulebook, code: str, qty: int, queue: Iterable[T], label: str) -> list[Share[T]]:
    shares: list[Share[T]] = []
    for place, interest in enumerate(queue, 1):
        if not qty:
            break
        taken = min(qty, interest.qty)
        why = rules.why(code, f"{label}, number {place} in line: {taken} of its {interest.qty}, with {qty} to fill")
        shares.append(Share(interest, taken, why))
        qty -= taken
    return shares


def pro_rata(rules: Rulebook, code: str, qty: int, pool: Sequence[T]) -> list[Share[T]]:
    whole = total(pool)
    shares = []
    for interest, taken in zip(pool, pro_rata_sizes(qty, [each.qty for each in pool]), strict=True):
        if not taken:
            continue
        if whole <= qty:
            text = f"Its full size of {taken}: the {whole} wanted at this price fit in the {qty} to fill"
        else:
            exact, remainder = divmod(qty * interest.qty, whole)
            text = f"Size pro rata: {qty} × {interest.qty} / {whole} = {exact}"
            if remainder:
                leftover = ", plus 1 left over for its remainder" if taken > exact else ""
                text += f" rounded down{leftover}; the rounding is {rules['allocation.rounding'].basis}"
        shares.append(Share(interest, taken, rules.why(code, text)))
    return shares


def holds_first_improved(rules: Rulebook, since: Time, alone_until: Time, traded: int) -> bool:
    """A quote that improved our price earns the status by standing alone, and loses it by trading."""
    stood_alone = alone_until - since >= rules.span("allocation.first_improved_alone")
    return stood_alone and traded < rules.number("allocation.first_improved_until")


def among_dealers(
    rules: Rulebook, qty: int, dealers: Sequence[T], first_improved: T | None, lmm: T | None, lmm_percent: int
) -> list[Share[T]]:
    """After the customers: the First Improved Quote, the LMM's share, then size pro rata."""
    pool = list(dealers)
    shares: list[Share[T]] = []

    def entitle(holder: T, code: str, title: str, percent: int, *, always_leaves: bool) -> None:
        left = qty - total(shares)
        place = next(index for index, each in enumerate(pool) if each is holder)
        plain = pro_rata_sizes(left, [each.qty for each in pool])[place]
        entitled = min(percent_of(left, percent), holder.qty)
        if entitled > plain or always_leaves:
            del pool[place]
            text = f"{title}: {percent}% of {left}, up to its {holder.qty}, is {entitled}; pro rata would give {plain}"
            taken = max(entitled, plain)
            if always_leaves:
                text += f". It takes the greater share, {taken}"
            if taken:
                shares.append(Share(holder, taken, rules.why(code, text)))

    if first_improved is not None:
        percent = rules.number("allocation.first_improved")
        entitle(first_improved, "allocation.first_improved", "First Improved Quote", percent, always_leaves=True)
    if lmm is not None and lmm is not first_improved:
        entitle(lmm, "allocation.lmm", "The LMM's share", lmm_percent, always_leaves=False)
    return shares + pro_rata(rules, "allocation.pro_rata", qty - total(shares), pool)
