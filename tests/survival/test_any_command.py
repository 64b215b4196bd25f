"""Seeded runs of every command, in any order, against a naive book and the invariants."""

import os
from collections import Counter
from random import Random

import pytest

from terminal.model.base import Rejected, name_of
from terminal.model.book.orders import Cancel, Order, Replace
from terminal.model.market import SIDES, Quote, opposite
from terminal.model.trades import Traded
from terminal.views.broker.executions import can_trade, in_brief
from terminal.views.reports.pack import every_table, pack_bytes
from tests.principles import check_nothing_outlives_its_ground
from tests.support import check_invariants
from tests.survival.commands import Commands
from tests.survival.naive import NaiveBook

SEEDS = int(os.environ.get("FLOOR_SEEDS", "6"))
# These stop a class's trading, so are let through seldom, or little else would happen.
_STOPPERS = {
    "halt",
    "disengage",
    "rotate",
    "closing_rotation",
    "components_halted",
    "condition",
    "leave",
    "presence",
    "delay_open",
}


def expected_fills(naive, state, command):
    """Only where the book alone decides."""
    book = state.books.get(command.series) if isinstance(command, Order) else None
    if book is None or book.phase != "open" or book.away or command.to or command.tif == "fok":
        return None
    option_class = state.class_of(command.series)
    if not option_class.disengaged:
        fills = naive.fills(command.series, command.side, command.qty, command.price, state.now, option_class.lmm)
        short = command.all_or_none and sum(fills.values()) < command.qty
        return {} if command.not_held or short else fills
    return None


def run(pit, dice, length, kinds):
    commands, naive, done, compared = Commands(dice, pit), NaiveBook(), Counter(), 0
    for _ in range(length):
        start, state = len(pit.events), pit.state
        pit.skip(dice.choices((0, 1, 4, 100, 3000), (60, 25, 12, 1, 0.1 + 20 * state.closed))[0])
        for event in pit.events[start:]:
            naive.hear(event, state)
        naive.settle(state)
        command = commands.make(dice.choice(kinds))
        if name_of(type(command)) in _STOPPERS and dice.random() < 0.8:
            continue
        expected, start = expected_fills(naive, state, command), len(pit.events)
        guarded, trader = can_trade(state, command), state.members.get(command.by)
        all_open = all(book.phase == "open" for book in state.books.values())  # or a quote may set off a rotation
        assert not guarded or in_brief(state, command)
        made = pit.run(command)
        assert guarded or not (made.trades and all_open and trader.role in ("broker", "maker")), command
        for event in pit.events[start:]:
            naive.hear(event, state)
            commands.hear(event)
        naive.settle(state)
        if not made.refusal:
            check_nothing_outlives_its_ground(state)
        if made.refusal:
            assert {event["event"] for event in made} <= {"rejected", "alert"}, command
            continue
        done[name_of(type(command))] += 1
        if expected is not None:
            trades = (
                each
                for each in pit.events[start:]
                if isinstance(each, Traded) and each.party(command.side).name == command.id
            )
            assert {(each.party(opposite(command.side)).name, each.price): each.qty for each in trades} == expected, (
                command
            )
            compared += bool(expected)
        for series, book in state.books.items():
            for side in SIDES:
                real = {each.name: (each.price, each.qty) for each in book.sides[side].resting.values()}
                assert real == {each.name: (each.price, each.qty) for each in naive.facing(series, side)}, command
    check_invariants(pit.state)
    assert all(event.rule and event.reason for event in pit.events if isinstance(event, Rejected))
    return done, compared


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_book_allocates_as_a_naive_one_does(pit, seed):
    _, compared = run(pit, Random(seed), 800, [Order, Order, Quote, Quote, Cancel, Replace])
    assert compared > 20


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_command_in_any_order_breaks_the_floor(new_pit, seed):
    pit = new_pit(rulebook=("pcx-2006", "pcx-2005", "modern")[seed % 3], liquidity=["ISE", "CBOE"])
    done, _ = run(pit, Random(seed), 5000, [None] * 8 + [Order, Quote])
    assert len(done) > 30  # about the fewest: the second official leaves early, and then a halt cannot be lifted
    day = pit.day()
    assert pack_bytes(every_table(day, day.opened.date))
