"""`floorctl audit`: check the quote widths in an option chain."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from terminal.cli import Commands
from terminal.formats.chains import read_chain
from terminal.formats.rulebooks import DEFAULT, load_rulebook
from terminal.formats.tables.rows import place
from terminal.formats.text import one_line
from terminal.model.price import price_text
from terminal.views.book.chain_audit import ChainAudit, Finding, audit_chain

SHOWN = 20
LONG_FILE_BYTES = 2 << 20


def register(commands: Commands) -> None:
    parser = commands.add_parser("audit", help="check the quote widths in an option chain")
    parser.add_argument("file", type=Path, metavar="FILE", help="a vendor's chain, as delimited text, JSON or .xlsx")
    parser.add_argument("--json", action="store_true", help="print every finding and skipped row as JSON")
    parser.add_argument("--rulebook", default=DEFAULT, metavar="NAME|FILE", help="default: %(default)s")
    parser.set_defaults(run=audit)


def audit(args: Namespace) -> int:
    rules = load_rulebook(args.rulebook)
    if sys.stderr.isatty() and _is_long(args.file):
        try:
            chain = read_chain(args.file, progress=lambda done: _overwrite(f"Reading {done:.0%}"))
        finally:
            _overwrite("")
    else:
        chain = read_chain(args.file)
    result = audit_chain(chain, rules)
    print(json.dumps(_as_json(result), indent=2) if args.json else "\n".join(_as_text(result)))
    return 0


def _is_long(path: Path) -> bool:
    try:
        return path.stat().st_size > LONG_FILE_BYTES
    except OSError:
        return False  # the reader will say why


def _overwrite(line: str) -> None:
    print(f"{line:<12}", end="\r", file=sys.stderr, flush=True)


def _as_json(result: ChainAudit) -> dict[str, object]:
    chain = result.chain
    return {
        "quotes": result.quotes,
        "too_wide": result.too_wide,
        "crossed": result.crossed,
        "skipped": len(chain.skipped),
        "rulebook": result.rulebook,
        "notes": chain.notes,
        "findings": [_finding_json(finding) for finding in result.findings],
        "skipped_rows": [
            {"line": skip.line, "sheet": skip.sheet or None, "reason": skip.reason, "value": skip.value}
            for skip in chain.skipped
        ],
    }


def _finding_json(finding: Finding) -> dict[str, object]:
    quote, why = finding.quote, finding.why
    return {
        "line": quote.line,
        "sheet": quote.sheet or None,
        "series": quote.terms.name,
        "exchange": quote.exchange or None,
        "date": quote.day.isoformat() if quote.day else None,
        "time": quote.at.isoformat() if quote.at else None,
        "fault": finding.fault,
        "bid": price_text(quote.bid),
        "ask": price_text(quote.ask),
        "width": price_text(finding.width),
        "limit": None if finding.limit is None else price_text(finding.limit),
        "rule": why.rule if why else None,
        "basis": why.basis if why else None,
    }


def _as_text(result: ChainAudit) -> Iterator[str]:
    yield f"Quotes checked: {result.quotes:,} (width table of {result.rulebook}, no relief)"
    yield f"Too wide: {result.too_wide:,}"
    yield f"Crossed: {result.crossed:,}"
    yield f"Skipped: {len(result.chain.skipped):,}"
    for reason, count in result.skip_reasons():
        first = next(skip for skip in result.chain.skipped if skip.reason == reason)
        yield f"  {count:,}: {reason} (first at {one_line(place(first.line, first.sheet))})"
    yield from (f"Note: {note}" for note in result.chain.notes)
    if result.findings:
        yield ""
        yield from _table(result.worst_first()[:SHOWN])
    if len(result.findings) > SHOWN:
        yield f"These are the worst {SHOWN} of {len(result.findings):,}. --json lists them all."


def _table(findings: list[Finding]) -> Iterator[str]:
    rows = [("Where", "Series", "Bid", "Ask", "Width", "Limit", "Rule")]
    for finding in findings:
        quote = finding.quote
        where = place(quote.line, quote.sheet) + (f" ({quote.exchange[:12]})" if quote.exchange else "")
        judged = (
            (price_text(finding.width), price_text(finding.limit), finding.why.citation)
            if finding.why and finding.limit is not None
            else ("", "", "crossed: the bid is above the ask")
        )
        rows.append((one_line(where), quote.terms.name, price_text(quote.bid), price_text(quote.ask), *judged))
    sizes = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            f"{cell:{align}{size}}" for cell, align, size in zip(row, "<<>>>><", sizes, strict=True)
        ).rstrip()
