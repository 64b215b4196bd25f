"""Every case, of every day, with its alerts and what officials have done about it."""

from msgspec import Struct

from terminal.floor.ledgers.oversight.alerts import AlertRecord, Alerts
from terminal.floor.projection import Projection, on
from terminal.floor.state import FloorState
from terminal.model.day.halts import Disengaged, Engaged, FastMarketDeclared, FastMarketEnded
from terminal.model.oversight.alerts import AlertAcknowledged, Alerted, AlertNoted
from terminal.model.oversight.cases import CaseAssigned, CaseClosed, CaseNoted, CaseReopened
from terminal.model.oversight.citations import Cited
from terminal.rules.oversight.cases import Declared, Matter, matter_of

CaseStep = CaseAssigned | CaseNoted | CaseClosed | CaseReopened | AlertNoted | AlertAcknowledged | Cited


class Case(Struct):
    number: int
    matter: Matter
    alerts: list[AlertRecord] = []
    roots: list[str] = []
    # The latest alert with each clause, class and urgency, so that judging a long case reads only a few.
    latest: dict[tuple[str, str, str], AlertRecord] = {}
    unacknowledged: int = 0
    owner: str = ""
    steps: list[CaseStep] = []
    closed: CaseClosed | AlertAcknowledged | None = None

    @property
    def id(self) -> str:
        return f"C{self.number}"

    @property
    def first(self) -> Alerted:
        return self.alerts[0].raised


class Cases(Projection[FloorState]):
    """A case stays open until an official closes it, or acknowledges the last of its alerts."""

    def __init__(self, state: FloorState) -> None:
        super().__init__(state)
        self.by_id: dict[str, Case] = {}
        self.open: dict[str, Case] = {}
        self.by_alert: dict[str, Case] = {}
        self._gathering: dict[Matter, Case] = {}
        self._declared: dict[str, dict[Declared, str]] = {}  # by class

    def declarations(self, root: str) -> dict[Declared, str]:
        """Those in force in a class, each with when it began."""
        found = dict(self._declared.get(root, {}))
        if (option_class := self.state.classes.get(root)) and option_class.reliefs:
            found["relief"] = str(next(iter(option_class.reliefs.values())).at)
        return found

    @on(FastMarketDeclared, Disengaged)
    def _began(self, event: FastMarketDeclared | Disengaged) -> None:
        declared: Declared = "fast" if isinstance(event, FastMarketDeclared) else "disengaged"
        self._declared.setdefault(event.root, {}).setdefault(declared, str(event.at))

    @on(FastMarketEnded, Engaged)
    def _ended(self, event: FastMarketEnded | Engaged) -> None:
        self._declared.get(event.root, {}).pop("fast" if isinstance(event, FastMarketEnded) else "disengaged", None)

    @on(Alerted)
    def _raised(self, event: Alerted) -> None:
        matter = matter_of(event, self.declarations(event.root), self.state.date.isoformat())
        case = self._gathering.get(matter)
        if case is None:
            case = self._gathering[matter] = Case(len(self.by_id) + 1, matter)
            self.by_id[case.id] = self.open[case.id] = case
        record = self.state[Alerts].by_id[event.id]
        case.alerts.append(record)
        case.latest[event.code, event.root, event.urgency] = record
        case.unacknowledged += 1
        if event.root and event.root not in case.roots:
            case.roots.append(event.root)
        self.by_alert[event.id] = case

    def _close(self, case: Case, event: CaseClosed | AlertAcknowledged) -> None:
        case.closed = event
        self.open.pop(case.id, None)
        if self._gathering.get(case.matter) is case:
            del self._gathering[case.matter]

    @on(AlertAcknowledged)
    def _acknowledged(self, event: AlertAcknowledged) -> None:
        case = self.by_alert[event.alert]
        case.unacknowledged -= 1
        if not case.closed:
            case.steps.append(event)
            if not case.unacknowledged:
                self._close(case, event)

    @on(CaseAssigned, CaseNoted, CaseClosed, CaseReopened, AlertNoted, Cited)
    def _worked(self, event: CaseAssigned | CaseNoted | CaseClosed | CaseReopened | AlertNoted | Cited) -> None:
        case = self.by_alert.get(event.alert)
        if case is None:  # a citation that came from no alert, or from one that this terminal never heard
            return
        case.steps.append(event)
        if isinstance(event, CaseAssigned):
            case.owner = event.owner
        elif isinstance(event, CaseClosed):
            self._close(case, event)
        elif isinstance(event, CaseReopened):
            case.closed = None
            self.open[case.id] = case
            self._gathering.setdefault(case.matter, case)
