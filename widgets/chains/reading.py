"""One reading of a chain file, made off the window's thread."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from terminal.exchange.sim.floors import chain_outline
from terminal.formats.chains import Corrections, preview_columns, read_chain
from terminal.formats.text import FormatError
from terminal.model.chain import Chain, Column
from terminal.views.book.chain_audit import ChainAudit, Finding


class _Cancelled(Exception):
    pass


@dataclass
class Reading:
    path: Path
    corrections: Corrections | None
    judge: Callable[[Chain], ChainAudit]
    wants_columns: bool  # the reader's own view of them, even if the file is refused
    done: float = 0
    cancelled: bool = False
    columns: tuple[Column, ...] = ()
    audit: ChainAudit | None = None
    findings: list[Finding] = field(default_factory=list)
    outline: str = ""  # what the simulator would open; empty if it cannot
    refusal: str = ""

    def cancel(self) -> None:
        self.cancelled = True

    def _advance(self, done: float) -> None:
        if self.cancelled:
            raise _Cancelled
        self.done = done

    def run(self) -> "Reading":
        try:
            try:
                chain = read_chain(self.path, self.corrections, self._advance)
            except FormatError as error:
                self.refusal = str(error).replace(str(self.path), self.path.name, 1)
                if self.wants_columns:
                    self.columns = preview_columns(self.path, self._advance)
            else:
                self.columns, self.audit = chain.columns, self.judge(chain)
                self.findings, self.outline = self.audit.worst_first(), chain_outline(chain)
        except (_Cancelled, FormatError):  # the second is a file with no table, as the refusal already says
            pass
        return self
