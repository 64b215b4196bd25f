"""Spreads as a screen shows them: a ticket's legal prices, the crowd's nets, and the day's agreed spreads."""

from collections.abc import Sequence

from msgspec import Struct

from terminal.floor.desks.crowd.spread_legs import price_legs
from terminal.floor.ledgers.crowd.spreads import Inquiry, Spreads
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import Time
from terminal.model.crowd.outcry import Voice
from terminal.model.crowd.spreads import Leg, SpreadAgreed, same_legs
from terminal.model.price import Price
from terminal.views.crowd import spreads
from terminal.views.crowd.outcry import CrowdRow, ShoutRow, present
from terminal.views.rows import aid

Legs = tuple[Leg, ...]


def _asked(state: FloorState, broker: str, legs: Sequence[Leg]) -> Inquiry | None:
    """The broker's request for these legs, while its answers count."""
    own = (each for each in state[Spreads].standing() if each.request.broker == broker)
    return next((each for each in own if same_legs(each.request.legs, legs)), None)


class SpreadCrowd(Struct, frozen=True):
    crowd: CrowdRow
    request: str = ""
    left: int = 0


def crowd(state: FloorState, broker: str, legs: Legs, net: Price | None) -> SpreadCrowd:
    there = present(state, broker, legs[0].series) if legs else ()
    if (asked := _asked(state, broker, legs)) is None:
        return SpreadCrowd(CrowdRow(present=there))
    shouts = tuple(ShoutRow(each.who, each.price, each.qty) for each in asked.shouts())
    willing = () if net is None else asked.voices_at(net)
    best = min((each.price for each in shouts if asked.voices_at(each.price)), default=None)
    return SpreadCrowd(CrowdRow(present=there, shouts=shouts, willing=willing, best=best), asked.request.id, asked.left)


class PricingRow(Struct, frozen=True):
    legs: Legs
    ahead_of: str


class LegPrices(Struct, frozen=True):
    """With no `options`, the refusal says why, and `nearest` has nets that do work."""

    options: tuple[PricingRow, ...] = ()
    refusal: Why | None = None
    nearest: tuple[Price, ...] = ()


def leg_prices(state: FloorState, legs: Legs, net: Price, *, tied: bool) -> LegPrices:
    found = price_legs(state, legs, net, tied=tied)
    options = tuple(PricingRow(each, ", ".join(spreads.ahead_of(state, each))) for each in found.options)
    return LegPrices(options, found.refusal, tuple(found.nearest))


class Outlook(Struct, frozen=True):
    refusal: Why | None = None
    shares: str = ""
    cautions: tuple[Why, ...] = ()


@aid(Outlook())
def outlook(
    state: FloorState,
    broker: str,
    priced: Legs | None,
    unmet: Why | None,
    qty: int,
    voices: Sequence[Voice],
    *,
    tied: bool,
) -> Outlook:
    """`unmet` is why the pricer found no prices."""
    if priced is None:
        return Outlook(unmet)
    if why := spreads.objection(state, priced, tied=tied):
        return Outlook(why)
    shares, cautions = spreads.outlook(state, priced, qty, voices, _asked(state, broker, priced)) if qty else ("", [])
    return Outlook(None, shares, tuple(cautions))


def legs_refusal(state: FloorState, legs: Legs) -> Why | None:
    rules = state.rules
    largest, most = rules.number("spreads.largest_ratio"), rules.number("spreads.most_legs")
    if not all(1 <= leg.ratio <= largest for leg in legs):
        return rules.why("spreads.largest_ratio", f"A ratio is from 1 to {largest}")
    return rules.why("spreads.most_legs", f"An order has at most {most} legs") if len(legs) > most else None


class AgreedRow(Struct, frozen=True):
    agreed: SpreadAgreed
    standing: str
    due: Time | None  # for its stock
    story: str
    may_report: bool  # its stock is awaited, and the member is a party


def agreed_rows(state: FloorState, member: str) -> list[AgreedRow]:
    """Newest first. An official sees everyone's."""
    rows, official = [], state.members[member].role == "official"
    for id, each in reversed(state[Spreads].by_id.items()):
        party = member in each.agreed.parties
        if party or official:
            standing, due = spreads.standing(state, each), state.timers.due("stock_leg", id)
            rows.append(AgreedRow(each.agreed, standing, due, spreads.story(state, each), party and standing == "Held"))
    return rows


class RequestRow(Struct, frozen=True):
    id: str
    at: Time
    broker: str
    left: int
    best: Price | None
    legs: Legs
    answered: bool


def requests(state: FloorState, member: str) -> list[RequestRow]:
    """Other brokers' requests for a net price, at the member's post."""
    rows = []
    for each in state[Spreads].standing():
        asked = each.request
        if asked.broker != member and state.members[member].at_post(state.class_of(asked.legs[0].series).root):
            best = next((shout.price for shout in each.shouts() if shout.qty), None)
            rows.append(
                RequestRow(asked.id, asked.at, asked.broker, each.left, best, asked.legs, member in each.responses)
            )
    return rows


def waiting(state: FloorState, member: str) -> int:
    maker = state.members[member].role == "maker"
    unanswered = sum(not row.answered for row in requests(state, member)) if maker else 0
    return unanswered + sum(member in each.agreed.parties for each in state[Spreads].held.values())
