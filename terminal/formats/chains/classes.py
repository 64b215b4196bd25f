"""Which class each quote belongs to, where only the whole file can tell."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from terminal.formats.chains.entries import ChainEntry
from terminal.formats.chains.symbols import read_root
from terminal.model.chain import ChainQuote, Skipped
from terminal.model.price import SHARES_PER_CONTRACT
from terminal.model.series import Terms

# Until then one stock's options had several codes, unlike its ticker, each for some of its strikes or years.
_END_OF_CODES = date(2010, 5, 15)
_MINI = 10
_SHARES = re.compile(r"([1-9][0-9]{0,5})(?:[.,]0*)?")
_INDEX_WORDS = ("1", "1.0", "true", "yes", "y", "index", "ind", "e", "european", "euro")


class Quoted(NamedTuple):
    entry: ChainEntry
    quote: ChainQuote


def _shares(entry: ChainEntry) -> int:
    cell = entry.cell("multiplier")
    if match := _SHARES.fullmatch(cell):
        return int(match[1])
    return _MINI if cell.lower() == "mini" else SHARES_PER_CONTRACT


def of_one_size(found: list[Quoted], entries: Sequence[ChainEntry], skipped: list[Skipped]) -> list[Quoted]:
    """A class has one size of contract: the standard one where the file has it, and else its commonest."""
    if not any("multiplier" in entry.at for entry, _ in found):
        return found
    counts = Counter((quote.terms.root, _shares(entry)) for entry, quote in found)
    sizes = dict(sorted(counts, key=lambda each: (each[1] == SHARES_PER_CONTRACT, counts[each])))
    # The standard contract counts even where its row held no quote. A mini with a root of its own is its own class.
    if any(_shares(entry) == SHARES_PER_CONTRACT for entry in entries):
        sizes |= {root: SHARES_PER_CONTRACT for root in sizes if root[-1].isalpha()}
    kept = []
    for entry, quote in found:
        if _shares(entry) == sizes[quote.terms.root]:
            kept.append(Quoted(entry, quote))
        else:
            reason = "a mini or adjusted contract, of another size than the rest of its class"
            skipped.append(Skipped(quote.line, reason, entry.cell("multiplier")[:60], quote.sheet))
    return kept


def under_their_tickers(found: list[Quoted], titled: str | None, day: date | None, notes: list[str]) -> list[Quoted]:
    """Puts old root codes under their underlying, which a column or a title names. A code that would clash stays."""
    if not found or (day or min(quote.terms.expiry for _, quote in found)) >= _END_OF_CODES:
        return found
    codes: dict[tuple[str, str], set[Terms]] = {}
    tickers = [read_root(entry.cell("underlying")) or entry.stated_root or titled for entry, _ in found]
    for ticker, (_, quote) in zip(tickers, found, strict=True):
        if ticker:
            codes.setdefault((ticker, quote.terms.root), set()).add(replace(quote.terms, root=ticker))
    taken: set[Terms] = set()
    merged = set()
    for ticker, code in sorted(codes, key=lambda each: (each[0] != each[1], -len(codes[each]))):
        if taken.isdisjoint(codes[ticker, code]):
            taken |= codes[ticker, code]
            merged.add((ticker, code))
    if renamed := sorted(each for each in merged if each[0] != each[1]):
        notes.append(
            f"Root codes from before 2010 are put under their underlying, as {renamed[0][1]} is under {renamed[0][0]}."
        )
    return [
        Quoted(entry, replace(quote, terms=replace(quote.terms, root=ticker)))
        if ticker and (ticker, quote.terms.root) in merged
        else Quoted(entry, quote)
        for ticker, (entry, quote) in zip(tickers, found, strict=True)
    ]


def marked_as_indexes(found: Sequence[Quoted]) -> frozenset[str]:
    """By a column of flags or exercise styles, or by the ^ that vendors put before an index's ticker."""
    firsts = {quote.terms.root: entry for entry, quote in reversed(found)}
    return frozenset(
        root
        for root, entry in firsts.items()
        if entry.cell("index").lower() in _INDEX_WORDS or "^" in (entry.cell("root")[:1], entry.cell("underlying")[:1])
    )
