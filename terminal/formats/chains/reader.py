"""From a file to a chain."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec import Struct

from terminal.formats.chains.classes import Quoted, marked_as_indexes, of_one_size, under_their_tickers
from terminal.formats.chains.columns import HEADER_TESTS, says_thousandths, understand
from terminal.formats.chains.conventions import (
    file_mark,
    file_order,
    in_billionths,
    same_expiry,
    strikes_in_thousandths,
)
from terminal.formats.chains.entries import ChainEntry, entries, layout
from terminal.formats.chains.quotes import NoQuote, Quoter, on_the_exchanges_clock
from terminal.formats.chains.symbols import read_root
from terminal.formats.chains.titles import stated_root, stated_spot, stated_stamp
from terminal.formats.tables.dates import Order, read_stamp
from terminal.formats.tables.numbers import Ambiguous, Mark, is_number
from terminal.formats.tables.rows import ROWS_PER_REPORT, Progress, TableRow, place, unreported
from terminal.formats.tables.sections import Section, read_sections
from terminal.formats.text import FormatError
from terminal.model.chain import Chain, ChainQuote, Column, Meaning, Skipped
from terminal.model.clock import SECOND, Time
from terminal.model.price import Price
from terminal.model.series import Right

_UNNAMED_ROOT = "CHAIN"
_VENDORS_ZONE = ZoneInfo("America/New_York")


class Corrections(Struct, frozen=True, kw_only=True):
    """What the user knows better than the reader. Whatever is left out is worked out from the file."""

    columns: tuple[Column, ...] = ()  # each replaces the column with its index
    root: str | None = None  # root, expiry and right are for files that have no column or symbol for them
    expiry: date | None = None
    right: Right | None = None
    decimal_mark: Mark | None = None
    date_order: Order | None = None
    thousandths: bool | None = None


def preview_columns(path: Path, progress: Progress = unreported) -> tuple[Column, ...]:
    """What each column is taken to mean, even where that is too little to read the chain. Raises FormatError."""
    sections = read_sections(path, HEADER_TESTS, progress, any_code_page=True)
    return _columns(sections, (), [])[sections[0].header.cells]


def read_chain(path: Path, corrections: Corrections | None = None, progress: Progress = unreported) -> Chain:
    """Raises FormatError where the file is ambiguous or holds no quote. Bad rows are skipped, with their reasons."""
    with suppress(MemoryError):  # leaving the block frees what was read, so that there is room for the message
        return _read(path, corrections or Corrections(), progress)
    raise FormatError(f"{path} is too large for this computer's memory: split it into smaller files")


def _read(path: Path, fixes: Corrections, progress: Progress) -> Chain:
    sections = read_sections(path, HEADER_TESTS, lambda done: progress(done / 2), any_code_page=True)
    notes: list[str] = []
    skipped: list[Skipped] = []
    columns = _columns(sections, fixes.columns, notes)
    found = _entries(path, sections, columns, fixes, skipped)

    titles = sections[0].titles
    root = read_root(fixes.root) if fixes.root else stated_root(titles, sections[0].file_name)
    if fixes.root and root is None:
        raise FormatError(f"{path}: {fixes.root[:40]!r} is not a ticker: write it like XYZ")
    mark = fixes.decimal_mark or file_mark(found)
    title_spot = stated_spot(titles, mark)
    billionths = _billionths(found, mark)
    thousandths = fixes.thousandths
    if thousandths is None and "strike" not in billionths:
        labelled = any(map(says_thousandths, sections[0].header.cells))
        thousandths = labelled or strikes_in_thousandths(found, mark, root or "", title_spot)
    quoter = Quoter(mark, fixes.date_order or file_order(found), bool(thousandths), root or _UNNAMED_ROOT, billionths)
    quoted = of_one_size(_quotes(path, found, quoter, skipped, progress), found, skipped)
    if not quoted:
        raise _nothing_read(path, sections[0].header, skipped)

    day, at = _when(quoted, sections, quoter.order, notes)
    quoted = under_their_tickers(quoted, stated_root(titles, ""), day, notes)
    quotes = [quote for _, quote in quoted]
    spots = _spots(quoted, quoter)
    if title_spot:
        # SPX and SPXW share an underlying. Unrelated classes in one file do not.
        roots = {quote.terms.root for quote in quotes}
        stem = root if root and any(name.startswith(root) for name in roots) else min(roots, key=len)
        spots = {name: title_spot for name in sorted(roots) if name.startswith(stem)} | spots
    progress(1.0)
    return Chain(
        quotes=tuple(quotes),
        day=day,
        at=at,
        indexes=marked_as_indexes(quoted),
        spots=spots,
        skipped=tuple(sorted(skipped, key=lambda skip: (skip.sheet, skip.line))),
        columns=columns[sections[0].header.cells],
        notes=tuple(dict.fromkeys(notes + _assumptions(found[0], quotes[0], quoter, fixes))),
    )


def _columns(
    sections: Sequence[Section], corrected: Sequence[Column], notes: list[str]
) -> dict[tuple[str, ...], tuple[Column, ...]]:
    """By header. Corrections are to the first header, wherever it is repeated."""
    alike: dict[tuple[str, ...], list[Section]] = {}
    for section in sections:
        alike.setdefault(section.header.cells, []).append(section)
    columns = {
        names: understand(same[0].header, [row for one in same for row in one.rows], same[0].titles, notes)
        for names, same in alike.items()
    }
    by_index = {column.index: column for column in corrected}
    first = sections[0].header.cells
    columns[first] = tuple(by_index.get(column.index, column) for column in columns[first])
    if any(column.meaning in ("bid", "ask") for column in corrected):
        notes.clear()
    return columns


def _roots(sections: Sequence[Section], file_name: str) -> list[str]:
    """Each table's class, where titles or else the names of sheets give several. One holds until the next."""
    named = [stated_root(section.titles, "") for section in sections]
    if not named[0]:
        by_sheet = not stated_root([], file_name)
        named = [stated_root([], section.sheet_name) if by_sheet else None for section in sections]
    if not named[0] or len(set(named) - {None}) < 2:
        return [""] * len(sections)
    roots = [named[0]]
    for name in named[1:]:
        roots.append(name or roots[-1])
    return roots


def _entries(
    path: Path,
    sections: Sequence[Section],
    columns: dict[tuple[str, ...], tuple[Column, ...]],
    fixes: Corrections,
    skipped: list[Skipped],
) -> list[ChainEntry]:
    found: list[ChainEntry] = []
    for section, root in zip(sections, _roots(sections, sections[0].file_name), strict=True):
        try:
            sides = layout(columns[section.header.cells])
        except ValueError as error:
            if not section.rows:
                continue
            raise FormatError(f"{path}, {place(section.header.line, section.header.sheet)}: {error}") from None
        cut = entries(section, sides, section.file_name, skipped)
        if root and not fixes.root:
            cut = map(partial(ChainEntry._replace, stated_root=root), cut)
        if fixes.expiry:
            expiry = fixes.expiry.isoformat()
            cut = (entry._replace(stated_expiry=expiry) for entry in cut)
        if fixes.right and None in sides:
            cut = (entry._replace(right=fixes.right) for entry in cut)
        found += cut
    return found


def _quotes(
    path: Path, found: Sequence[ChainEntry], quoter: Quoter, skipped: list[Skipped], progress: Progress
) -> list[Quoted]:
    quoted = []
    for count, entry in enumerate(found):
        if count % ROWS_PER_REPORT == 0:
            progress((1 + count / len(found)) / 2)
        try:
            quote = quoter.quote(entry)
        except NoQuote as why:
            skipped.append(Skipped(entry.row.line, why.reason, why.value, entry.row.sheet))
            continue
        except Ambiguous as error:
            raise FormatError(f"{path}, {place(entry.row.line, entry.row.sheet)}: {error}") from None
        quoted.append(Quoted(entry, quote))
    return quoted


def _billionths(found: Sequence[ChainEntry], mark: Mark | None) -> frozenset[Meaning]:
    if not in_billionths(found, "ask", mark):
        return frozenset()
    others: tuple[Meaning, ...] = ("strike", "spot", "spot_bid", "spot_ask")
    return frozenset(("bid", "ask", *(meaning for meaning in others if in_billionths(found, meaning, mark))))


def _when(
    quoted: Sequence[Quoted], sections: Sequence[Section], order: Order | None, notes: list[str]
) -> tuple[date | None, Time | None]:
    """By the newest quote, else a title or footer, else a likely day."""
    newest = max(quoted, key=lambda each: (each.quote.day or date.min, each.quote.at or time.min))
    footer = [row for row in sections[-1].rows[-3:] if not any(map(is_number, row.cells))]
    if newest.quote.day:
        stamp: date | None = read_stamp(newest.entry.cell("date"), order)
    elif not (stamp := stated_stamp([*sections[0].titles, *footer], order)):
        stamp = _likely_day(quoted, sections[0].file_name, order, notes)
    if not isinstance(stamp, datetime):
        return stamp, None
    exact = stamp if stamp.tzinfo else stamp.replace(tzinfo=_VENDORS_ZONE)
    return on_the_exchanges_clock(stamp)[0], Time(int(exact.timestamp()) * SECOND)


def _likely_day(quoted: Sequence[Quoted], file_name: str, order: Order | None, notes: list[str]) -> date | None:
    """That of the latest trade, or one in the file's name. Either may only repeat an expiry, which says nothing."""
    expiries = {quote.terms.expiry for _, quote in quoted}
    sources = {
        "the day of the latest trade": {entry.cell("last_trade") for entry, _ in quoted},
        "the date in the file's name": {file_name},
    }
    for source, texts in sources.items():
        days = set()
        for text in texts:
            with suppress(ValueError):
                days.add(on_the_exchanges_clock(read_stamp(text, order))[0])
        if any(day < max(expiries) and not any(same_expiry(day, expiry) for expiry in expiries) for day in days):
            notes.append(f"The quotes have no date, so they are taken to be of {max(days)}, {source}.")
            return max(days)
    return None


def _spots(quoted: Sequence[Quoted], quoter: Quoter) -> dict[str, Price]:
    newest: dict[str, tuple[tuple[date, time], Price]] = {}
    for entry, quote in quoted:
        if "spot" in entry.at or "spot_bid" in entry.at:
            root, when = quote.terms.root, (quote.day or date.min, quote.at or time.min)
            if (root not in newest or when > newest[root][0]) and (spot := quoter.spot(entry)):
                newest[root] = when, spot
    return {root: spot for root, (_, spot) in newest.items()}


def _nothing_read(path: Path, header: TableRow, skipped: Sequence[Skipped]) -> FormatError:
    if not skipped:
        return FormatError(f"{path}, {place(header.line, header.sheet)}: there are no quotes under the column names")
    reason = Counter(skip.reason for skip in skipped).most_common(1)[0][0]
    first = next(skip for skip in skipped if skip.reason == reason)
    value = f" ({first.value!r})" if first.value else ""
    return FormatError(f"{path}, {place(first.line, first.sheet)}: no row holds a quote: {reason}{value}")


def _assumptions(entry: ChainEntry, quote: ChainQuote, quoter: Quoter, fixes: Corrections) -> list[str]:
    notes = []
    if "symbol" not in entry.at:
        elsewhere = "comes from a title or the file's name."
        if "root" not in entry.at and entry.stated_root:
            notes.append(f"Each class, such as {entry.stated_root}, comes from a title or a sheet's name.")
        elif "root" not in entry.at and not fixes.root:
            named = quoter.root != _UNNAMED_ROOT
            notes.append(
                f"The class, {quoter.root}, {elsewhere}" if named else f"No class is named, so it is {quoter.root}."
            )
        if "expiry" not in entry.at and not fixes.expiry:
            notes.append(f"Each expiry, such as {quote.terms.expiry}, {elsewhere}")
    if quoter.thousandths and fixes.thousandths is None:
        notes.append("Strikes are read in thousandths of a dollar: 25000 is 25.00.")
    if quoter.billionths:
        notes.append("Prices are read in billionths of a dollar: 2100000000 is 2.10.")
    if quoter.undated:
        notes.append(f"Quote dates such as {quoter.undated!r} are unclear and left out: write them like 2006-03-18.")
    return notes
