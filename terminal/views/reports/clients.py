"""What a broker sends a client: the day's recap, and the month's commission statement."""

from calendar import monthrange
from datetime import date
from typing import NamedTuple

from terminal.floor.state import FloorState
from terminal.formats.text import FormatError
from terminal.model.broker.clients import client_key
from terminal.model.clock import local
from terminal.views.broker.clients import AccountLine, FillRow, client_row, fill_rows
from terminal.views.reports.table import Field, Report, Table, count, dollars

NAMES = ("recap", "commissions")


class _RecapLine(NamedTuple):
    fill: FillRow
    part: AccountLine

    @property
    def trades(self) -> str:
        prints = (each for each in self.fill.prints if each.series == self.part.series)
        return ", ".join(each.trade + f" {each.status}" * (each.status != "confirmed") for each in prints)


_RECAP = (
    Field("Client", lambda line: line.fill.client),
    Field("Order", lambda line: line.fill.id),
    Field("Last fill", lambda line: line.fill.at, lambda at: f"{local(at):%H:%M:%S}"),
    Field("Account", lambda line: line.part.account),
    Field("Side", lambda line: line.part.side),
    Field("Position", lambda line: line.part.position),
    Field("Series", lambda line: line.part.series),
    count("Contracts", lambda line: line.part.contracts),
    dollars("Average", lambda line: line.part.average),
    dollars("Premium", lambda line: line.part.premium),
    dollars("Commission", lambda line: None if line.fill.rate is None else line.part.commission),
    dollars("Net", lambda line: line.part.net),
    Field("Give-up", lambda line: line.fill.give_up),
    Field("CMTA", lambda line: line.fill.cmta),
    Field("Trades", lambda line: line.trades),
)

_COMMISSIONS = (
    Field("Client", lambda fill: fill.client),
    Field("Date", lambda fill: fill.date),
    Field("Order", lambda fill: fill.id),
    Field("Traded", lambda fill: "; ".join(f"{leg.side} {leg.contracts} {leg.series}" for leg in fill.legs)),
    Field("Give-up", lambda fill: fill.give_up),
    count("Contracts", lambda fill: fill.contracts),
    dollars("Rate", lambda fill: fill.rate),
    dollars("Minimum", lambda fill: fill.minimum or None),
    dollars("Commission", lambda fill: None if fill.rate is None else fill.commission),
    Field("Note", lambda fill: "No rate on this day" if fill.rate is None else fill.corrections),
)


def client_report(name: str, broker: str, client: str = "") -> Report:
    """With no `client`, it has every client of the broker's, one after another."""

    def fills(state: FloorState, first: date, last: date) -> list[FillRow]:
        named = (each for each in fill_rows(state, broker, first, last, client) if each.client)
        return sorted(named, key=lambda each: (client_key(each.client), each.date))

    def recap(state: FloorState, day: date) -> list[_RecapLine]:
        return [_RecapLine(fill, part) for fill in fills(state, day, day) for part in fill.lines]

    def month(state: FloorState, day: date) -> list[FillRow]:
        return fills(state, day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))

    whose = f"for {client or 'all clients'} from {broker}"
    if name == "recap":
        return Report(name, f"Daily recap {whose}", recap, _RECAP, ("Contracts", "Premium", "Commission", "Net"))
    return Report(name, f"Commission statement {whose}", month, _COMMISSIONS, ("Contracts", "Commission"), True)


def client_table(state: FloorState, name: str, broker: str, client: str, day: date) -> Table:
    return client_report(name, broker, client).on(state, day)


def check_client(state: FloorState, name: str, broker: str, client: str, day: date) -> None:
    """A mistyped name must not pass for a day with no fills."""
    brokers = [each.name for each in state.members.values() if each.role == "broker"]
    if broker not in brokers:
        raise FormatError(f"Name the broker with --member: {', '.join(brokers)}")
    if client and not client_row(state, broker, client) and not client_table(state, name, broker, client, day).items:
        raise FormatError(f"{client[:40]!r} is not on {broker}'s list of clients, and has no fills in that period")
