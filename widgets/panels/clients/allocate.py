"""Shares one order's fills among accounts."""

from PySide6.QtCore import Signal

from terminal.model.broker.clients import AccountShare, AllocateFill, client_key
from terminal.views.broker.clients import FillRow, even_shares
from widgets.parts import columns
from widgets.parts.basics import Button, Label
from widgets.parts.columns import Column
from widgets.parts.fields import FieldError, NumberField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Page
from widgets.seat import Seat


class Allocation(Page):
    closed = Signal()

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._fill: FillRow | None = None
        self._shares: dict[str, int] = {}
        self.headline = Label(scale="heading")
        self.grid: Grid[tuple[str, int]] = Grid(
            "Accounts",
            [Column("Account", lambda row: row[0]), columns.count("Share", lambda row: row[1] or None)],
            lambda row: row[0],
            empty="Name an account below, and give its share.",
        )
        form = self.form = Form(seat)
        self.account = form.add("account", "Account", TextField(chars=10))
        self.qty = form.add("shares", "Share", NumberField())
        self.set = Button("Set", self._set)
        self.evenly = Button("Split evenly", self._split)
        form.put(self.set)
        form.put(self.evenly)
        self.allocate = form.action("Allocate", self._allocating, self._allocated)
        self.back = Button("Back", self.closed.emit)
        form.put(self.back)
        self.body.addWidget(self.headline)
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(form)
        self.grid.picked.connect(self._pick)
        self.account.entered.connect(self.qty.setFocus)
        self.qty.entered.connect(self._set)

    def start(self, fill: FillRow) -> None:
        self._fill = fill
        self._shares = dict.fromkeys(fill.accounts, 0)
        for each in fill.shares:
            self._shares[self._listed_as(each.account)] = each.qty
        self.form.clear_faults()
        self._next()

    def follow_fill(self, fill: FillRow) -> None:
        """More of it may trade, or some be busted, while its shares are keyed."""
        self._fill = fill

    @property
    def _left(self) -> int:
        return (self._fill.units if self._fill else 0) - sum(self._shares.values())

    def _listed_as(self, name: str) -> str:
        return next((each for each in self._shares if client_key(each) == client_key(name)), name)

    def _pick(self, row: tuple[str, int]) -> None:
        self.account.line.setText(row[0])
        self.qty.set(row[1] or max(self._left, 0) or None)
        self.qty.setFocus()
        self.qty.line.selectAll()

    def _next(self) -> None:
        """On to the first account with nothing, which is offered all that is left."""
        name = next((name for name, qty in self._shares.items() if not qty), "") if self._left > 0 else ""
        self.refresh()
        self.grid.choose(name or None)
        self._pick((name, 0))
        if not name:
            (self.account if self._left else self.allocate).setFocus()

    def _set(self) -> None:
        self.form.clear_faults()
        try:
            if not self.account.text():
                raise FieldError(self.account, "Name the account")
            self._shares[self._listed_as(self.account.text())] = self.qty.optional() or 0
        except FieldError as error:
            self.form.show_error(error)
        else:
            self._next()

    def _split(self) -> None:
        if self._fill and self._shares:
            self._shares = even_shares(self._fill.units, list(self._shares))
            self._next()

    def _allocating(self) -> AllocateFill:
        """A share that is typed and not yet set counts too."""
        if self._fill is None:
            raise ValueError("Select a fill first")
        typed = {self._listed_as(self.account.text()): self.qty.optional() or 0} if self.account.text() else {}
        shares = tuple(AccountShare(name, qty) for name, qty in (self._shares | typed).items() if qty)
        return AllocateFill(by=self.seat.member, order=self._fill.id, date=self._fill.date, shares=shares)

    def _allocated(self, _: AllocateFill) -> None:
        self.closed.emit()

    def refresh(self) -> None:
        if fill := self._fill:
            units = " units" if len(fill.legs) > 1 else ""
            left = f"{abs(self._left):,}{units} {'too many' if self._left < 0 else 'left to share'}"
            self.headline.say(f"{fill.client or fill.id}: {fill.what} · {left}", "warn" if self._left else "good")
            self.grid.set_rows(list(self._shares.items()))
