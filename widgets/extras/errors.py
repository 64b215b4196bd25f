"""Tells the official and the parties, in the status bar, when a trade comes into question and how it ends."""

from functools import partial
from typing import TYPE_CHECKING

from terminal.model.base import Event
from terminal.model.oversight.disputes import DisputeAppealed, DisputeRuled, RevocalizationOrdered, TradeDisputed
from terminal.model.oversight.errors import (
    AppealDecided,
    ClaimAppealed,
    ClaimClosed,
    ClaimDenied,
    ClaimFiled,
    ClaimUpheld,
    RemedyProposed,
    TradeSuspected,
)
from terminal.model.oversight.reprints import TradeReprinted
from terminal.model.oversight.uncompared import DamagesClaimed, LossFixed, UncomparedNoticed
from terminal.views.oversight.disputes import concerns
from widgets.seat import Seat

if TYPE_CHECKING:
    from widgets.window import Window

_TOLD = (
    TradeSuspected,
    ClaimUpheld,
    RemedyProposed,
    ClaimClosed,
    AppealDecided,
    TradeDisputed,
    RevocalizationOrdered,
    DisputeRuled,
    DisputeAppealed,
    TradeReprinted,
    UncomparedNoticed,
    LossFixed,
    DamagesClaimed,
)


def _announce(seat: Seat, events: list[Event]) -> None:
    for event in events:
        if isinstance(event, ClaimFiled | ClaimAppealed):  # names nobody, since the parties may not know each other
            trade = event.trade
            text = f"An obvious error {'claim was filed' if isinstance(event, ClaimFiled) else 'ruling was appealed'}"
            text += f" on {trade}"
        elif isinstance(event, ClaimDenied):
            trade, text = event.trade, f"{event.by} denied the claim on {event.trade}"
        elif isinstance(event, _TOLD):
            trade, text = event.trade, event.audit_text()
        else:
            continue
        dispute = event.dispute if isinstance(event, DisputeRuled) else ""
        if seat.role == "official" or seat.read(concerns, seat.member, trade, dispute):
            seat.said.emit(f"▲ Errors: {text}", "warn")


def install(window: "Window") -> None:
    window.seat.heard.connect(partial(_announce, window.seat))
