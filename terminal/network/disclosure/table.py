"""Who hears each kind of event and of timer. What each hearer sees of an event follows from its fields' types.

An event that is not listed goes to its owners: the members in its `Owner` fields or, if it has none, those who hold
its orders. Officials hear everything, and they alone hear a timer that is not listed.
"""

from terminal.model import base, market, trades, venue, withheld
from terminal.model.book import maximum_size, orders, reliefs, step_up
from terminal.model.broker import outages, positions
from terminal.model.crowd import calls, consent, outcry, sizequote, spread_orders, spreads, summons, transfers
from terminal.model.day import business_day, halts, lessons, presence, rotations
from terminal.model.linkage import orders as linkage
from terminal.model.linkage import satisfaction, trade_throughs, unreliable
from terminal.model.oversight import alerts, citations, conduct, disputes, errors, reprints, uncompared
from terminal.model.oversight.cases import CaseAssigned, CaseClosed, CaseNoted, CaseReopened
from terminal.model.oversight.patterns import PatternSeen, ThresholdSet
from terminal.network.disclosure import away, cases, crowd, decks, instructions, notices, tape, timers
from terminal.network.disclosure.entitlements import Rule, aloud, everyone, officials_only, parties

_TIMERS: dict[timers.Audience, str] = {
    timers.public: "assignment cabinet call close fast_review gathering late_underlying lmm_away opening_bell relief "
    "rotation sizequote_match stock_leg without_data firm_quote summons summons_gap transfer_approval "
    "transfer_division transfer_responses",
    timers.entitled: "cross deck_report spread_report linkage_address linkage_late linkage_wait",
    timers.trade_parties: errors.ERROR_CLOCK,
    timers.nobody: "venue_answer",
    timers.lock_holder: "lock",
    timers.satisfiers: "mitigation satisfaction_due satisfaction_spare",
}
TIMERS = {kind: audience for audience, kinds in _TIMERS.items() for kind in kinds.split()}

# fmt: off
_EVENTS: list[tuple[Rule, *tuple[type[base.Event], ...]]] = [
    (officials_only, base.Accepted, alerts.AlertNoted, halts.HaltReported),
    (officials_only, withheld.OrderCaughtUp, withheld.OrderForgotten, withheld.QuoteReduced),  # no floor emits these
    (timers.timed(TIMERS), base.TimerSet, base.TimerEnded),
    (notices.rejected, base.Rejected),
    (notices.alerted, alerts.Alerted),
    (notices.acknowledged, alerts.AlertAcknowledged),
    (officials_only, CaseAssigned, CaseNoted, CaseClosed, CaseReopened, PatternSeen, ThresholdSet),

    # The day and the market
    (everyone, business_day.FloorOpened),
    (everyone, business_day.DayBegan, business_day.DayClosed, business_day.Opened),
    (everyone, business_day.SeriesListed, business_day.SeriesExpired),
    (everyone, market.Quoted, market.QuoteSpoken, market.AwayQuoted, market.UnderlyingMoved),
    (everyone, halts.Halted, halts.Resumed, halts.ConditionBegan, halts.ConditionEnded, halts.Concurred),
    (everyone, halts.ComponentsReported, halts.Disengaged, halts.Engaged),
    (everyone, step_up.StepUpSet, step_up.StepUpSwitched),
    (everyone, maximum_size.MaximumSizeRequested, maximum_size.MaximumSizeApproved),
    (everyone, maximum_size.MaximumSizeRatified, maximum_size.MaximumSizeEnded),
    (everyone, halts.FastMarketDeclared, halts.FastMarketReviewed, halts.FastMarketEnded),
    (everyone, reliefs.ReliefGranted, reliefs.ReliefEnded),
    (everyone, rotations.Indicated, rotations.OpenDelayed, rotations.ClosingCalled, rotations.RotationBegan),
    (everyone, rotations.Rfq, rotations.RotationStuck, rotations.SeriesClosed),
    (everyone, presence.MemberJoined, presence.MemberLeft, presence.PresenceChanged),
    (everyone, presence.BackupNamed, presence.PostCovered),

    # Orders and trades
    (decks.accepted, orders.OrderAccepted),
    (decks.booked, orders.OrderBooked),
    (decks.routed, orders.Routed),
    (decks.replaced, orders.OrderReplaced),
    (decks.cancelled, orders.OrderCancelled),
    (decks.spread_order, spread_orders.SpreadOrderAccepted, spread_orders.SpreadOrderPassed),
    (decks.spread_order, spread_orders.SpreadOrderRepresented, spread_orders.SpreadOrderFilled),
    (decks.spread_order, spread_orders.SpreadOrderMarked, spread_orders.SpreadOrderUnmarked),
    (decks.spread_order, spread_orders.SpreadOrderReported, spread_orders.SpreadOrderReplaced),
    (decks.spread_order, spread_orders.SpreadOrderCancelled, spread_orders.SpreadOrderReopened),
    (everyone, outages.OutageConfirmed, outages.OutageEnded),
    (decks.nearness, positions.NearnessChanged),
    (tape.traded, trades.Traded),
    (everyone, trades.TradeConfirmed),
    (tape.refused, trades.TradeRefused),
    (tape.corrected, trades.TradeAdjusted, trades.TradeBusted),

    # The crowd
    (everyone, calls.MarketCalled, calls.CallAnswered, calls.CallEnded),
    (aloud, sizequote.SizeQuoteRequested),
    (everyone, sizequote.SizeQuoteResponded, sizequote.SizeQuoteExecuted),
    (everyone, sizequote.SizeQuoteMatchAsked, sizequote.SizeQuoteMatchAnswered),
    (everyone, consent.ShoutWithdrawn, consent.TerminalsChanged),
    (crowd.sizequote_cancelled, sizequote.SizeQuoteCancelled),
    (everyone, outcry.OutcryTraded),
    (aloud, outcry.AssignmentRequested, outcry.AssignmentEnded),
    (aloud, spreads.SpreadRequested, spreads.SpreadResponded, spreads.StockLegDone, spreads.SpreadReleased),
    (aloud, spreads.SpreadAgreed),
    (crowd.spread_traded, spreads.SpreadTraded),

    # Errors and disputes
    (everyone, errors.AwayVolumeReported, errors.NeighboursNoted),
    (everyone, reprints.TradeReprinted),
    (cases.suspected, errors.TradeSuspected),
    (cases.claim, errors.ClaimFiled, errors.ClaimDenied, errors.ClaimUpheld, errors.RemedyProposed),
    (cases.claim, errors.ClaimClosed, errors.ClaimAppealed, errors.AppealDecided),
    (cases.disputed, disputes.TradeDisputed),
    (cases.dispute, disputes.RevocalizationOrdered, disputes.Revocalized),
    (cases.dispute, disputes.DisputeRuled, disputes.DisputeAppealed),
    (cases.uncompared, uncompared.UncomparedNoticed),
    (parties, uncompared.LossFixed, uncompared.DamagesClaimed, uncompared.UncomparedResolved),

    # Enforcement and transfers
    (aloud, conduct.OrderPresented),
    (everyone, conduct.BackedAway, summons.MakersCalled, summons.MakerArrived, summons.MakerResponded),
    (everyone, summons.MakersReleased),
    (cases.citation, citations.Cited, citations.CitationSigned, citations.CitationClosed),
    (crowd.transfer, transfers.TransferOpened, transfers.TransferQuoted, transfers.TransferResponsesEnded),
    (crowd.transfer, transfers.TransferAccepted, transfers.DivisionProposed, transfers.DivisionDisputed),
    (crowd.transfer, transfers.TransferEnded),

    # A class's lessons
    (everyone, lessons.LessonStarted, lessons.LessonSet),
    (officials_only, lessons.Injected),

    # A live venue
    (everyone, venue.LinkChanged, venue.PhaseStated, venue.DepthMirrored, venue.FeedChanged),
    (everyone, venue.SalePrinted, venue.SaleCancelled),
    (instructions.instructed, venue.Instructed),
    (instructions.answered, venue.Answered, venue.VenueOrderStated, venue.ExecutionNoted, venue.ExecutionEchoed),
    (officials_only, venue.DifferenceFound, venue.DifferenceReviewed, venue.DifferenceSeenAgain),
    (officials_only, venue.StatusAsked, venue.StatusCompared),
    (decks.reopened, orders.OrderReopened),
    (decks.fill_withdrawn, orders.FillWithdrawn),

    # Linkage
    (everyone, linkage.FirmSizesSet, unreliable.UnreliableRequested, unreliable.UnreliableStepped),
    (away.opened, linkage.LinkageOpened),
    (away.followed, linkage.LinkageAnswered, linkage.LinkageTimedOut, linkage.LateFillSettled),
    (away.agent_requested, linkage.AgentRequested),
    (away.agent_declined, linkage.AgentDeclined),
    (away.locked, linkage.MarketLocked),
    (away.unlocked, linkage.LockEnded),
    (away.traded_through, trade_throughs.TradedThrough),
    (aloud, trade_throughs.TradedThroughUs),
    (away.satisfaction, satisfaction.SatisfactionOpened, satisfaction.SatisfactionFilled),
    (away.satisfaction, satisfaction.SatisfactionReceived, satisfaction.SatisfactionCancelled),
    (away.satisfaction, satisfaction.SatisfactionOverdue, satisfaction.SatisfactionSettled),
    (away.satisfaction, satisfaction.CustomerProtected, satisfaction.MitigationPriced),
    (away.satisfaction, satisfaction.LossNotified, satisfaction.LossRuled),
]
# fmt: on
TABLE: dict[type[base.Event], Rule] = {kind: row[0] for row in _EVENTS for kind in row[1:]}
