"""A broker's clients, and the allocation of an order's fills among a client's accounts."""

import datetime

from msgspec import Struct

from terminal.model.base import Command, Event
from terminal.model.members import Account
from terminal.model.price import ZERO, Price
from terminal.model.references import Owner, Private, Public


def client_key(name: str) -> str:
    """Names that differ only in letter case or spacing are one client, or one account."""
    return " ".join(name.split()).casefold()


class SaveClient(Command, tag="save_client", frozen=True, kw_only=True):
    """Add a client to the sender's list, or replace the terms of the one with this name."""

    name: str
    account: Account = "customer"
    accounts: tuple[str, ...] = ()  # the first takes whatever is not allocated
    give_up: str = ""  # the clearing member that is named on the floor, 6.66
    cmta: str = ""  # the firm that carries the account, where that is another
    rate: Price = ZERO  # dollars a contract
    minimum: Price = ZERO  # dollars for an order on each day that it trades


class RemoveClient(Command, tag="remove_client", frozen=True, kw_only=True):
    name: str


class AccountShare(Struct, frozen=True):
    account: Public[str]
    qty: Public[int]  # contracts, or units of a spread


class AllocateFill(Command, tag="allocate_fill", frozen=True, kw_only=True):
    """Share out what an order traded in one day. It replaces an earlier allocation, and no shares withdraws it."""

    order: str
    shares: tuple[AccountShare, ...] = ()
    date: datetime.date | None = None  # none is today


class ClientSaved(Event, tag="client_saved", frozen=True, kw_only=True):
    broker: Owner
    name: Private[str]
    account: Public[Account] = "customer"
    accounts: Private[tuple[str, ...]] = ()
    give_up: Private[str] = ""
    cmta: Private[str] = ""
    rate: Public[Price] = ZERO
    minimum: Public[Price] = ZERO

    audited = False


class ClientRemoved(Event, tag="client_removed", frozen=True, kw_only=True):
    broker: Owner
    name: Private[str]

    audited = False


class FillAllocated(Event, tag="fill_allocated", frozen=True, kw_only=True):
    broker: Owner
    order: Private[str]  # perhaps of an earlier day, whose id another order has now
    date: Public[datetime.date]
    shares: tuple[AccountShare, ...] = ()

    def audit_text(self) -> str:
        if not self.shares:
            return f"{self.broker} withdrew the allocation of {self.order} of {self.date}"
        shares = ", ".join(f"{each.qty:,} to {each.account}" for each in self.shares)
        return f"{self.broker} allocated {self.order} of {self.date}: {shares}"
