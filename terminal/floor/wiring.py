"""How the floor is put together: its ledgers, what follows each event, and who matches."""

from functools import cache
from typing import Any, ClassVar, NamedTuple

from terminal.floor.desks.book import cabinet, maximum_size, quote_sheet, reliefs
from terminal.floor.desks.book.matcher import LocalBook
from terminal.floor.desks.broker import deck, positions, print_throughs
from terminal.floor.desks.crowd import (
    assignments,
    calls,
    crosses,
    sizequote,
    sizequote_presumption,
    spread_orders,
    spreads,
    summons,
    transfers,
)
from terminal.floor.desks.day import business_day, halt_conditions, halts, presence, rotations
from terminal.floor.desks.linkage import clocks, detection, locks, satisfying, unreliable
from terminal.floor.desks.oversight import conduct, error_evidence, errors, patterns, uncompared
from terminal.floor.desks.venue import trades as venue_trades
from terminal.floor.desks.venue.matcher import VenueMatcher
from terminal.floor.engine import Action, Floor, Wiring
from terminal.floor.ledgers.book.cabinet import Cabinet
from terminal.floor.ledgers.book.maximum_size import MaximumSizes
from terminal.floor.ledgers.book.quote_sheet import QuoteSheets
from terminal.floor.ledgers.book.step_up import StepUps
from terminal.floor.ledgers.broker.clients import Clients
from terminal.floor.ledgers.broker.deck import Deck
from terminal.floor.ledgers.broker.outages import Outages
from terminal.floor.ledgers.broker.positions import Positions
from terminal.floor.ledgers.broker.risk import RiskLedger
from terminal.floor.ledgers.crowd.calls import Calls
from terminal.floor.ledgers.crowd.consent import Consents
from terminal.floor.ledgers.crowd.crosses import Crosses, Precedences
from terminal.floor.ledgers.crowd.outcry import Assignments, Outcries
from terminal.floor.ledgers.crowd.sizequote import SizeQuotes
from terminal.floor.ledgers.crowd.spread_orders import SpreadOrders
from terminal.floor.ledgers.crowd.spreads import Spreads
from terminal.floor.ledgers.crowd.summons import Summonses
from terminal.floor.ledgers.crowd.transfers import Transfers
from terminal.floor.ledgers.day.halts import Halts
from terminal.floor.ledgers.day.lessons import Lessons
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.ledgers.day.rotations import Rotations
from terminal.floor.ledgers.linkage.orders import Linkage, Locks, QuarterVolumes
from terminal.floor.ledgers.linkage.trade_throughs import TradeThroughs
from terminal.floor.ledgers.linkage.unreliable import Declarations
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.ledgers.oversight.cases import Cases
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.floor.ledgers.oversight.conduct import Holders, Presentations
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.floor.ledgers.oversight.patterns import Patterns
from terminal.floor.ledgers.oversight.reprints import Reprints
from terminal.floor.ledgers.oversight.uncompared import UncomparedTrades
from terminal.floor.ledgers.venue import Mirror, Sales, VenueLedger
from terminal.floor.projection import Projection
from terminal.floor.registry import HANDLERS, TIMERS
from terminal.floor.state import FloorState
from terminal.model.base import Event
from terminal.model.book.orders import OrderAccepted, OrderBooked, OrderCancelled, OrderReopened, OrderReplaced, Routed
from terminal.model.broker.positions import ExemptionEnded, ExemptionGranted
from terminal.model.crowd.sizequote import SizeQuoteCancelled
from terminal.model.crowd.spreads import SpreadReleased
from terminal.model.crowd.summons import MakerArrived
from terminal.model.day.business_day import DayBegan, DayClosed, FloorOpened, Opened, SeriesExpired, SeriesListed
from terminal.model.day.halts import Concurred, Disengaged, Engaged, Halted, Resumed
from terminal.model.day.presence import BackupNamed, MemberLeft, PostCovered, PresenceChanged
from terminal.model.day.rotations import RotationBegan, SeriesClosed
from terminal.model.discovery import load
from terminal.model.linkage.orders import LinkageOpened
from terminal.model.linkage.satisfaction import SatisfactionFilled, SatisfactionSettled
from terminal.model.linkage.unreliable import UnreliableStepped
from terminal.model.market import AwayQuoted, Quoted, QuoteSpoken, UnderlyingMoved
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.trades import TradeAdjusted, TradeBusted, Traded, TradeRefused
from terminal.model.venue import LinkChanged, PhaseStated


class EngineState(FloorState):
    """Each event is applied to the classes, the orders, the trades and the timers, and then to these, in this order."""

    projections: ClassVar[tuple[type[Projection[Any]], ...]] = (
        # The day
        Presence,
        Halts,
        Rotations,
        Lessons,
        # The book
        Cabinet,
        MaximumSizes,
        StepUps,
        QuoteSheets,
        # The crowd
        Calls,
        Crosses,
        Precedences,
        Outcries,
        Assignments,
        SizeQuotes,
        Spreads,
        SpreadOrders,
        Consents,
        Summonses,
        Transfers,
        # Brokers
        Deck,
        Outages,
        Positions,
        RiskLedger,
        Clients,
        # Linkage
        Linkage,
        Locks,
        QuarterVolumes,
        TradeThroughs,
        Declarations,
        # Oversight
        Alerts,
        Cases,
        Patterns,
        Citations,
        Presentations,
        Holders,
        Disputes,
        Claims,
        Reprints,
        UncomparedTrades,
        # A live venue
        VenueLedger,
        Sales,
        Mirror,
    )


class Reaction(NamedTuple):
    """`run(floor, events)` gets all the events of one kind that a command or timer made. A rebuild runs none."""

    run: Action
    local: bool
    live: bool


def always(run: Action) -> Reaction:
    return Reaction(run, local=True, live=True)


def local_only(run: Action) -> Reaction:
    """For what a live venue does itself: it opens, rotates and closes its own series."""
    return Reaction(run, local=True, live=False)


def live_only(run: Action) -> Reaction:
    return Reaction(run, local=False, live=True)


# Kinds are taken in the order that they were emitted, and what a reaction emits is then followed in turn.
# Within a kind the order is as written: first end what the event has ended, then find the duties and
# breaches that it gives rise to, and last tell the venue.
REACTIONS: dict[type[Event], tuple[Reaction, ...]] = {
    # The day
    FloorOpened: (
        local_only(business_day.alert_on_a_holiday),
        local_only(business_day.start_close_timer),
        local_only(rotations.await_the_open),
    ),
    DayBegan: (
        always(maximum_size.end_expired_sizes),
        local_only(business_day.start_close_timer),
        always(positions.check_all_limits),
        always(presence.check_lmms_present),
        local_only(rotations.await_the_open),
    ),
    DayClosed: (
        always(sizequote.end_lapsed),
        always(assignments.end_overtaken_requests),
        always(halt_conditions.stop_clocks),
        always(crosses.end_spent_exposures),
        always(halts.end_fast_at_the_close),
        always(locks.end_cleared_locks),
        always(unreliable.end_at_the_close),
        always(reliefs.end_at_the_close),
        always(spreads.release_at_the_close),
        always(spread_orders.end_lapsed),
        always(summons.end_duties),
        always(transfers.end_at_the_close),
        always(calls.end_unanswerable_calls),
        always(deck.drop_marks_at_the_close),
        always(quote_sheet.pull_when_trading_stops),
    ),
    SeriesListed: (local_only(halt_conditions.cover_new_classes), local_only(rotations.open_new_series)),
    SeriesExpired: (
        always(spreads.release_when_expired),
        always(spread_orders.end_lapsed),
        always(transfers.end_when_expired),
    ),
    Opened: (
        always(deck.restart_report_clocks),
        always(spread_orders.restart_report_clocks),
        always(locks.find_opening_locks),
        always(clocks.take_opening_price),
        always(uncompared.fix_losses),
        local_only(cabinet.match_when_unbid),
    ),
    SeriesClosed: (local_only(business_day.expire_orders),),
    Halted: (
        always(assignments.end_overtaken_requests),
        always(sizequote.end_lapsed),
        local_only(business_day.expire_orders),
        always(locks.end_cleared_locks),
        local_only(rotations.abandon_rotation),
        always(crosses.end_spent_exposures),
        always(calls.end_unanswerable_calls),
        always(transfers.end_responses_in_a_halt),
        always(conduct.release_in_a_halt),
        always(quote_sheet.pull_when_trading_stops),
    ),
    PhaseStated: (live_only(sizequote.end_lapsed), live_only(quote_sheet.pull_when_trading_stops)),
    LinkChanged: (live_only(quote_sheet.follow_the_link),),
    Resumed: (always(spreads.print_when_resumed), always(transfers.divide_when_resumed), local_only(rotations.reopen)),
    Engaged: (local_only(rotations.open_when_able),),
    Concurred: (always(halt_conditions.stop_clocks),),
    Disengaged: (always(crosses.end_spent_exposures),),
    RotationBegan: (
        always(crosses.end_spent_exposures),
        always(locks.end_cleared_locks),
    ),
    # Members
    PresenceChanged: (
        always(sizequote.end_lapsed),
        always(presence.cover_posts),
        always(summons.note_arrivals),
        local_only(cabinet.match_when_unbid),
    ),
    MakerArrived: (always(summons.note_arrivals),),
    BackupNamed: (always(presence.cover_posts),),
    PostCovered: (local_only(rotations.open_when_able),),
    MemberLeft: (
        always(sizequote.end_lapsed),
        always(presence.cover_posts),
        always(summons.end_duties),
        always(transfers.follow_departure),
        local_only(cabinet.match_when_unbid),
    ),
    ExemptionGranted: (always(positions.check_all_limits),),
    ExemptionEnded: (always(positions.check_all_limits),),
    # Markets
    UnderlyingMoved: (always(reliefs.end_double_width), local_only(rotations.open_with_the_underlying)),
    AwayQuoted: (
        always(locks.end_cleared_locks),
        always(locks.find_away_locks),
        local_only(cabinet.match_when_unbid),
    ),
    Quoted: (
        always(conduct.alert_on_faded_quotes),
        always(locks.find_quote_locks),
        always(locks.end_cleared_locks),
        local_only(rotations.open_on_a_quote),
        always(summons.note_answers),
        local_only(cabinet.match_when_unbid),
    ),
    QuoteSpoken: (
        always(calls.judge_answers),
        always(summons.note_answers),
        local_only(cabinet.match_when_unbid),
    ),
    # Orders
    OrderAccepted: (always(conduct.alert_on_prohibited_orders),),
    OrderBooked: (
        always(sizequote_presumption.check_booked_orders),
        local_only(business_day.turn_away_late_orders),
        always(locks.find_order_locks),
        always(locks.end_cleared_locks),
    ),
    OrderReplaced: (
        always(crosses.end_changed_exposures),
        always(locks.end_cleared_locks),
    ),
    OrderReopened: (always(locks.find_order_locks),),
    Routed: (
        always(locks.end_cleared_locks),
        always(sizequote_presumption.check_routed_orders),
        local_only(cabinet.match_when_unbid),
    ),
    OrderCancelled: (
        always(assignments.end_overtaken_requests),
        always(crosses.end_spent_exposures),
        always(locks.end_cleared_locks),
        always(deck.alert_on_unreported),
        always(sizequote.follow_the_order),
        local_only(cabinet.match_when_unbid),
    ),
    SpreadReleased: (always(spread_orders.end_lapsed),),
    SizeQuoteCancelled: (always(patterns.find_in_cancels),),
    # Trades
    Traded: (
        always(assignments.end_overtaken_requests),
        always(crosses.end_spent_exposures),
        always(locks.end_cleared_locks),
        always(sizequote_presumption.check_trades),
        always(conduct.alert_on_self_trades),
        always(deck.alert_on_unreported),
        always(deck.stop_report_clock),
        always(detection.find_trade_throughs),
        always(positions.check_limits),
        always(print_throughs.find_print_throughs),
        always(sizequote.follow_the_order),
        always(summons.note_answers),
        always(error_evidence.collect_evidence),
        live_only(venue_trades.send_floor_trades),
        always(calls.alert_on_passed_voices),
        always(quote_sheet.pull_at_the_limit),
        always(patterns.find_in_trades),
        local_only(cabinet.match_when_unbid),
    ),
    TradeAdjusted: (always(satisfying.follow_correction), always(uncompared.follow_correction)),
    TradeBusted: (
        always(errors.close_moot_claims),
        always(satisfying.follow_correction),
        always(positions.check_limits),
        always(uncompared.follow_correction),
    ),
    TradeRefused: (
        live_only(spread_orders.hand_back),
        always(errors.close_moot_claims),
        always(satisfying.follow_correction),
        always(positions.check_limits),
        always(uncompared.follow_correction),
    ),
    TradeReprinted: (always(satisfying.protect_reprints),),
    # Linkage
    LinkageOpened: (always(locks.note_orders_against_locks),),
    UnreliableStepped: (
        always(locks.end_cleared_locks),
        always(locks.find_restored_locks),
        local_only(cabinet.match_when_unbid),
    ),
    SatisfactionFilled: (always(positions.check_all_limits),),
    SatisfactionSettled: (always(positions.check_all_limits),),
}

# `run(floor, command)` follows a desk's refusal, where the attempt itself matters. It may only alert.
AFTER_REFUSAL = (always(sizequote_presumption.check_refused_attempt),)


@cache
def _wiring(*, live: bool) -> Wiring:
    load("terminal.floor.desks")  # each desk declares its own commands and timers

    def running(reactions: tuple[Reaction, ...]) -> list[Action]:
        return [each.run for each in reactions if (each.live if live else each.local)]

    reactions = {kind: runs for kind, listed in REACTIONS.items() if (runs := running(listed))}
    return Wiring(HANDLERS, TIMERS, reactions, running(AFTER_REFUSAL), VenueMatcher if live else LocalBook)


def floor_on(state: FloorState) -> Floor:
    return Floor(state, _wiring(live=state.opened.mode == "live"))
