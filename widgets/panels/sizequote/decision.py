"""Step three, for the requester: the prices side by side, who matches, and execute or cancel."""

from contextlib import suppress
from functools import partial

from terminal.model.crowd.sizequote import SizeQuoteAskMatch, SizeQuoteCancel, SizeQuoteExecute, SizeQuoteResponded
from terminal.model.price import price_text
from terminal.views.crowd.sizequote import Matching, Option, SizeQuote, matching, options
from widgets.panels.sizequote.cards import OptionCard
from widgets.parts.basics import Button, Label, Note, across, countdown
from widgets.parts.choices import Check, Several
from widgets.parts.fields import PriceField
from widgets.parts.form import Form
from widgets.parts.panel import Page
from widgets.seat import Seat
from widgets.theme import Look

_OWN = 3  # the fourth card


class Decision(Page):
    def __init__(self, seat: Seat) -> None:
        super().__init__(seat)
        self._sizequote: SizeQuote | None = None
        self._options: list[Option] = []
        self._chosen: int | None = None  # until the broker taps a card, the first that is legal
        self._matching = Matching()
        self._heard: dict[str, SizeQuoteResponded] = {}
        self.cards = [OptionCard() for _ in range(_OWN + 1)]
        for index, card in enumerate(self.cards):
            card.tapped.connect(partial(self._choose, index))
        self.why = Note(tone="dim")
        form = self.form = Form(seat)
        price = PriceField(seat, "price" if seat.exam else "own", series=lambda: self._current().request.series)
        self.own = form.add("price", "", price)
        self.execute = form.action("Execute", self._execution, self._sent, primary=True, grows=True)
        self.cancel = Button("Cancel…", partial(self._warn, True))
        form.put(self.cancel)
        terms = self.terms = Form(seat)
        self.matching: Several[str] = terms.add("matching", "Voices that match one better", Several({}, chosen=False))
        self.again = terms.action("Ask again", self._question)
        self.answers = Note(tone="accent")
        self.through = terms.add("trade_through", "", Check("Trade through it"))
        self.through.edited.connect(self.refresh)
        confirm = self.confirm = Form(seat)
        self.warning = Label(tone="warn")
        confirm.put(self.warning, beneath=True)
        self.keep = Button("Keep working", partial(self._warn, False), primary=True)
        confirm.put(self.keep)
        self.really = confirm.action(
            "Cancel the SizeQuote", lambda: SizeQuoteCancel(by=seat.member, id=self._current().request.id)
        )
        self.body.addSpacing(14)  # clear of the keys above, which are tapped in a hurry
        # Execute is above the cards, which grow as responses come, so that it never moves under a finger.
        for widget in (form, confirm, across(*self.cards), self.answers, terms, self.why):
            self.body.addWidget(widget)
        confirm.hide()
        self.matching.edited.connect(self.refresh)
        self.own.edited.connect(lambda: self._choose(_OWN if self.own.text() else None))

    def _current(self) -> SizeQuote:
        assert self._sizequote is not None
        return self._sizequote

    def show_for(self, sizequote: SizeQuote) -> None:
        if sizequote is not self._sizequote:
            self._sizequote = sizequote
            self.matching.set_all([])
            self.own.clear()
            self.through.set(False)
            self._chosen = None
            self.form.clear_faults()
            self._warn(False)
        self.refresh()

    def _choose(self, index: int | None) -> None:
        self._chosen = index
        self.form.outcome.say("")
        self.refresh()

    def _warn(self, warning: bool) -> None:
        self.form.setVisible(not warning)
        self.confirm.setVisible(warning)
        if warning:
            self.keep.setFocus()

    def _index(self) -> int:
        if self._chosen is not None and self._chosen < len(self._options):
            return self._chosen
        return next(
            (index for index in (0, _OWN, 1, 2) if index < len(self._options) and not self._options[index].refusal), 0
        )

    def _sent(self, _: SizeQuoteExecute | SizeQuoteAskMatch) -> None:
        """The answers to a question must not come back to another card."""
        self._chosen = self._index()

    def _question(self) -> SizeQuoteAskMatch:
        if self._matching.ask is None:
            raise ValueError("Nobody is left to ask")
        return self._matching.ask

    def _execution(self) -> SizeQuoteExecute | SizeQuoteAskMatch:
        """At the price on screen, so that a moving market can refuse it but never change it."""
        id, voices = self._current().request.id, tuple(self.matching.values())
        if self.seat.exam:
            return SizeQuoteExecute(by=self.seat.member, id=id, price=self.own.value(), matching=voices)
        self.own.optional()
        option = self._options[self._index()]
        if option.price is None:
            raise ValueError(str(option.refusal))
        if option.undecided:
            if not self._matching.unasked:
                raise ValueError(f"Wait for {', '.join(option.undecided)} to answer")
            return self._question()
        return SizeQuoteExecute(
            by=self.seat.member, id=id, price=option.price, matching=voices, trade_through=option.through
        )

    def refresh(self) -> None:
        sizequote = self._sizequote
        if sizequote is None or sizequote.executed or sizequote.cancelled:
            return
        asked, own = sizequote.request, None
        self._show_matching(sizequote)
        with suppress(ValueError):  # half typed; Execute will say so
            own = self.own.optional()
        if self.seat.exam:
            for card in self.cards:
                card.hide()
            self.execute.say(f"{asked.side.capitalize()} {asked.qty:,}", asked.side)
            self.terms.show_field("trade_through", False)
            self.warning.say("Cancel it?")
            return
        self._options = options(self.seat.day, sizequote, self.matching.values(), own, through=self.through.value())
        chosen = self._options[index := self._index()]
        for place, card in enumerate(self.cards):
            card.setVisible(place < len(self._options))
            if place < len(self._options):
                card.show_option(self._options[place], chosen=place == index)
        offered = chosen.refusal is not None and chosen.refusal.code == "sizequote.far_side"
        self.terms.show_field("trade_through", offered or self.through.value())
        self.why.say("" if Look.handheld else self._reasons(chosen))
        price = f" at {price_text(chosen.price)}" if chosen.price else ""
        if not chosen.undecided:
            self.execute.say(f"{asked.side.capitalize()} {asked.qty:,}{price}", asked.side)
        elif self._matching.unasked:
            self.execute.say(f"Ask who matches{price}", "accent")
        else:
            self.execute.say(f"Waiting {countdown(self._matching.due, self.seat.day.now)}", "warn")
        self.execute.setEnabled(chosen.refusal is None)
        self.warning.say(self._rule_iv(sizequote))

    def _show_matching(self, sizequote: SizeQuote) -> None:
        """A tick is the broker's word for one price and one shout, so it goes when either changes."""
        was, self._matching = self._matching, matching(self.seat.day, sizequote)
        heard = {who: sizequote.responses[who] for who in self._matching.voices}
        same = [who for who in self.matching.values() if who in heard and heard[who] == self._heard.get(who)]
        self._heard = heard
        self.matching.offer({who: who for who in heard})
        self.matching.set_all(same if was.price == self._matching.price else [])
        self.terms.show_field("matching", bool(heard))
        self.answers.say(self._matching.answers)
        self.again.setVisible(bool(self._matching.silent) and not self._matching.awaited)
        if was.awaited and not self._matching.awaited:
            self.form.clear_faults()

    @staticmethod
    def _reasons(option: Option) -> str:
        """The largest share's arithmetic; the receipt has everyone's."""
        largest = max(option.portions, key=lambda portion: portion.qty, default=None)
        return f"{largest.who}: {largest.why}" if largest else ""

    def _rule_iv(self, sizequote: SizeQuote) -> str:
        if sizequote.best is None:
            text = "No response stands, so cancelling now is free"
        else:
            text = (
                f"The crowd has given {price_text(sizequote.best)}. Cancelling alerts the official. If you then try "
                "a worse price for this order, or today in this series and side, "
                "you are presumed to have avoided the better one"
            )
        return f"▲ {self.seat.day.rules.why('sizequote.cancel', text)}"
