"""One place for every trade that is in question."""

from terminal.model.base import Command
from terminal.model.oversight.disputes import DisputeTrade, TradeDisputed
from terminal.model.oversight.errors import ErrorAdmit, ErrorClaim
from terminal.model.oversight.uncompared import NoticeUncompared, UncomparedNoticed
from terminal.views.oversight import disputes, error_claims, questioned_trades, uncompared
from widgets.panels.errors.claims import ClaimsPage
from widgets.panels.errors.disputes import DisputesPage
from widgets.panels.errors.trades import TradesPage
from widgets.panels.errors.uncompared import UncomparedPage
from widgets.parts.panel import Homes, Panel
from widgets.seat import Seat

_HOMES: Homes = {"official": ("work", 30), "broker": ("work", 90), "maker": ("work", 90)}


def _counts(seat: Seat) -> dict[str, int]:
    """What needs the user, by page."""
    return {
        "Claims": seat.read(error_claims.waiting, seat.member),
        "Trades": seat.read(error_claims.unclaimed, seat.member),
        "Disputes": seat.read(disputes.waiting, seat.member),
        "Uncompared": seat.read(uncompared.waiting, seat.member),
    }


class ErrorsPanel(Panel):
    name, title, homes = "errors", "Errors", _HOMES

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.claims, self.trades = ClaimsPage(seat), TradesPage(seat)
        self.disputes, self.uncompared = DisputesPage(seat), UncomparedPage(seat)
        self.tabs = self.add_tabs(
            {"Claims": self.claims, "Trades": self.trades, "Disputes": self.disputes, "Uncompared": self.uncompared}
        )
        self.tabs.setCurrentIndex(next((place for place, count in enumerate(_counts(seat).values()) if count), 0))
        self.trades.filed.connect(self._filed)

    @classmethod
    def waiting(cls, seat: Seat) -> int:
        return sum(_counts(seat).values())

    def take(self, subject: object) -> None:
        """A dispute, a notice that a trade did not compare, or a trade's id."""
        if isinstance(subject, TradeDisputed):
            self.tabs.setCurrentWidget(self.disputes)
            self.disputes.show_dispute(subject.id)
        elif isinstance(subject, UncomparedNoticed):
            self.tabs.setCurrentWidget(self.uncompared)
            self.uncompared.show_case(subject.trade)
        elif isinstance(subject, str) and self.seat.read(questioned_trades.find, subject):
            self._take_trade(subject)

    def _take_trade(self, subject: str) -> None:
        """Its claim if it has one that concerns the user, or else the form to file one."""
        if claim := self.seat.read(error_claims.settled_claim, subject, self.seat.member):
            self.tabs.setCurrentWidget(self.claims)
            self.claims.show_claim(claim)
        else:
            self.tabs.setCurrentWidget(self.trades)
            self.trades.show_trade(subject)

    def _filed(self, command: Command) -> None:
        if isinstance(command, ErrorClaim | ErrorAdmit):
            self.tabs.setCurrentWidget(self.claims)
            self.claims.show_claim(self.seat.read(error_claims.filed_as, command.id))
        elif isinstance(command, DisputeTrade):
            self.tabs.setCurrentWidget(self.disputes)
            self.disputes.show_dispute(self.seat.read(disputes.latest_raised, command.by))
        elif isinstance(command, NoticeUncompared):
            self.tabs.setCurrentWidget(self.uncompared)
            self.uncompared.show_case(command.trade)

    def refresh(self) -> None:
        for place, (title, count) in enumerate(_counts(self.seat).items()):
            self.tabs.setTabText(place, f"{title} ({count})" if count else title)
