"""The record of halts, and what calls for an official's decision now."""

from datetime import date

from msgspec import Struct

from terminal.floor.desks.day.halt_conditions import index_limit
from terminal.floor.desks.day.halts import officer_to_halt, officer_to_resume, reporters
from terminal.floor.ledgers.day.halts import HaltRecord, Halts
from terminal.floor.state import FloorState
from terminal.model.base import Why
from terminal.model.clock import Time, span_text, stamp_text, time_text
from terminal.model.day.halts import GROUND_TITLES, Ground, officials_text
from terminal.views.rows import Aid


class HaltRow(Struct, frozen=True):
    number: int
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


def _row(state: FloorState, number: int, record: HaltRecord) -> HaltRow:
    halted, resumed, report = record.halted, record.resumed, record.report
    return HaltRow(
        number,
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
    return [_row(state, number, record) for number, record in enumerate(state[Halts].by_id.values(), 1)]


def reports_owed(state: FloorState, official: str) -> list[str]:
    """For this official's own halts, and for those that are nobody else's to report."""
    owed = state[Halts].unreported
    return [id for id, record in owed.items() if official in (reporters(state, record) or [official])]


class ConditionRow(Struct, frozen=True):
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


def decisions_waiting(state: FloorState, official: str) -> int:
    """Grounds that nobody has decided on, and reports that this official owes."""
    return len({row.ground for row in conditions(state) if row.undecided}) + len(reports_owed(state, official))


def is_index(state: FloorState, root: str) -> bool:
    return root in state.classes and bool(state.classes[root].listing.index)


class HaltStanding(Struct, frozen=True):
    halted: bool
    standing: str
    two_officials: bool
    may_skip_rotation: bool
    may_concur: bool  # its clock is running, and an officer's word stops it
    ground: Aid[Ground | None] = None  # the likeliest
    needs_officer: Aid[bool] = True
    outside: Aid[str] = ""  # what is reported, and what the rule says to do


def _condition_text(state: FloorState, row: ConditionRow) -> str:
    clock = f" It halts by itself in {span_text(row.due - state.now)}." if row.due else ""
    return f"▲ {time_text(row.since)} {GROUND_TITLES[row.ground]}.{clock} {row.standing}. {row.guidance}"


def halt_standing(state: FloorState, root: str, ground: Ground) -> HaltStanding:
    """`ground` is the one that the official has chosen."""
    option_class = state.classes[root]
    halt = option_class.halt
    rows = [row for row in conditions(state) if row.root == root]
    clock = any(row.due for row in rows)
    officer = officer_to_resume(state, root) if halt else officer_to_halt(state, root, ground)
    standing = str(state.rules.why("halts.no_trading", "Not halted. A halt refuses all but cancels"))
    if halt:
        since = f"{time_text(halt.at)} ({span_text(state.now - halt.at)} ago)"
        standing = f"■ Halted at {since} by {officials_text(halt.officials)}: {halt.reason}"
    return HaltStanding(
        halted=halt is not None,
        standing=standing,
        two_officials=state.rules.number("halts.officials") > 1,
        may_skip_rotation=bool(halt and option_class.listing.index),
        may_concur=clock,
        ground=rows[0].ground if rows else "fast_market" if option_class.fast else "other",
        needs_officer=clock or officer is not None,
        outside="\n".join(_condition_text(state, row) for row in rows),
    )


class SystemStanding(Struct, frozen=True):
    disengaged: bool
    standing: str
    two_officials: bool


def system_standing(state: FloorState, root: str) -> SystemStanding:
    off = state.classes[root].disengaged
    text = (
        "■ Disengaged: every order goes to a handheld"
        if off
        else "Running. Disengaged, its orders go to handhelds, or it halts if quotes are not sound"
    )
    return SystemStanding(
        off, str(state.rules.why("execution.disengaged", text)), state.rules.number("halts.disengage") > 1
    )


class FastStanding(Struct, frozen=True):
    fast: bool
    standing: str
    two_officials: bool
    review_due: Time | None


def fast_multiples(state: FloorState) -> list[int]:
    return list(range(1, state.rules.number("widths.fast_multiple") + 1))


def fast_standing(state: FloorState, root: str) -> FastStanding:
    rules, fast, due = state.rules, state.classes[root].fast, state.timers.due("fast_review", root)
    standing = str(rules.why("fast.officials", "Not fast. In a fast market our quotes are not firm"))
    if fast:
        review = rules.why("fast.review", f"Review within {span_text(due - state.now)}") if due else ""
        standing = f"▲ Since {time_text(fast.at)}: {fast.audit_text()}. {review}"
    return FastStanding(fast is not None, standing, rules.number("fast.officials") > 1, due)
