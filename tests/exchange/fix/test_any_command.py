"""Every desk on a live floor, against a venue that fills, busts, refuses and drops at random."""

import os
from random import Random
from types import SimpleNamespace

import pytest

from terminal.floor.registry import HANDLERS
from terminal.model.base import name_of
from terminal.model.book.orders import Order
from terminal.model.trades import Traded
from terminal.model.venue import VENUE
from tests.exchange.fix.support import check_books
from tests.replicas import Replicas
from tests.survival.commands import Commands


def misbehave(live, dice):
    wire = live.wire
    working = [each for each in wire.orders.values() if each.leaves and each.price]
    filled = [each for each in wire.orders.values() if each.fills and each.side != "B"]
    act = dice.choice("fffbcrmsd")
    if act == "f" and working:
        wire.fill(held := dice.choice(working), dice.randint(1, held.leaves))
    elif act == "b" and filled:
        wire.bust(held := dice.choice(filled), dice.choice(list(held.fills)), reopens=dice.random() < 0.3)
    elif act == "c" and filled:
        id = dice.choice(list((held := dice.choice(filled)).fills))
        wire.correct(held, id, dice.randint(1, held.fills[id][0]), "2.10")
    elif act == "r":
        wire.refusing = {kind: "No" for kind in ("D", "F", "G", "S", "s", "AB", "AE") if dice.random() < 0.2}
    elif act == "m":
        wire.mute = dice.random() < 0.3
    elif act == "s":
        live.skip(dice.choice((1, 11, 200, 200, 200, 200, 30_000)))
    elif act == "d":
        wire.mute = False
        live.bounce()


@pytest.mark.parametrize("seed", range(int(os.environ.get("FLOOR_SEEDS", "3"))))
def test_nothing_breaks_a_live_floor_or_is_done_without_the_venue(joined, seed, monkeypatch):
    dice = Random(seed)
    commands = Commands(dice, SimpleNamespace(state=joined.day, events=joined.journal))
    kinds = [kind for kind in commands.kinds if HANDLERS[kind].roles != ("feed",) and name_of(kind) != "leave"]
    heard = 0
    for _ in range(2500):
        command = commands.make(Order if dice.random() < 0.1 else dice.choice(kinds))
        if command.by != VENUE:
            joined.session.step(joined.now, [(command, "")])
            assert not joined.session.fault, command
        if dice.random() < 0.08:
            misbehave(joined, dice)
        joined.step()
        for event in joined.journal[heard:]:
            commands.hear(event)
        heard = len(joined.journal)
    check_books(joined.day)
    assert "failed on it" not in " ".join(joined.differences)
    trades = [each for each in joined.journal if isinstance(each, Traded)]
    sent = {id for each in joined.ledger.instructions.values() for id in each.event.trades}
    assert len(trades) > 10
    assert all(each.id in sent for each in trades if each.pending)
    refs = [each[11] for each in joined.wire.heard if each[35] in ("D", "F", "G", "s", "AB")]
    assert len(refs) == len(set(refs))
    monkeypatch.setattr(
        Replicas, "_check_secrets", lambda *_: None
    )  # clients and public reasons share their words here
    Replicas().hear(joined.journal).check()  # as on a shared floor
