"""The floor's records that screens display. A panel takes them from here, and only reads them."""

from terminal.floor.ledgers.book.orders import OrderRecord
from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.rules.rulebook import Rulebook

__all__ = ["OrderRecord", "Rulebook", "TradeRecord"]
