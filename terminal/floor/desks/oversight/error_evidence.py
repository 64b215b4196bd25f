"""The evidence for obvious errors: away volumes, the neighbours of a zero-bid trade, and trades that look wrong."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.oversight.errors import AwayVolume, AwayVolumeReported, Neighbour, NeighboursNoted, TradeSuspected
from terminal.model.series import Series, terms
from terminal.model.trades import Traded
from terminal.rules.oversight.errors import Evidence, deciding_strikes, judge, rank


@handles(AwayVolume, "feed", live=True)
def away_volume(floor: Floor, command: AwayVolume) -> None:
    state = floor.state
    checks.option_class(state, command.root)
    if command.date > state.date:
        raise floor.rules.refusal("floor.input", f"{command.date} has not come yet, so it has no volume", "date")
    volumes = {checks.text(state, name, "volumes").upper(): qty for name, qty in command.volumes.items()}
    if not volumes or min(volumes.values()) < 0:
        raise floor.rules.refusal("floor.input", "Give each exchange's contracts, from 0 up", "volumes")
    floor.emit(AwayVolumeReported(root=command.root, date=command.date, volumes=volumes))


def evidence(state: FloorState, trade: TradeRecord) -> Evidence:
    event, claims, first = trade.event, state[Claims], state[Reprints].first(trade)
    ranking = rank(state.rules, first.date, claims.volumes.get(terms(event.series).root, {}), state.opened.liquidity)
    makers = event.buying.account == event.selling.account == "market_maker"
    return Evidence(trade.price, first.event.market, ranking, claims.neighbours.get(first.event.id, ()), makers)


def _neighbours(state: FloorState, series: Series) -> tuple[Neighbour, ...]:
    own = terms(series)
    way = -1 if own.right == "C" else 1
    beyond = sorted(
        (gap, book.series)
        for book in state.class_of(series).books
        if book.terms.expiry == own.expiry
        and book.terms.right == own.right
        and (gap := (book.terms.strike - own.strike) * way) > 0
    )
    return deciding_strikes(state.rules, [Neighbour(name, state.books[name].nbbo()) for _, name in beyond])


def _outside_an_away_quote(event: Traded) -> bool:
    quotes = (away.quote for away in event.market.away)
    return any(event.price < quote.bid or (quote.ask_size and event.price > quote.ask) for quote in quotes)


def collect_evidence(floor: Floor, trades: list[Traded]) -> None:
    state = floor.state
    for made in (each for each in trades if each.made_here):
        if not made.market.nbbo.bid_size and made.venue != "ruling" and (neighbours := _neighbours(state, made.series)):
            floor.emit(NeighboursNoted(trade=made.id, neighbours=neighbours))
        if made.venue != "transfer" and _outside_an_away_quote(made):
            # Judged as a seller's claim, since buying a series with no bid is not suspect in itself.
            finding = judge(floor.rules, evidence(state, state.trades[made.id]), ("sell",))
            if finding.upheld:
                why = next(step for step in finding.steps if step.code == "errors.minimum")
                floor.emit(TradeSuspected(trade=made.id, side=finding.side, why=why))
