"""Closing one case or many, with one reason."""

from collections.abc import Callable
from typing import Literal

from terminal.model.oversight.cases import CASE_OUTCOMES, CloseCases
from widgets.parts.choices import Pick
from widgets.parts.fields import TextField
from widgets.parts.form import Form
from widgets.seat import Seat

Outcome = Literal["no_action", "warned", "referred"]

_OUTCOMES: tuple[Outcome, ...] = ("no_action", "warned", "referred")


class ClosingForm(Form):
    def __init__(self, seat: Seat, cases: Callable[[], tuple[str, ...]], closed: Callable[[], None]) -> None:
        super().__init__(seat)
        self._cases = cases
        self._closed = closed
        self.result = self.add("outcome", "", Pick({each: CASE_OUTCOMES[each] for each in _OUTCOMES}))
        self.reason = self.add("reason", "", TextField("Why, for the record", 14), grows=True)
        self.confirm = self.action("Close", self._command, self._done, primary=True)

    def _command(self) -> CloseCases:
        return CloseCases(
            by=self.seat.member, cases=self._cases(), outcome=self.result.value(), reason=self.reason.text()
        )

    def _done(self, sent: CloseCases) -> None:
        self.reason.clear()
        self.result.set("no_action")
        self.seat.said.emit(f"Closed {', '.join(sent.cases)}", "good")
        self._closed()
