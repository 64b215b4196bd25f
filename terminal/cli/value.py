"""`floorctl value`: what each series in an option chain is worth."""

import json
import re
import sys
from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import TypeVar

from msgspec.structs import replace

from terminal.cli import Commands
from terminal.formats.chains import read_chain
from terminal.formats.tables.dates import read_date
from terminal.model.chain import Chain
from terminal.model.clock import stamp_text
from terminal.model.price import DOLLAR
from terminal.values.assumptions import RATES
from terminal.values.chains import NO_DATE, ChainValues, value_chain, with_own_greeks
from terminal.values.rows import SeriesValue
from terminal.views.values import delta_text, greek_text, vol_text, worth_text

T = TypeVar("T")

_TITLES = ("Value", "IV", "Delta", "Gamma", "Vega", "Theta")


def _rate(text: str) -> float:
    least, most = RATES
    if match := re.fullmatch(r"(-?[0-9]*\.?[0-9]+)(%?)", text.strip()):
        rate = float(match[1]) / (100 if match[2] else 1)
        if least <= rate <= most:
            return rate
    raise ArgumentTypeError(f"{text[:40]!r} is not a rate from {least} to {most}: write 5% as 0.05 or as 5%")


def _date(text: str) -> date:
    try:
        return read_date(text, None)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None


def register(commands: Commands) -> None:
    parser = commands.add_parser("value", help="value each series in an option chain")
    parser.add_argument("file", type=Path, metavar="FILE", help="a vendor's chain, as delimited text, JSON or .xlsx")
    parser.add_argument(
        "--rate", type=_rate, metavar="R", help="such as 0.05; default: a rough one for the chain's year"
    )
    parser.add_argument("--date", type=_date, metavar="DAY", help="the day of the quotes; default: the file's own")
    parser.add_argument("--json", action="store_true", help="print the values as JSON")
    parser.set_defaults(run=value)


def value(args: Namespace) -> int:
    chain = read_chain(args.file)
    if args.date:
        chain = replace(chain, day=args.date, at=None)
    values = value_chain(chain, args.rate)
    if values.at is None:
        print(f"floorctl: {NO_DATE} Nothing can be valued until you give the day with --date.", file=sys.stderr)
    if args.json:
        print(json.dumps(_as_json(values), indent=2))
    else:
        print("\n".join(_as_text(chain, values, assumed=args.rate is None)))
    return 0


def _rounded(number: float | None, places: int = 6) -> float | None:
    return None if number is None else round(number, places) + 0.0  # the sum turns -0.0 into 0.0


def _as_json(values: ChainValues) -> dict[str, object]:
    return {
        "underlyings": {root: _rounded(spot, 4) for root, spot in values.underlyings.items()},
        "series": [
            {
                "series": row.series,
                "value": None if row.value is None else row.value / DOLLAR,
                **{name: _rounded(getattr(row, name)) for name in ("iv", "delta", "gamma", "vega", "theta")},
            }
            for expiry in values.expiries
            for row in map(with_own_greeks, expiry.rows.values())
        ],
    }


def _shown(number: T | None, show: Callable[[T], str]) -> str:
    return "" if number is None else show(number)


def _cells(row: SeriesValue) -> list[str]:
    greeks = [_shown(greek, greek_text) for greek in (row.gamma, row.vega, row.theta)]
    return [_shown(row.value, worth_text), _shown(row.iv, vol_text), _shown(row.delta, delta_text), *greeks]


def _as_text(chain: Chain, values: ChainValues, *, assumed: bool) -> Iterator[str]:
    if values.at:
        yield f"As of {stamp_text(values.at)}"
    yield f"Rate: {values.rate * 100:g}%{', assumed; give another with --rate' * assumed}"
    for root, spot in values.underlyings.items():
        style = "an index, European" if chain.index(root) else "a stock, American"
        yield f"{root}: {'no price' if spot is None else f'{spot:,.2f}'} ({style})"
    yield from (f"Note: {note}" for note in (*chain.notes, *values.notes))
    if chain.skipped:
        yield f"Skipped: {len(chain.skipped):,}. floorctl audit gives the reasons."
    yield "IV is in percent, delta in shares a contract, vega in dollars a point and theta in dollars a day."
    width = max(len(series) for expiry in values.expiries for series in expiry.rows)
    for expiry in values.expiries:
        yield f"\n{expiry.root} {expiry.expiry}. {expiry.basis}"
        yield f"{'Series':<{width}}" + "".join(f" {title:>8}" for title in _TITLES)
        for row in map(with_own_greeks, expiry.rows.values()):
            cells = "".join(f" {cell:>8}" for cell in _cells(row))
            yield f"{row.series:<{width}}{cells}  {row.reason if expiry.curve else ''}".rstrip()
