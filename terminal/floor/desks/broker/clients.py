"""A broker's list of clients, and allocations. Nothing here reaches a book or a venue."""

from collections.abc import Sequence

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.ledgers.broker.clients import Clients, filled_orders
from terminal.floor.registry import handles
from terminal.floor.state import FloorState
from terminal.model.broker.clients import (
    AccountShare,
    AllocateFill,
    ClientRemoved,
    ClientSaved,
    FillAllocated,
    RemoveClient,
    SaveClient,
    client_key,
)
from terminal.model.price import price_text


def _name(state: FloorState, value: str, field: str, *, required: bool = True) -> str:
    """On one line, so that it cannot forge a line of a fill report."""
    return " ".join(checks.text(state, value, field, required=required).split())


def _accounts(state: FloorState, names: Sequence[str], field: str) -> tuple[str, ...]:
    found: dict[str, str] = {}
    for name in (_name(state, each, field, required=False) for each in names):
        if not name:
            raise state.rules.refusal("floor.input", "Each account needs a name", field)
        if client_key(name) in found:
            raise state.rules.refusal("floor.input", f"The account {name[:40]!r} is named twice", field)
        found[client_key(name)] = name
    return tuple(found.values())


@handles(SaveClient, "broker", live=True)
def save(floor: Floor, command: SaveClient) -> None:
    state = floor.state
    for field, amount in (("rate", command.rate), ("minimum", command.minimum)):
        if amount < 0:
            raise floor.rules.refusal("floor.input", f"A commission cannot be {price_text(amount)}", field)
    floor.emit(
        ClientSaved(
            broker=command.by,
            name=_name(state, command.name, "name"),
            account=command.account,
            accounts=_accounts(state, command.accounts, "accounts"),
            give_up=_name(state, command.give_up, "give_up", required=False),
            cmta=_name(state, command.cmta, "cmta", required=False),
            rate=command.rate,
            minimum=command.minimum,
        )
    )


@handles(RemoveClient, "broker", live=True)
def remove(floor: Floor, command: RemoveClient) -> None:
    client = floor.state[Clients].find(command.by, command.name)
    if client is None:
        raise floor.rules.refusal("floor.state", f"{command.name[:40]!r} is not on your list of clients", "name")
    floor.emit(ClientRemoved(broker=command.by, name=client.name))


@handles(AllocateFill, "broker", live=True)
def allocate(floor: Floor, command: AllocateFill) -> None:
    state, day = floor.state, command.date or floor.state.date
    orders = filled_orders(state, command.by, state.trades.from_date(day))
    filled = next((each for each in orders if (each.id, each.date) == (command.order, day)), None)
    if filled is None:
        raise floor.rules.refusal("floor.state", f"You have no fill of {command.order[:64]!r} on {day}", "order")
    names = _accounts(state, [each.account for each in command.shares], "shares")
    for each in command.shares:
        checks.size(state, each.qty, "shares")
    total = sum(each.qty for each in command.shares)
    if command.shares and total != filled.units:
        text = f"The accounts' shares come to {total:,}, and {filled.units:,} are filled"
        raise floor.rules.refusal("floor.input", text, "shares")
    shares = tuple(AccountShare(name, each.qty) for name, each in zip(names, command.shares, strict=True))
    floor.emit(FillAllocated(broker=command.by, order=filled.id, date=day, shares=shares))
