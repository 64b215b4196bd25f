"""The list of clients, and each one's terms."""

from terminal.model.broker.clients import RemoveClient, SaveClient
from terminal.model.members import ACCOUNT_TITLES
from terminal.model.price import ZERO
from terminal.views.broker.clients import ClientRow, client_rows
from widgets.parts import columns
from widgets.parts.basics import Button
from widgets.parts.choices import account_field
from widgets.parts.columns import Column
from widgets.parts.fields import PriceField, TextField
from widgets.parts.form import Form
from widgets.parts.grid import Grid
from widgets.parts.panel import Panel
from widgets.seat import Seat


class ClientsPanel(Panel):
    name, title, roles = "clients", "Clients", ("broker",)

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self.grid: Grid[ClientRow] = Grid(
            "Clients",
            [
                Column("Client", lambda row: row.name),
                Column("Type", lambda row: ACCOUNT_TITLES[row.account]),
                Column("Give-up", lambda row: row.give_up),
                Column("CMTA", lambda row: row.cmta),
                columns.money("Rate", lambda row: row.rate),
                columns.money("Minimum", lambda row: row.minimum or None),
                Column("Accounts", lambda row: ", ".join(row.accounts), stretch=True),
            ],
            lambda row: row.name.casefold(),
            empty="Add a client below. Its name on an order then fills in the rest.",
        )
        form = self.form = Form(seat)
        self.client = form.add("name", "Client", TextField(chars=10))
        self.account = form.add("account", "Type", account_field(seat))
        self.give_up = form.add("give_up", "Give-up", TextField(chars=6))
        self.cmta = form.add("cmta", "Carried by (CMTA)", TextField("if another", 8))
        self.rate = form.add("rate", "$ a contract", PriceField(hint="0.00"))
        self.minimum = form.add("minimum", "Minimum $", PriceField(hint="0.00"))
        self.accounts = form.add("accounts", "Accounts, default first", TextField("A-1, A-2", 18), grows=True)
        self.save = form.action("Save", self._saving, self._saved, primary=True)
        self.new = Button("New client", lambda: self.take(""))
        form.put(self.new)
        self.remove = form.action("Remove", self._removing, self._removed, tone="bad", twice=True)
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(form)
        self.grid.picked.connect(self._show)

    def take(self, subject: object) -> None:
        """A client's name, whether or not it is on the list yet."""
        if isinstance(subject, str):
            self.refresh()
            self.grid.choose(subject.casefold())
            self._show(self.grid.current or ClientRow(subject, "customer", (), "", "", ZERO, ZERO))
            self.client.setFocus()

    def _show(self, row: ClientRow) -> None:
        self.form.clear_faults()
        texts = {self.client: row.name, self.give_up: row.give_up, self.cmta: row.cmta}
        for field, text in (texts | {self.accounts: ", ".join(row.accounts)}).items():
            field.line.setText(text)
        self.account.set(row.account)
        self.rate.set(row.rate or None)
        self.minimum.set(row.minimum or None)

    def _saving(self) -> SaveClient:
        return SaveClient(
            by=self.seat.member,
            name=self.client.text(),
            account=self.account.value(),
            accounts=tuple(each.strip() for each in self.accounts.text().split(",") if each.strip()),
            give_up=self.give_up.text(),
            cmta=self.cmta.text(),
            rate=self.rate.optional() or ZERO,
            minimum=self.minimum.optional() or ZERO,
        )

    def _saved(self, command: SaveClient) -> str:
        self.take(" ".join(command.name.split()))
        return f"Saved {command.name}. The commission applies from today."

    def _removing(self) -> RemoveClient:
        return RemoveClient(by=self.seat.member, name=self.client.text())

    def _removed(self, command: RemoveClient) -> str:
        self.take("")
        return f"Removed {command.name}. Its statements are kept."

    def refresh(self) -> None:
        self.grid.set_rows(self.seat.read(client_rows, self.seat.member))
