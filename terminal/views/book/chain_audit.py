"""A chain's quotes against the table of legal widths, with no relief."""

from collections import Counter
from typing import Literal

from msgspec import Struct

from terminal.model.base import Why
from terminal.model.chain import Chain, ChainQuote
from terminal.model.price import ZERO, Price
from terminal.rules.book.widths import table_width
from terminal.rules.rulebook import Rulebook


class Finding(Struct, frozen=True):
    quote: ChainQuote
    fault: Literal["too_wide", "crossed"]
    limit: Price | None = None  # a crossed quote has no width to hold against a limit
    why: Why | None = None

    @property
    def width(self) -> Price:
        return self.quote.ask - self.quote.bid

    @property
    def excess(self) -> Price:
        return ZERO if self.limit is None else self.width - self.limit


class ChainAudit(Struct, frozen=True, kw_only=True):
    chain: Chain
    rulebook: str
    quotes: int  # those whose width was judged, which leaves out the crossed
    too_wide: int
    crossed: int
    findings: tuple[Finding, ...]  # in the file's order

    def worst_first(self) -> list[Finding]:
        """Crossed quotes, then the widest beyond their limit."""
        return sorted(self.findings, key=lambda finding: (finding.fault != "crossed", -finding.excess))

    def skip_reasons(self) -> list[tuple[str, int]]:
        """Each reason with its count, the commonest first."""
        return Counter(skip.reason for skip in self.chain.skipped).most_common()


def audit_chain(chain: Chain, rules: Rulebook) -> ChainAudit:
    widths = {bid: table_width(rules, bid) for bid in {quote.bid for quote in chain.quotes}}
    findings = []
    for quote in chain.quotes:
        legal = widths[quote.bid]
        if quote.bid > quote.ask:
            findings.append(Finding(quote, "crossed"))
        elif quote.ask - quote.bid > legal.amount:
            findings.append(Finding(quote, "too_wide", legal.amount, legal.why))
    crossed = sum(finding.fault == "crossed" for finding in findings)
    return ChainAudit(
        chain=chain,
        rulebook=rules.name,
        quotes=len(chain.quotes) - crossed,
        too_wide=len(findings) - crossed,
        crossed=crossed,
        findings=tuple(findings),
    )
