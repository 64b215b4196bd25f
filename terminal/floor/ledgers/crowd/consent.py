"""Who can answer for itself, and what has been reported in each member's name today."""

from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.crowd.consent import ShoutWithdrawn, Subject, TerminalsChanged, TermsConfirmed, subject_of
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.crowd.spreads import SpreadAgreed, SpreadResponded
from terminal.model.day.business_day import DayBegan
from terminal.model.market import QuoteSpoken
from terminal.model.trades import Traded
from terminal.rules.crowd.consent import Shouted, voice_side

ReportedTerms = Shouted | SpreadAgreed | Traded


def shout_subject(shout: Shouted) -> Subject:
    return Subject(series=shout.series) if isinstance(shout, QuoteSpoken) else Subject(id=shout.id)


class Consents(Projection[FloorState]):
    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.at_terminals: set[str] = set()
        self._unconfirmed: dict[str, dict[Subject, ReportedTerms]] = {}  # by member, oldest first

    def unconfirmed(self, who: str) -> dict[Subject, ReportedTerms]:
        """It may since have lapsed, been busted or been disputed."""
        return self._unconfirmed.get(who, {})

    def _note(self, who: str, subject: Subject, reported: ReportedTerms) -> None:
        self._unconfirmed.setdefault(who, {})[subject] = reported

    @on(TerminalsChanged)
    def _terminals_changed(self, event: TerminalsChanged) -> None:
        self.at_terminals = (self.at_terminals - set(event.off)) | set(event.on)

    @on(QuoteSpoken, SizeQuoteResponded, SpreadResponded)
    def _shouted(self, event: Shouted) -> None:
        self.unconfirmed(event.who).pop(shout_subject(event), None)
        if event.keyed_by:
            self._note(event.who, shout_subject(event), event)

    @on(ShoutWithdrawn)
    def _withdrawn(self, event: ShoutWithdrawn) -> None:
        subject = Subject(series=event.subject) if event.kind == "quote" else Subject(id=event.subject)
        self.unconfirmed(event.who).pop(subject, None)

    @on(SpreadAgreed)
    def _agreed(self, event: SpreadAgreed) -> None:
        for taker in event.takers:
            if not taker.own:
                self._note(taker.who, Subject(id=event.id), event)

    @on(Traded)
    def _traded(self, event: Traded) -> None:
        if side := voice_side(event):
            self._note(event.party(side).member, Subject(trade=event.id), event)

    @on(TermsConfirmed)
    def _confirmed(self, event: TermsConfirmed) -> None:
        self.unconfirmed(event.who).pop(subject_of(event), None)

    @on(DayBegan)
    def _day_began(self, _: DayBegan) -> None:
        self._unconfirmed.clear()
