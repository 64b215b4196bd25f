"""The floors that the simulator opens: the practice floor, or one made from a real chain."""

import tomllib
from collections.abc import Collection, Sequence
from datetime import date, time, timedelta
from functools import cache
from math import log, sqrt
from statistics import median

import msgspec
from msgspec import Struct
from msgspec.structs import replace

import resources
from terminal.formats.text import FormatError
from terminal.model.chain import Chain, ChainQuote
from terminal.model.clock import MINUTE, Time, moment
from terminal.model.day.business_day import FloorOpened, Listing, Pricing
from terminal.model.members import STANDARD_ROSTER, Member, Role
from terminal.model.price import DOLLAR, Price, parse_price
from terminal.model.series import Series, Terms, terms
from terminal.rules.day.calendar import business_day, monthly_expiry
from terminal.rules.rulebook import Rulebook
from terminal.values.assumptions import usual_rate, years_left
from terminal.values.chains import underlying_prices, value_chain
from terminal.values.rows import ExpiryValues, to_price

WARM_UP = MINUTE
MOST_SERIES = 5000
_USUAL_VOL = 0.3  # for a class whose quotes imply none
# The user's own maker has no simulated twin, so that nothing overwrites their quotes.
_SEATS: dict[Role, str] = {"broker": "FB1", "maker": "MM6", "official": "TO1"}
_ROSTER = (*STANDARD_ROSTER[:6], Member("MM6", "maker"), *STANDARD_ROSTER[6:])


class Habits(Struct, frozen=True):
    edge: float
    size: int
    covers: float
    delay: float
    lapses: float


class _Class(Struct):
    spot: str
    vol: float
    strike_step: str
    listing: Listing


class Practice(Struct):
    starts: time
    away: tuple[str, ...]
    months: list[int]
    strikes_each_side: int
    dates: dict[str, date]
    classes: list[_Class]
    makers: dict[str, Habits]


@cache
def practice() -> Practice:
    return msgspec.convert(tomllib.loads((resources.FOLDER / "practice.toml").read_text("utf-8")), Practice)


def seats_on(opened: FloorOpened) -> dict[Role, str]:
    """The members that a person plays on this floor."""
    seats = {}
    for role, usual in _SEATS.items():
        if names := [member.name for member in opened.roster if member.role == role and not member.lead]:
            seats[role] = usual if usual in names else names[0]
    return seats


def _start(day: date) -> Time:
    return moment(day, practice().starts) - WARM_UP


def _opened(
    rules: Rulebook,
    seed: int,
    day: date,
    series: Sequence[Terms],
    listings: Sequence[Listing],
    models: dict[str, Pricing],
) -> FloorOpened:
    return FloorOpened(
        at=_start(day),
        rulebook=rules.edition,
        date=day,
        phase="open",
        series=tuple(each.name for each in series),
        roster=_ROSTER,
        listings=tuple(listings),
        liquidity=practice().away,
        mode="sim",
        seed=seed,
        pricing=models,
    )


def ladder_of_strikes(root: str, expiry: date, spot: float, step: Price, each_side: int) -> list[Terms]:
    middle = max(1, round(spot / step))
    strikes = range(max(1, middle - each_side), middle + each_side + 1)
    return [Terms(root, expiry, right, strike * step) for strike in strikes for right in ("C", "P")]


def practice_floor(rules: Rulebook, seed: int, plan: Practice | None = None) -> FloorOpened:
    plan = plan or practice()
    day = plan.dates[rules.edition.base]
    series, models = [], {}
    for each in plan.classes:
        spot, step, root = parse_price(each.spot), parse_price(each.strike_step), each.listing.root
        models[root] = Pricing(spot, each.vol)
        for months in plan.months:
            series += ladder_of_strikes(root, monthly_expiry(day, months), spot, step, plan.strikes_each_side)
    return _opened(rules, seed, day, series, [each.listing for each in plan.classes], models)


def small_floor(rules: Rulebook, seed: int) -> FloorOpened:
    """A stock and an index with a few series each, before the open: for running many whole days."""
    plan = practice()
    small = replace(plan, classes=[plan.classes[0], plan.classes[-1]], months=plan.months[:2], strikes_each_side=1)
    opened = practice_floor(rules, seed, small)
    return replace(opened, phase="preopen", at=moment(opened.date, rules.time("day.preopen")))


def _mids(chain: Chain) -> dict[Terms, Price]:
    return {quote.terms: (quote.bid + quote.ask) // 2 for quote in chain.latest() if 0 <= quote.bid <= quote.ask}


def _listed(chain: Chain, quoted: Collection[Terms]) -> tuple[date, list[Terms]]:
    """The floor's day, and the nearest series that have not expired by then."""
    first, last = min(each.expiry for each in quoted), max(each.expiry for each in quoted)
    day = business_day(chain.day) if chain.day else None
    if day is None or day > last:
        day = business_day(first - timedelta(days=1), -1)
    alive = (each for each in quoted if each.expiry >= day)
    return day, sorted(alive, key=lambda each: (each.expiry, each))[:MOST_SERIES]


def chain_outline(chain: Chain) -> str:
    """What `chain_floor` would open and leave out, in words. Empty if it would refuse."""
    if not (mids := _mids(chain)):
        return ""
    day, series = _listed(chain, mids)
    roots = sorted({each.root for each in series})
    classes = ", ".join(roots) if len(roots) <= 5 else f"{len(roots):,} classes"
    quoted, expired = len({quote.terms for quote in chain.quotes}), sum(each.expiry < day for each in mids)
    causes = {
        "crossed": quoted - len(mids),
        "expired": expired,
        f"beyond the nearest {MOST_SERIES:,}": len(mids) - expired - len(series),
    }
    left_out = " and ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)
    opens = f"The simulator would open {len(series):,} series of {classes} on {day}"
    return f"{opens}, leaving out {left_out}." if left_out else f"{opens}."


def chain_floor(rules: Rulebook, seed: int, chain: Chain) -> FloorOpened:
    """The chain's series, each priced within its own quote."""
    if not (mids := _mids(chain)):
        raise FormatError("The chain has no usable quote to start the simulator from")
    day, series = _listed(chain, mids)
    listed = {each: mids[each] for each in series}
    chain = replace(chain, quotes=tuple(quote for quote in chain.latest() if quote.terms in listed))
    found = underlying_prices(chain, _start(day), usual_rate(day), [])
    spots = {root: to_price(spot) if spot else _rough_spot(root, listed) for root, spot in found.items()}
    valued = value_chain(replace(chain, spots=spots), at=_start(day)).expiries
    quotes = {quote.terms.name: quote for quote in chain.quotes}
    models = {
        root: _model(spot, [each for each in valued if each.root == root], quotes) for root, spot in spots.items()
    }
    listings = [Listing(root, post, index=chain.index(root)) for post, root in enumerate(models, 1)]
    return _opened(rules, seed, day, series, listings, models)


def _model(spot: Price, expiries: Sequence[ExpiryValues], quotes: dict[Series, ChainQuote]) -> Pricing:
    vols = {}
    yields = {}
    telling = []
    for expiry in expiries:
        if inputs := expiry.inputs:
            yields[expiry.expiry.isoformat()] = round(
                inputs.rate - log(inputs.forward * DOLLAR / spot) / inputs.years, 6
            )
        for series, row in expiry.rows.items():
            # The middles of wide markets are ragged, and quoting tightly around them would give money away.
            fits = row.value is not None and quotes[series].bid <= row.value <= quotes[series].ask
            if vol := row.vol if fits else row.iv or row.vol:
                vols[series] = round(vol, 4)
            # Far from the money, a token nickel implies a volatility that would send the underlying flying.
            distance = abs(log(terms(series).strike / spot))
            if row.iv and distance <= row.iv * sqrt(years_left(expiry.expiry, expiry.at)):
                telling.append((distance, row.iv))
    usual = median(vol for _, vol in sorted(telling)[:20]) if telling else _USUAL_VOL
    return Pricing(spot, round(usual, 4), vols, yields)


def _rough_spot(root: str, mids: dict[Terms, Price]) -> Price:
    """Where the quotes imply no price, half of the dearest option's is taken to be time value."""
    dearest = max((each for each in mids if each.root == root), key=mids.__getitem__)
    return Price(max(dearest.strike + mids[dearest] // (2 if dearest.right == "C" else -2), 1))
