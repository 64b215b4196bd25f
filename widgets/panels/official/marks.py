"""How a severity is shown. Each has a shape as well as a colour."""

from terminal.model.oversight.alerts import Urgency
from terminal.views.oversight.cases import CaseRow
from widgets.theme import Tone

SHAPES: dict[Urgency, str] = {"urgent": "■", "warning": "▲", "notice": "•"}
TONES: dict[Urgency, Tone] = {"urgent": "bad", "warning": "warn", "notice": "plain"}


def state_text(row: CaseRow) -> str:
    if row.closed:
        return f"✓ {row.outcome}"
    return "• Over" if row.over else f"{SHAPES[row.severity]} {row.severity.capitalize()}"


def state_tone(row: CaseRow) -> Tone:
    return "dim" if row.closed or row.over else TONES[row.severity]


def classes_text(row: CaseRow) -> str:
    return " ".join(row.roots) if len(row.roots) < 3 else f"{row.roots[0]} +{len(row.roots) - 1}"
