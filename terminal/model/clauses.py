"""A rulebook as data. A journal keeps the one its floor was opened with."""

from typing import Literal

from msgspec import Struct

from terminal.model.base import Basis
from terminal.model.price import Price
from terminal.model.references import Public

Kind = Literal["procedure", "count", "percent", "price", "seconds", "flag", "time", "date", "names", "bands"]


class Band(Struct, frozen=True):
    """One row of a table by price. The last has no upper end."""

    through: Public[Price | None]
    amount: Public[Price]
    rule: Public[str]
    basis: Public[Basis]


class Clause(Struct, frozen=True, omit_defaults=True):
    kind: Public[Kind]
    rule: Public[str]
    basis: Public[Basis]
    says: Public[str]
    value: Public[int | bool | str | tuple[str, ...] | None] = None
    bands: tuple[Band, ...] = ()


class Edition(Struct, frozen=True):
    name: Public[str]
    base: Public[str]  # the shipped edition that this one is, or extends
    title: Public[str]
    clauses: dict[str, Clause]
