"""Obvious error, Rule 6.87: the Theoretical Price, the test and the remedy."""

from calendar import monthrange
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from terminal.model.base import Why
from terminal.model.broker.outages import UNKNOWN_MARKET
from terminal.model.market import Away, Market, Side
from terminal.model.members import Account, Role
from terminal.model.oversight.errors import Finding, Neighbour
from terminal.model.price import CENT, Price, price_text
from terminal.model.series import strike_text, terms
from terminal.rules.rulebook import Rulebook


class Ranking(NamedTuple):
    exchanges: tuple[str, ...]  # from most to least volume
    why: Why


class Evidence(NamedTuple):
    """A trade, and the market just before it."""

    price: Price
    market: Market
    ranking: Ranking
    neighbours: Sequence[Neighbour]
    makers: bool


def look_back(rules: Rulebook, day: date) -> date:
    """Commentary .05: the day before the same date, two months earlier."""
    year, month = divmod(max(day.year * 12 + day.month - 1 - rules.number("errors.look_back_months"), 24), 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1])) - timedelta(days=1)


def rank(rules: Rulebook, day: date, volumes: Mapping[date, Mapping[str, int]], standing: Sequence[str]) -> Ranking:
    """The competing exchanges by volume in the class. `standing` breaks ties, and serves where there is no volume."""
    since = look_back(rules, day)
    totals: Counter[str] = Counter()
    for traded_on, by_exchange in volumes.items():
        if since <= traded_on <= day:
            totals.update(by_exchange)
    if not totals.total():
        order = f"the floor ranks {', '.join(standing)}" if standing else "the floor has no ranking"
        return Ranking(tuple(standing), rules.why("errors.standing_ranking", f"No volume is on file; {order}"))
    places = {name: place for place, name in enumerate(standing)}
    ranked = tuple(sorted(totals, key=lambda name: (-totals[name], places.get(name, len(places)), name)))
    figures = ", ".join(f"{name} {totals[name]:,}" for name in ranked)
    ranked += tuple(name for name in standing if name not in totals)
    return Ranking(ranked, rules.why("errors.look_back_months", f"Volume from {since} to {day}: {figures}"))


def filing_window(role: Role, account: Account) -> str:
    """The clause that gives a party its time to claim."""
    if account == "customer":
        return "errors.customer_window"
    return "errors.maker_window" if role == "maker" else "errors.other_window"


def agreement_clock(makers: bool) -> str:
    return "errors.makers_clock" if makers else "errors.others_clock"


def competitors(market: Market, ranking: Ranking) -> list[Away]:
    """Those that were quoting the series, the most liquid first. Unranked ones follow, by the size of their quotes."""
    places = [name.upper() for name in ranking.exchanges]

    def liquidity(away: Away) -> tuple[int, int, str]:
        name = away.exchange.upper()
        return places.index(name) if name in places else len(places), -away.quote.bid_size - away.quote.ask_size, name

    return sorted((away for away in market.away if away.quote.bid_size or away.quote.ask_size), key=liquidity)


def reference(quoting: Sequence[Away], side: Side) -> tuple[Away | None, Price | None]:
    """Whose quote is the Theoretical Price of an erroneous buy or sell. An offer with no bid is a bid of zero."""
    away = next((each for each in quoting if side == "sell" or each.quote.ask_size), None)
    if away is None:
        return None, None
    return away, away.quote.ask if side == "buy" else away.quote.bid


def erring_side(price: Price, quoting: Sequence[Away], claimed: Side) -> Side:
    """Commentary .06: too high is an erroneous buy and too low an erroneous sell, whoever complains."""
    _, offer = reference(quoting, "buy")
    _, bid = reference(quoting, "sell")
    if offer is not None and price > offer:
        return "buy"
    return "sell" if bid is not None and price < bid else claimed


def judge(rules: Rulebook, evidence: Evidence, claimants: Sequence[Side], entered: Price | None = None) -> Finding:
    """Raises a Refusal if a price is `entered` in place of a quote."""
    price = evidence.price
    quoting = competitors(evidence.market, evidence.ranking)
    side = erring_side(price, quoting, claimants[0])
    away, quoted = reference(quoting, side)
    if away and entered not in (None, quoted):
        text = f"{away.exchange} was quoting {away.quote}, which sets the Theoretical Price"
        raise rules.refusal("errors.theoretical", text, "theoretical")
    theoretical = entered if quoted is None else quoted
    if quoted is None and entered is not None and entered != price:
        side = "buy" if price > entered else "sell"

    steps = [evidence.ranking.why, _source(rules, evidence, away, side, theoretical)]
    minimum, erroneous = None, False
    if theoretical is not None:
        minimum, erroneous, why = _distance(rules, side, price, theoretical)
        steps.append(why)
    zero_bid = False
    if "buy" in claimants and not evidence.market.nbbo.bid_size and evidence.market != UNKNOWN_MARKET:
        zero_bid, why = _zero_bid(rules, evidence)
        steps.append(why)

    adjusted = None
    if erroneous and evidence.makers and not zero_bid and theoretical is not None:
        adjusted, why = _adjustment(rules, side, theoretical)
        steps.append(why)
    elif erroneous or zero_bid:
        parties = "Both are market makers" if evidence.makers else "At least one is not a market maker here"
        code = agreement_clock(evidence.makers)
        steps.append(rules.why(code, f"{parties}: busted unless they agree on a price in {rules.value_text(code)}"))
    return Finding(
        side="buy" if zero_bid else side,
        price=price,
        theoretical=theoretical,
        exchange=away.exchange if away else "",
        minimum=minimum,
        zero_bid=zero_bid,
        upheld=erroneous or zero_bid,
        makers=evidence.makers,
        adjusted=adjusted,
        steps=tuple(steps),
    )


def _source(rules: Rulebook, evidence: Evidence, away: Away | None, side: Side, theoretical: Price | None) -> Why:
    word = "offer" if side == "buy" else "bid"
    if away and theoretical is not None:
        doubt = "" if away.firm and not away.rotation else ", not firm"
        text = f"Theoretical Price {price_text(theoretical)}: the {word} in {away.exchange}'s {away.quote}{doubt}"
        leader = next(iter(evidence.ranking.exchanges), away.exchange)
        if leader.upper() != away.exchange.upper():
            text += f". {leader}, which ranks first, had no {word}"
        return rules.why("errors.theoretical", text)
    missing = f"No other exchange had {'an offer' if side == 'buy' else 'a bid'}"
    if theoretical is not None:
        return rules.why("errors.entered", f"Theoretical Price {price_text(theoretical)}, by an official. {missing}")
    others = "".join(f". {each.exchange} was {each.quote}" for each in evidence.market.away)
    return rules.why("errors.entered", f"{missing}, so an official enters the Theoretical Price{others}")


def _distance(rules: Rulebook, side: Side, price: Price, theoretical: Price) -> tuple[Price, bool, Why]:
    band = rules.band("errors.minimum", theoretical)
    high, low = (price, theoretical) if side == "buy" else (theoretical, price)
    erroneous = high - low >= band.amount
    text = (
        f"{'Bought' if side == 'buy' else 'Sold'} at {price_text(price)}: {price_text(high)} − {price_text(low)} = "
        f"{price_text(high - low)}, which {'reaches' if erroneous else 'is short of'} the {price_text(band.amount)} "
        "minimum"
    )
    return band.amount, erroneous, Why.of("errors.minimum", band.rule, band.basis, text)


def _no_bid(neighbour: Neighbour) -> bool:
    """A strike that nobody was offering was not quoted at all, so it does not count."""
    return bool(neighbour.nbbo.ask_size) and not neighbour.nbbo.bid_size


def deciding_strikes(rules: Rulebook, beyond: Sequence[Neighbour]) -> tuple[Neighbour, ...]:
    """Of the strikes beyond a series, nearest first, those that decide a zero-bid claim."""
    if not rules.flag("errors.zero_bid_adjacent"):
        beyond = sorted(beyond, key=lambda each: not _no_bid(each))
    return tuple(beyond[: rules.number("errors.zero_bid_strikes")])


def _zero_bid(rules: Rulebook, evidence: Evidence) -> tuple[bool, Why]:
    """Commentary .04."""
    needed, own = rules.number("errors.zero_bid_strikes"), evidence.market.nbbo
    neighbours = deciding_strikes(rules, evidence.neighbours)
    holds = len(neighbours) == needed and all(map(_no_bid, neighbours))
    strikes = f"{needed} strikes" if needed > 1 else "strike"
    wanted = f"the next {strikes}" if rules.flag("errors.zero_bid_adjacent") else f"any {strikes} beyond it"
    wanted += " quoted with no bid"
    if rules.flag("errors.zero_bid_needs_offer"):
        offer = rules.price("errors.zero_bid_offer")
        holds = holds and all(quote.price("sell") == offer for quote in (own, *(each.nbbo for each in neighbours)))
        wanted += f", all offered at {price_text(offer)}"
    seen = "".join(f"; the {strike_text(terms(each.series).strike)} strike {each.nbbo}" for each in neighbours)
    text = f"Zero bid {'holds' if holds else 'fails'}: it takes {wanted}. This series was {own}{seen}"
    return holds, rules.why("errors.zero_bid_strikes", text)


def _adjustment(rules: Rulebook, side: Side, theoretical: Price) -> tuple[Price, Why]:
    band = rules.band("errors.adjustment", theoretical)
    price = max(theoretical + (band.amount if side == "buy" else -band.amount), CENT)
    text = (
        f"Both are market makers: adjusted to {price_text(theoretical)} {'+' if side == 'buy' else '−'} "
        f"{price_text(band.amount)} = {price_text(price)} unless they agree otherwise in "
        f"{rules.value_text('errors.makers_clock')}"
    )
    return price, Why.of("errors.adjustment", band.rule + ("(aa)" if side == "buy" else "(bb)"), band.basis, text)
