"""A trade that a ruling prints anew: to reinstate it, or to change its size or parties."""

from terminal.model.base import Event
from terminal.model.references import TradeId


class TradeReprinted(Event, tag="trade_reprinted", frozen=True, kw_only=True):
    trade: TradeId
    original: TradeId

    def audit_text(self) -> str:
        return f"{self.trade} stands in place of {self.original}"
