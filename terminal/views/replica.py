"""A terminal's own copy of the floor, with the views added."""

from terminal.floor.wiring import EngineState
from terminal.views.book.cabinet import CabinetLedger
from terminal.views.book.history import History
from terminal.views.book.market import Tape
from terminal.views.book.widths import MakerRecords
from terminal.views.day.calendar import BusinessDays
from terminal.views.inbox.news import News
from terminal.views.oversight.activity import Activity
from terminal.views.oversight.audit import AuditTrail
from terminal.views.oversight.past_books import PastBooks
from terminal.views.oversight.questioned_trades import TradeIndex
from terminal.views.withheld import Withheld


class FloorReplica(EngineState):
    """Built only from durable events. It has the engine's ledgers, and after them these projections."""

    projections = (
        *EngineState.projections,
        BusinessDays,
        Withheld,
        Tape,
        History,
        CabinetLedger,
        MakerRecords,
        TradeIndex,
        AuditTrail,
        PastBooks,
        Activity,
        News,
    )

    def free_id(self, member: str, letter: str) -> str:
        """An id for a member's next order or request, such as FB1-Q3."""
        number = 1
        while f"{member}-{letter}{number}" in self.used_ids:
            number += 1
        return f"{member}-{letter}{number}"
