"""From a file to a chain."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, time
from functools import partial
from pathlib import Path

from msgspec import Struct

from terminal.formats.chains.columns import HEADER_TESTS, says_thousandths, understand
from terminal.formats.chains.conventions import file_mark, file_order, strikes_in_thousandths
from terminal.formats.chains.entries import ChainEntry, entries, layout
from terminal.formats.chains.quotes import NoQuote, Quoter
from terminal.formats.chains.symbols import read_root
from terminal.formats.chains.titles import stated_day, stated_root, stated_spot
from terminal.formats.tables.dates import Order
from terminal.formats.tables.numbers import Ambiguous, Mark, is_number
from terminal.formats.tables.rows import ROWS_PER_REPORT, Progress, TableRow, place, unreported
from terminal.formats.tables.sections import Section, read_sections
from terminal.formats.text import FormatError
from terminal.model.chain import Chain, ChainQuote, Column, Skipped
from terminal.model.price import Price
from terminal.model.series import Right

_UNNAMED_ROOT = "CHAIN"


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
    fixes = corrections or Corrections()
    sections = read_sections(path, HEADER_TESTS, lambda done: progress(done / 2), any_code_page=True)
    notes: list[str] = []
    skipped: list[Skipped] = []
    columns = _columns(sections, fixes.columns, notes)
    found = _entries(path, sections, columns, fixes, skipped)

    titles = sections[0].titles
    root = read_root(fixes.root) if fixes.root else stated_root(titles, path.stem)
    if fixes.root and root is None:
        raise FormatError(f"{path}: {fixes.root[:40]!r} is not a ticker: write it like XYZ")
    mark = fixes.decimal_mark or file_mark(found)
    title_spot = stated_spot(titles, mark)
    thousandths = fixes.thousandths
    if thousandths is None:
        labelled = any(map(says_thousandths, sections[0].header.cells))
        thousandths = labelled or strikes_in_thousandths(found, mark, root or "", title_spot)
    quoter = Quoter(mark, fixes.date_order or file_order(found), thousandths, root or _UNNAMED_ROOT)
    quotes, spots = _quotes(path, found, quoter, skipped, progress)
    if not quotes:
        raise _nothing_read(path, sections[0].header, skipped)

    if title_spot:
        # SPX and SPXW share an underlying. Unrelated classes in one file do not.
        roots = {quote.terms.root for quote in quotes}
        stem = root if root and any(name.startswith(root) for name in roots) else min(roots, key=len)
        spots = {name: title_spot for name in sorted(roots) if name.startswith(stem)} | spots
    footer = [row for row in sections[-1].rows[-3:] if not any(map(is_number, row.cells))]
    day = max((quote.day for quote in quotes if quote.day), default=None)
    progress(1.0)
    return Chain(
        quotes=tuple(quotes),
        day=day or stated_day([*titles, *footer], quoter.order),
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
    for section, root in zip(sections, _roots(sections, path.stem), strict=True):
        try:
            sides = layout(columns[section.header.cells])
        except ValueError as error:
            if not section.rows:
                continue
            raise FormatError(f"{path}, {place(section.header.line, section.header.sheet)}: {error}") from None
        cut = entries(section, sides, path.stem, skipped)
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
) -> tuple[list[ChainQuote], dict[str, Price]]:
    quotes = []
    newest: dict[str, tuple[tuple[date, time], Price]] = {}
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
        quotes.append(quote)
        if "spot" in entry.at or "spot_bid" in entry.at:
            root, when = quote.terms.root, (quote.day or date.min, quote.at or time.min)
            if (root not in newest or when > newest[root][0]) and (spot := quoter.spot(entry)):
                newest[root] = when, spot
    return quotes, {root: spot for root, (_, spot) in newest.items()}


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
    if quoter.undated:
        notes.append(f"Quote dates such as {quoter.undated!r} are unclear and left out: write them like 2006-03-18.")
    return notes
