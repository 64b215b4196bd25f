"""Step three, for the requester: the prices side by side, who matches, and execute or cancel."""

from contextlib import suppress
from functools import partial

from terminal.model.crowd.sizequote import SizeQuoteAskMatch, SizeQuoteCancel, SizeQuoteExecute, SizeQuoteResponded
from terminal.model.market import opposite
from terminal.model.price import price_text
from terminal.values.trades import Edge, trade_edge
from terminal.views.crowd import sizequote_rows
from terminal.views.crowd.sizequote import Matching, Option
from terminal.views.crowd.sizequote_rows import SizeQuoteRow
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
        self._sizequote: SizeQuoteRow | None = None
        self._options: tuple[Option, ...] = ()
        self._chosen: int | None = None  # until the broker taps a card, the first that is legal
        self._matching = Matching()
        self._heard: dict[str, SizeQuoteResponded] = {}
        self.cards = [OptionCard() for _ in range(_OWN + 1)]
        for index, card in enumerate(self.cards):
            card.tapped.connect(partial(self._choose, index))
        self.why = Note(tone="dim")
        form = self.form = Form(seat)
        price = PriceField(seat, "price", series=lambda: self._current().series)
        self.own = form.add("price", "", price)
        self.execute = form.action("Execute", self._execution, self._sent, primary=True, grows=True)
        self.cancel = Button("Cancel…", partial(self._warn, True))
        form.put(self.cancel)
        terms = self.terms = Form(seat)
        self._matches = Label("Heard to match:", "dim", wrap=False)
        terms.put(self._matches)
        self.matching: Several[str] = terms.add("matching", "", Several({}, chosen=False))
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
            "Cancel the SizeQuote", lambda: SizeQuoteCancel(by=seat.member, id=self._current().id)
        )
        self.body.setSpacing(3)
        # Execute is above the cards, which grow as responses come, so that it never moves under a finger.
        for widget in (form, confirm, across(*self.cards), terms, self.answers, self.why):
            self.body.addWidget(widget)
        confirm.hide()
        self.setFocusProxy(self.cards[0])
        self.matching.edited.connect(self.refresh)
        self.own.edited.connect(lambda: self._choose(_OWN if self.own.text() else None))

    def _current(self) -> SizeQuoteRow:
        assert self._sizequote is not None
        return self._sizequote

    def show_for(self, sizequote: SizeQuoteRow) -> None:
        was, self._sizequote = self._sizequote, sizequote
        if was is None or (was.id, was.at) != (sizequote.id, sizequote.at):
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
        id, voices = self._current().id, tuple(self.matching.values())
        if not self._options:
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
        asked = self.seat.read(sizequote_rows.one, self._sizequote.id) if self._sizequote else None
        if asked is None or not asked.open:
            return
        own = None
        self._show_matching(asked)
        with suppress(ValueError):  # half typed; Execute will say so
            own = self.own.optional()
        voices = self.matching.values()
        choices = self.seat.read(sizequote_rows.choices, asked.id, voices, own, through=self.through.value())
        self._options = choices.options
        self.warning.say(choices.cancelling)
        if not self._options:
            for card in self.cards:
                card.hide()
            self.execute.say(f"{asked.side.capitalize()} {asked.qty:,}", asked.side)
            self.terms.show_field("trade_through", False)
            return
        chosen = self._options[index := self._index()]
        for place, card in enumerate(self.cards):
            card.setVisible(place < len(self._options))
            if place < len(self._options):
                card.show_option(self._options[place], self._edge(asked, self._options[place]), chosen=place == index)
        offered = chosen.refusal is not None and chosen.refusal.code == "sizequote.far_side"
        self.terms.show_field("trade_through", offered or self.through.value())
        self.why.say(self.cards[index].others.text() if Look.handheld else self._reasons(chosen))
        price = f" at {price_text(chosen.price)}" if chosen.price else ""
        if not chosen.undecided:
            self.execute.say(f"{asked.side.capitalize()} {asked.qty:,}{price}", asked.side)
        elif self._matching.unasked:
            self.execute.say(f"Ask who matches{price}", "accent")
        else:
            self.execute.say(f"Waiting {countdown(self._matching.due, self.seat.now)}", "warn")
        self.execute.setEnabled(chosen.refusal is None)

    def _edge(self, asked: SizeQuoteRow, option: Option) -> Edge | None:
        if option.price is None:
            return None
        return trade_edge(self.seat.values.of, opposite(asked.side), option.firm, asked.series, option.price)

    def _show_matching(self, sizequote: SizeQuoteRow) -> None:
        """A tick is the broker's word for one price and one shout, so it goes when either changes."""
        was, self._matching = self._matching, self.seat.read(sizequote_rows.matching, sizequote.id)
        heard = {each.who: each for each in sizequote.responses if each.who in self._matching.voices}
        same = [who for who in self.matching.values() if who in heard and heard[who] == self._heard.get(who)]
        self._heard = heard
        self.matching.offer({who: who for who in heard})
        self.matching.set_all(same if was.price == self._matching.price else [])
        self.terms.show_field("matching", bool(heard))
        self._matches.setVisible(bool(heard))
        self.answers.say(self._matching.answers)
        self.again.setVisible(bool(self._matching.silent) and not self._matching.awaited)
        if was.awaited and not self._matching.awaited:
            self.form.clear_faults()

    @staticmethod
    def _reasons(option: Option) -> str:
        """The largest share's arithmetic; the receipt has everyone's."""
        largest = max(option.portions, key=lambda portion: portion.qty, default=None)
        return f"{largest.who}: {largest.why}" if largest else ""
