"""A broker's clients: their terms, the defaults that they give an order, and their fills by account."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from msgspec import Struct

from terminal.floor.ledgers.book.trades import TradeRecord
from terminal.floor.ledgers.broker.clients import Clients, FilledLeg, FilledOrder, filled_orders
from terminal.floor.state import FloorState
from terminal.model.broker.clients import AccountShare, ClientSaved, client_key
from terminal.model.clock import Time, local
from terminal.model.market import Side
from terminal.model.members import Account
from terminal.model.price import SHARES_PER_CONTRACT, ZERO, Price, money_text, nearest, price_text
from terminal.model.series import Series, terms
from terminal.rules.book.allocation import apportion, pro_rata_sizes
from terminal.rules.broker import clients as rule
from terminal.views.book.market import Tape, trade_status
from terminal.views.day.calendar import BusinessDays


class ClientRow(Struct, frozen=True):
    name: str
    account: Account
    accounts: tuple[str, ...]
    give_up: str
    cmta: str
    rate: Price
    minimum: Price


def _client_row(saved: ClientSaved) -> ClientRow:
    return ClientRow(*(getattr(saved, name) for name in ClientRow.__struct_fields__))


def client_rows(state: FloorState, broker: str) -> list[ClientRow]:
    return [_client_row(each) for each in state[Clients].listed(broker)]


def client_row(state: FloorState, broker: str, name: str) -> ClientRow | None:
    saved = state[Clients].find(broker, name)
    return _client_row(saved) if saved else None


def with_defaults(state: FloorState, broker: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    """An order's fields, with a known client's terms wherever it gives none of its own."""
    client = state[Clients].find(broker, fields.get("client", ""))
    if client is None:
        return dict(fields)
    usual = {name: fields.get(name) or getattr(client, name) for name in ("account", "give_up", "cmta")}
    return {**fields, **usual, "client": client.name}


class AccountLine(Struct, frozen=True):
    """One account's part of one series. Every account has the same average price."""

    account: str
    series: Series
    side: Side
    position: str
    contracts: int
    average: Price | None
    premium: Price  # below zero where the account pays
    commission: Price

    @property
    def net(self) -> Price:
        return self.premium - self.commission


class PrintLine(Struct, frozen=True):
    trade: str
    at: Time
    series: Series
    side: Side
    qty: int
    price: Price
    status: str


class FillRow(Struct, frozen=True):
    """What one order or spread traded in a day, as it stands now."""

    id: str
    date: date
    at: Time  # of its last trade
    client: str
    give_up: str
    cmta: str
    legs: tuple[AccountLine, ...]  # each series whole, before it is shared out
    units: int
    rate: Price | None  # none where the client is not on the list
    minimum: Price
    accounts: tuple[str, ...]  # the client's
    shares: tuple[AccountShare, ...]  # as the broker allocated it
    lines: tuple[AccountLine, ...]
    prints: tuple[PrintLine, ...]

    @property
    def contracts(self) -> int:
        return sum(leg.contracts for leg in self.legs)

    @property
    def premium(self) -> Price:
        return sum((leg.premium for leg in self.legs), ZERO)

    @property
    def commission(self) -> Price:
        return sum((leg.commission for leg in self.legs), ZERO)

    @property
    def what(self) -> str:
        return "; ".join(_leg_text(leg, terms(leg.series).short) for leg in self.legs)

    @property
    def allocation(self) -> str:
        if not self.shares:
            return "Not allocated" if len(self.accounts) > 1 and self.units else ""
        more = self.units - sum(each.qty for each in self.shares)
        return "Allocated" if not more else f"{more:,} more to allocate" if more > 0 else "Cut by a bust"

    @property
    def corrections(self) -> str:
        return ", ".join(f"{each.trade} {each.status}" for each in self.prints if each.status != "confirmed")


def _leg_text(leg: AccountLine, series: str) -> str:
    if leg.average is None:
        return f"Nothing stands in {series}"
    return f"{'Bought' if leg.side == 'buy' else 'Sold'} {leg.contracts:,} {series} at {price_text(leg.average)}"


def _by_account(leg: FilledLeg, sizes: Mapping[str, int], commission: Price) -> Iterator[AccountLine]:
    weights = list(sizes.values())
    average = nearest(leg.premium, leg.contracts * SHARES_PER_CONTRACT) if leg.contracts else None
    position = next(iter(leg.orders.values())).position
    amounts = zip(rule.apportion_money(leg.premium, weights), rule.apportion_money(commission, weights), strict=True)
    for (account, qty), (premium, fee) in zip(sizes.items(), amounts, strict=True):
        signed = -premium if leg.side == "buy" else premium
        yield AccountLine(account, leg.series, leg.side, position, qty, average, signed, fee)


def _sizes(filled: FilledOrder, leg: FilledLeg, shares: Sequence[AccountShare], default: str) -> dict[str, int]:
    """Contracts by account. After a bust each gives up its part, and the default account has any more."""
    given = pro_rata_sizes(leg.contracts, [each.qty * filled.ratio(leg) for each in shares])
    sizes = {each.account: qty for each, qty in zip(shares, given, strict=True)}
    if (rest := leg.contracts - sum(given)) or not sizes:
        default = next((name for name in sizes if client_key(name) == client_key(default)), default)
        sizes[default] = sizes.get(default, 0) + rest
    return sizes


def _print_line(leg: FilledLeg, trade: TradeRecord) -> PrintLine:
    event = trade.event
    return PrintLine(event.id, event.at, leg.series, leg.side, event.qty, trade.price, trade_status(trade))


def _fill_row(state: FloorState, broker: str, filled: FilledOrder) -> FillRow:
    order, legs = filled.order, list(filled.legs.values())
    client = state[Clients].on_day(broker, order.client, filled.date)
    shares = state[Clients].allocations.get((broker, filled.date, filled.id), ())
    accounts = client.accounts if client else ()
    contracts = [leg.contracts for leg in legs]
    due = rule.commission(sum(contracts), client.rate, client.minimum) if client else ZERO
    whole: list[AccountLine] = []
    lines: list[AccountLine] = []
    for leg, fee in zip(legs, rule.apportion_money(due, contracts), strict=True):
        whole += _by_account(leg, {"": leg.contracts}, fee)
        lines += _by_account(leg, _sizes(filled, leg, shares, accounts[0] if accounts else ""), fee)
    prints = sorted((_print_line(leg, trade) for leg in legs for trade in leg.trades), key=lambda each: each.at)
    return FillRow(
        id=filled.id,
        date=filled.date,
        at=prints[-1].at,
        client=client.name if client else order.client.strip(),
        give_up=order.give_up,
        cmta=order.cmta,
        legs=tuple(whole),
        units=filled.units,
        rate=client.rate if client else None,
        minimum=client.minimum if client else ZERO,
        accounts=accounts,
        shares=shares,
        lines=tuple(lines),
        prints=tuple(prints),
    )


def fill_rows(state: FloorState, broker: str, first: date, last: date, client: str = "") -> list[FillRow]:
    """Of these days, oldest first. With no `client`, everyone's."""
    trades = state[Tape].by_member.get(broker, []) if first == state.date else state.trades.from_date(first)
    return [
        _fill_row(state, broker, each)
        for each in filled_orders(state, broker, trades)
        if first <= each.date <= last and (not client or client_key(each.order.client) == client_key(client))
    ]


def business_days(state: FloorState) -> list[date]:
    return list(state[BusinessDays].dates)


def even_shares(units: int, accounts: Sequence[str]) -> dict[str, int]:
    return dict(zip(accounts, apportion(units, [1] * len(accounts)), strict=True))


def fill_report(state: FloorState, broker: str, row: FillRow) -> str:
    """Plain text to paste into a message. It names no contra party, and spells each series in full."""
    practice = "" if state.opened.mode == "live" else " (SIMULATED)"
    lines = [f"Fill report{practice}: {row.client or 'no client given'}, order {row.id}, {row.date}, from {broker}"]
    for leg in row.legs:
        prints = [each for each in row.prints if each.series == leg.series]
        average = (
            " average" if len({each.price for each in prints if each.status not in ("busted", "refused")}) > 1 else ""
        )
        lines.append(f"{_leg_text(leg, leg.series)}{average}, to {leg.position}")
        for each in prints:
            status = "" if each.status == "confirmed" else f", {each.status}"
            lines.append(
                f"  {local(each.at):%H:%M:%S %Z} {each.qty:,} at {price_text(each.price)} ({each.trade}{status})"
            )
        lines += [
            f"  Account {each.account or 'not named'}: {each.contracts:,}, premium {money_text(abs(each.premium))}"
            for each in row.lines
            if each.series == leg.series and (each.account or row.shares)
        ]
    money = [f"Premium {'paid' if row.premium < 0 else 'received'} {money_text(abs(row.premium))}"]
    if row.rate is not None:
        net = row.premium - row.commission
        money += [
            f"commission {money_text(row.commission)}",
            f"net {'debit' if net < 0 else 'credit'} {money_text(abs(net))}",
        ]
    lines.append(", ".join(money))
    lines.append(f"Give-up {row.give_up or 'not given'}" + (f", carried by {row.cmta} (CMTA)" if row.cmta else ""))
    return "\n".join(line if line.isprintable() else " ".join(line.split()) for line in lines)
