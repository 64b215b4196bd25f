"""The Risk panel's tables."""

from collections.abc import Callable
from typing import Any

from terminal.model.price import DOLLAR, Price, money_text, nearest
from terminal.model.series import terms
from terminal.views import values
from terminal.views.broker.positions import AccountFill
from terminal.views.broker.risk import ClassRisk, MarkedRow
from widgets.parts import columns
from widgets.parts.columns import Column
from widgets.parts.grid import Grid


def dollars_text(amount: Price) -> str:
    """To the dollar: a mark is no more exact than that."""
    dollars = nearest(abs(amount), DOLLAR)
    return f"{'-' if amount < 0 else '+'}${dollars:,}" if dollars else "$0"


def _signed(title: str, get: Callable[[Any], float | None], **more: Any) -> Column[Any]:
    return Column(title, get, lambda number: f"{round(number):+,}" if round(number) else "0", numeric=True, **more)


def profit_column(title: str, get: Callable[[Any], Price | None]) -> Column[Any]:
    return Column(title, get, dollars_text, numeric=True, tone=lambda row: "bad" if (get(row) or 0) < 0 else "good")


def class_grid(*, one_account: bool) -> Grid[ClassRisk]:
    return Grid(
        "Risk by class",
        [
            Column("Class", lambda row: row.root + " ▲" * bool(row.unvalued or row.unmarked)),
            Column("Account", lambda row: str(row.holder), hidden=one_account),
            profit_column("Profit", lambda row: row.profit),
            _signed("Delta", lambda row: row.delta),
            _signed("Gamma", lambda row: row.gamma),
            _signed("Vega", lambda row: row.vega),
            _signed("Theta", lambda row: row.theta),
            _signed("Stock", lambda row: row.shares),
        ],
        lambda row: (row.holder, row.root),
        empty="Profit and risk appear here after a trade, or after you load positions under Held.",
        least_rows=3,
    )


def held_grid(*, one_account: bool) -> Grid[MarkedRow]:
    def greek(name: str) -> Column[MarkedRow]:
        def total(row: MarkedRow) -> float | None:
            each = getattr(row.value, name, None)
            return None if each is None else each * row.held.net * row.held.multiplier

        return _signed(name.capitalize(), total, hidden=True)

    return Grid(
        "Positions",
        [
            Column("Series", lambda row: terms(row.held.series).short if row.held.series else f"{row.held.root} stock"),
            _signed("Net", lambda row: row.held.net),
            Column(
                "Mark",
                lambda row: row.mark,
                values.worth_text,
                numeric=True,
                tone=lambda row: "warn" if row.source == "market" else "plain",
            ),
            profit_column("Profit", lambda row: row.profit),
            _signed("Delta", lambda row: row.delta),
            Column("Account", lambda row: str(row.held.holder), hidden=one_account),
            *map(greek, ("gamma", "vega", "theta")),
            columns.count("Carried", lambda row: row.held.carried),
            columns.count("Bought", lambda row: row.held.bought),
            columns.count("Sold", lambda row: row.held.sold),
            Column("Premium today", lambda row: row.held.cash, money_text, numeric=True),
        ],
        lambda row: (row.held.holder, row.held.root, row.held.series),
        empty="Positions from trades on this floor appear here.",
    )


def fills_grid(*, one_account: bool) -> Grid[AccountFill]:
    return Grid(
        "Fills by account",
        [
            columns.side(lambda row: row.side),
            columns.count("Qty", lambda row: row.qty),
            columns.series(lambda row: row.series),
            columns.price("Price", lambda row: row.price),
            Column("Account", lambda row: str(row.holder), hidden=one_account),
            columns.clock("Time", lambda row: row.at),
            Column("Trade", lambda row: row.number, "T{}".format, hidden=one_account),
            Column("Where", lambda row: row.where, str.capitalize, hidden=one_account),
            Column(
                "Status",
                lambda row: row.status,
                tone=lambda row: "dim" if row.status == "Confirmed" else "warn",
                stretch=True,
            ),
        ],
        lambda row: row.key,
        empty="Today's fills appear here.",
    )
