"""A rulebook as data. A journal keeps the one its floor was opened with."""

from typing import Literal

from msgspec import Struct

from terminal.model.base import Basis
from terminal.model.price import Price

Kind = Literal["procedure", "count", "percent", "price", "seconds", "flag", "time", "date", "names", "bands"]


class Band(Struct, frozen=True):
    """One row of a table by price. The last has no upper end."""

    through: Price | None
    amount: Price
    rule: str
    basis: Basis


class Clause(Struct, frozen=True, omit_defaults=True):
    kind: Kind
    rule: str
    basis: Basis
    says: str
    value: int | bool | str | tuple[str, ...] | None = None
    bands: tuple[Band, ...] = ()


class Edition(Struct, frozen=True):
    name: str
    base: str  # the shipped edition that this one is, or extends
    title: str
    clauses: dict[str, Clause]
