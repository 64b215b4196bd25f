"""The user's own limits on what is sent from this window."""

from terminal.model.price import DOLLAR, Price
from terminal.views.broker.limits import PersonalLimits
from widgets.parts.basics import Button, Label
from widgets.parts.fields import FieldError, NumberField, PriceField
from widgets.parts.form import Form
from widgets.parts.panel import Panel
from widgets.seat import Seat

_EXPLANATION = (
    "Each limit is for one order, one side of a quote or one leg. The band is how far a price may go through the NBBO: "
    "the percentage of that price, or the minimum if that is more. Past a limit, nothing is sent until you confirm it."
)


class LimitsPanel(Panel):
    name, title = "limits", "My limits"

    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        form = self.form = Form(seat)
        self.contracts = form.add("size", "Contracts", NumberField(chars=8))
        self.premium = form.add("premium", "Premium, $", NumberField(chars=11))
        self.band_percent = form.add("band_percent", "Band, %", NumberField(chars=4))
        self.band_minimum = form.add("band_minimum", "Band minimum", PriceField())
        form.new_line()
        self.save = Button("Save", self._save, primary=True)
        self.defaults = Button("Use the defaults", lambda: self._keep(PersonalLimits()))
        form.put(self.save)
        form.put(self.defaults)
        for field in form.fields.values():
            field.entered.connect(self._save)
        self.body.addWidget(Label(_EXPLANATION, "dim"))
        self.body.addWidget(form)
        self.body.addStretch()
        self._display(seat.limits)

    def _display(self, limits: PersonalLimits) -> None:
        self.contracts.set(limits.size)
        self.premium.line.setText(f"{limits.premium // DOLLAR:,}")
        self.band_percent.set(limits.band_percent)
        self.band_minimum.set(limits.band_minimum)

    def _typed(self) -> PersonalLimits:
        for field in (self.contracts, self.premium):
            if not field.value():
                raise FieldError(field, "Enter a limit above zero")
        return PersonalLimits(
            size=self.contracts.value(),
            premium=Price(self.premium.value() * DOLLAR),
            band_percent=self.band_percent.value(),
            band_minimum=self.band_minimum.value(),
        )

    def _save(self) -> None:
        try:
            self._keep(self._typed())
        except FieldError as error:
            self.form.show_error(error)

    def _keep(self, limits: PersonalLimits) -> None:
        self.seat.set_limits(limits)
        self._display(limits)
        self.form.clear_faults()
        self.form.outcome.say(f"These are {self.seat.member}'s limits from now on", "good")
