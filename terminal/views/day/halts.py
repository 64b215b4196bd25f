"""The record of halts, and what calls for an official's decision now."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.day.halt_conditions import index_limit
from terminal.floor.desks.day.halts import officer_to_halt, officer_to_resume, reporters
from terminal.floor.ledgers.day.halts import HaltRecord, Halts
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import Time, span_text, stamp_text
from terminal.model.day.halts import GROUND_TITLES, Ground, officials_text

__all__ = ["Halts", "officer_to_halt", "officer_to_resume"]


class HaltRow(Struct):
    id: str
    date: date
    root: str
    began: Time
    ended: Time | None
    duration: int  # so far, while it lasts
    ground: str
    citation: str
    reason: str
    officials: str
    officer: str
    resumed_by: str
    resume_reason: str
    reported: Time | None
    reported_by: str
    report_note: str

    @property
    def status(self) -> str:
        return "In force" if self.ended is None else "Report due" if self.reported is None else "Reported"

    @property
    def summary(self) -> str:
        parts = [
            f"{self.officials} halted {self.root} at {stamp_text(self.began)}: {self.reason}",
            f"Ground: {self.ground} ({self.citation})",
            f"{self.officer} concurred" if self.officer else "",
            f"{self.resumed_by} resumed it after {span_text(self.duration)}: {self.resume_reason}"
            if self.ended
            else "",
            f"{self.reported_by} reported it at {stamp_text(self.reported)}" if self.reported else "",
            self.report_note,
        ]
        return ". ".join(filter(None, parts))


def _row(state: FloorState, record: HaltRecord) -> HaltRow:
    halted, resumed, report = record.halted, record.resumed, record.report
    return HaltRow(
        record.id,
        record.date,
        halted.root,
        halted.at,
        resumed.at if resumed else None,
        record.duration(state.now),
        GROUND_TITLES[halted.ground],
        state.rules.why(f"ground.{halted.ground}", "").citation,
        halted.reason,
        officials_text(halted.officials),
        halted.officer or (resumed.officer if resumed else ""),
        officials_text(resumed.officials) if resumed else "",
        resumed.reason if resumed else "",
        report.at if report else None,
        report.by if report else "",
        report.note if report else "",
    )


def halts(state: FloorState) -> list[HaltRow]:
    """Of every day, oldest first."""
    return [_row(state, record) for record in state[Halts].by_id.values()]


def reports_owed(state: FloorState, official: str) -> list[str]:
    """For this official's own halts, and for those that are nobody else's to report."""
    owed = state[Halts].unreported
    return [id for id, record in owed.items() if official in (reporters(state, record) or [official])]


class ConditionRow(Struct):
    root: str
    ground: Ground
    since: Time
    standing: str
    due: Time | None
    guidance: Why
    undecided: bool  # the class trades on, and nobody has signed for that


def conditions(state: FloorState) -> list[ConditionRow]:
    rows, rules = [], state.rules
    for root, records in state[Halts].conditions.items():
        halted = state.classes[root].halt is not None
        for ground, record in records.items():
            agreed = f"{record.concurred.officer} concurred" if record.concurred else ""
            standing = ". ".join(filter(None, ("Halted" if halted else "Not halted", agreed, record.began.note)))
            due = state.timers.due("without_data", root) if ground == "dissemination" and not halted else None
            guidance = rules.why(f"ground.{ground}", rules[f"ground.{ground}"].says)
            undecided = not (halted or agreed or state.closed)
            rows.append(ConditionRow(root, ground, record.began.at, standing, due, guidance, undecided))
    for root, report in state[Halts].components.items():
        if report.percent:
            code = index_limit(state, root)
            guidance = rules.why(code, f"It halts by itself above {rules.number(code)}%.")
            rows.append(ConditionRow(root, "index", report.at, f"{report.share} of its value", None, guidance, False))
    return rows


def needs_finding(state: FloorState, multiple: int) -> bool:
    """Whether a fast market this wide takes a finding of exceptional circumstances."""
    return multiple > state.rules.number("widths.fast_ordinary")
