"""A venue that repeats, reorders, garbles, skips and drops its messages at random, over a real socket."""

import os
from collections import Counter
from contextlib import closing
from decimal import Decimal
from random import Random

import pytest

from terminal.model.price import DOLLAR
from tests.exchange.fix.counterparty import Counterparty
from tests.exchange.fix.support import SERIES


def business(live, venue, dice, number):
    ours = list(live.day.orders.live)
    act = dice.choice("nncr")
    if act == "n" or not ours:
        live.order(f"O{number}", "buy", dice.randint(5, 30), dice.choice(["2.05", "2.10"]))
    elif act == "c":
        live.do("FB1", "cancel", id=dice.choice(ours))
    else:
        live.do("FB1", "replace", id=dice.choice(ours), qty=dice.randint(20, 40))


def trade(venue, dice):
    orders = list({each.id: each for each in venue.orders.values()}.values())
    working, filled = [each for each in orders if each.leaves], [each for each in orders if each.fills]
    act = dice.choice("ffffbcx")
    if act == "b" and filled:
        venue.bust(held := dice.choice(filled), dice.choice(list(held.fills)))
    elif act == "c" and filled:
        id = dice.choice(list((held := dice.choice(filled)).fills))
        venue.correct(held, id, dice.randint(1, held.fills[id][0]), dice.choice(["2.00", "1.95"]))
    elif act == "x" and working:
        (held := dice.choice(working)).ended = "4"
        venue.report(held, "4")
    elif working:
        venue.fill(held := dice.choice(working), dice.randint(1, min(held.leaves, 6)), dice.choice(["2.00", "2.05"]))


def disorder(venue, dice, forgets):
    """One or two of the venue's reports, delivered in one of the ways that the session layer allows."""
    way, first = dice.choice(["plain", "plain", "gap", "swap", "garbled", "resent", "again", "drop"]), len(venue.sent)
    venue.mute, venue.garbles = way in ("gap", "swap"), way == "garbled"
    if way == "drop":
        venue.drop()
        venue.drop_in_resend = dice.randrange(2)
    for _ in range(2 if way in ("swap", "drop") else 1):
        trade(venue, dice)
    venue.mute = venue.garbles = False
    made = range(first + 1, len(venue.sent) + 1)
    old = [number for number, (kind, fields) in enumerate(venue.sent, 1) if kind == "8" and (150, "I") not in fields]
    if way == "swap":
        for number in reversed(made):
            venue.resend(number)
    elif way == "resent" and old:
        venue.resend(dice.choice(old))
    elif way == "again" and old:
        venue.send("8", [(97, "Y"), *(each for each in venue.sent[dice.choice(old) - 1][1] if each[0] != 97)])
    elif forgets and way in ("gap", "drop"):
        venue.forgotten.update(made)


def books(live, venue):
    """For each order, ours and the venue's: what is left, and the contracts filled at each price."""
    for id, order in live.day.orders.by_id.items():
        ours, theirs, held = Counter(), Counter(), venue.orders.get(live.ref(id))
        for each in (live.day.trades[id] for id in order.trades):
            ours[each.price] += each.event.qty * each.stands
        for qty, price in held.fills.values() if held else ():
            theirs[int(Decimal(price) * DOLLAR)] += qty
        yield live.ref(id), (order.leaves, +ours), (held.leaves if held else 0, +theirs)


@pytest.mark.parametrize("seed", range(int(os.environ.get("FLOOR_SEEDS", "4"))))
def test_the_journal_ends_equal_to_the_venues_record_or_shows_a_difference(connect, seed):
    dice, version, forgets = Random(seed), ("4.4", "4.2")[seed % 2], seed % 4 >= 2
    with closing(Counterparty(SERIES, version=version)) as venue:
        live = connect(port=venue.port, session=f'version = "{version}"').ready()
        for number in range(24):
            business(live, venue, dice, number)
            live.settled()
            with venue.lock:
                disorder(venue, dice, forgets)
            venue.send("0")  # which shows up a gap
            live.until(lambda: venue._peer and live.ledger.up)
            if dice.random() < 0.5:
                live.heard_all(venue).settled()
        live.heard_all(venue).settled()
        live.until(lambda: not live.ledger.asking)
        unequal = [each for each in books(live, venue) if each[1] != each[2]]
        if forgets:  # a report that is never sent again can be found only by asking
            shown = " ".join(live.differences)
            ids = {live.ref(id): id for id in live.day.orders.by_id}
            assert all(f"order {ids[ref]}," in shown for ref, *_ in unequal), (unequal, shown)
        else:
            assert unequal == []
        assert len(live.standing) > 3

        # Each number that carried a report was given one outcome, unless the venue never sent it.
        lines = [each for each in live.link.line.log.latest(routine=False) if each.way == "in"]
        settled = {int(each.seq) for each in lines if each.outcome}
        reports = {number for number, (kind, _) in enumerate(venue.sent, 1) if kind in ("8", "9")}
        assert reports - venue.forgotten <= settled
        applied = Counter(each.seq for each in lines if each.outcome == "applied")
        assert set(applied.values()) == {1}
