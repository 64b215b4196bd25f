"""Obvious error, Rule 6.87: the Theoretical Price, the test and the remedy."""

from calendar import monthrange
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from terminal.model.base import Why
from terminal.model.market import Away, Market, Side, TwoSided, opposite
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
    return Ranking(ranked, rules.why("errors.look_back_months", f"Volume from {since} to {day}: {figures}"))


def filing_window(role: Role, account: Account) -> str:
    """The clause that gives a party its time to claim."""
    if role == "maker":
        return "errors.maker_window"
    return "errors.customer_window" if account == "customer" else "errors.other_window"


def agreement_clock(makers: bool) -> str:
    return "errors.makers_clock" if makers else "errors.others_clock"


def reference(market: Market, ranking: Ranking) -> Away | None:
    """The most liquid competitor's quote. A lone competitor needs no ranking."""
    if not ranking.exchanges:
        return market.away[0] if len(market.away) == 1 else None
    return next((away for away in market.away if away.exchange.upper() == ranking.exchanges[0].upper()), None)


def erring_side(price: Price, quote: TwoSided, claimed: Side) -> Side:
    """Commentary .06: too high is an erroneous buy and too low an erroneous sell, whoever complains."""
    if quote.ask_size and price > quote.ask:
        return "buy"
    return "sell" if price < quote.bid else claimed


def judge(rules: Rulebook, evidence: Evidence, claimants: Sequence[Side], entered: Price | None = None) -> Finding:
    """Raises a Refusal if a price is `entered` in place of a quote."""
    price, away = evidence.price, reference(evidence.market, evidence.ranking)
    side = erring_side(price, away.quote if away else TwoSided(), claimants[0])
    quoted = away.quote.price(opposite(side)) if away else None
    if away and quoted is not None and entered not in (None, quoted):
        text = f"{away.exchange} was quoting {away.quote}, which sets the Theoretical Price"
        raise rules.refusal("errors.theoretical", text, "theoretical")
    if away and entered is None and side == "sell" and away.quote.ask_size:
        quoted = away.quote.bid  # offered with no bid: a bid of zero
    theoretical = entered if quoted is None else quoted
    if quoted is None and entered is not None and entered != price:
        side = "buy" if price > entered else "sell"

    steps = [evidence.ranking.why, _source(rules, evidence, away if quoted is not None else None, side, theoretical)]
    minimum, erroneous = None, False
    if theoretical is not None:
        minimum, erroneous, why = _distance(rules, side, price, theoretical)
        steps.append(why)
    zero_bid = False
    if "buy" in claimants and not evidence.market.nbbo.bid_size:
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
        exchange=away.exchange if away and quoted is not None else "",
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
        return rules.why("errors.theoretical", text)
    leader = next(iter(evidence.ranking.exchanges), "")
    missing = f"{leader} had no {word}" if leader else "There is no quote to compare"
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


def _zero_bid(rules: Rulebook, evidence: Evidence) -> tuple[bool, Why]:
    """Commentary .04. A strike that nobody was offering was not quoted at all, so it does not count."""
    needed, own = rules.number("errors.zero_bid_strikes"), evidence.market.nbbo
    neighbours = evidence.neighbours[:needed]
    holds = len(neighbours) == needed and all(each.nbbo.ask_size and not each.nbbo.bid_size for each in neighbours)
    wanted = f"the next {needed} strikes" if needed > 1 else "the next strike"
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
