"""Makers who step away, come when called and sign their citations, and a remote maker who quotes on demand."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Literal

from terminal.exchange.sim.world import Trader
from terminal.floor.desks.book.quotes import checked_quote, width_limit
from terminal.floor.desks.crowd.summons import gaps
from terminal.floor.ledgers.crowd.summons import Summonses
from terminal.floor.ledgers.day.presence import Presence
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.model.base import Command, Event, Refusal
from terminal.model.clock import HOUR
from terminal.model.crowd.summons import AnswerCall, MakersCalled
from terminal.model.day.presence import Join, NameBackup, SetPresence
from terminal.model.market import Quote
from terminal.model.members import FEED
from terminal.model.oversight.citations import Cited, SignCitation
from terminal.model.price import Price
from terminal.model.series import Series

REMOTE = "RMM1"


class Attendance(Trader):
    def begin(self) -> Iterator[Command]:
        state, presence = self.state, self.state[Presence]
        if FEED in state.members and REMOTE not in state.members and REMOTE not in presence.former:
            yield Join(by=FEED, who=REMOTE, role="maker", remote=True)
        lead = presence.lead(next(iter(state.classes), ""))
        others = [who for who in self._makers() if who != lead and not state.members[who].classes]
        if self._simulated(lead) and others and not presence.backups:
            yield NameBackup(by=lead, who=max(others, key=lambda who: self.world.makers[who].size))
        for who in presence.away:
            self.world.later(self.dice.uniform(60, 300), partial(self._come_back, who))
        for summons in state[Summonses].open.values():
            self.hear(summons.event)

    def tick(self) -> Iterator[Command]:
        if self.world.chance(0.05):
            yield from self.maker_steps_away()
        if self.world.chance(0.003):
            yield from self.lmm_steps_away()
        for summons in list(self.state[Summonses].open.values()):
            if summons.binds(REMOTE) and summons.responses[REMOTE].judged and self.world.chance(20):
                for series in gaps(self.state, summons, REMOTE) if self._simulated(REMOTE) else ():
                    yield from self._quote(REMOTE, series)

    def hear(self, event: Event) -> None:
        if isinstance(event, MakersCalled):
            for who in (duty.who for duty in event.duties if self._simulated(duty.who)):
                habits = self.world.makers.get(who)
                if self.dice.random() >= (habits.lapses if habits else 0.1):
                    wait = self.dice.uniform(15, 90) if event.kind == "post" else self.dice.uniform(3, 20)
                    self.world.later(wait, partial(self._answer, event.id, who))
        elif isinstance(event, Cited) and self._simulated(event.who):
            self.world.later(20, partial(self._sign, event.id))

    def _simulated(self, who: str) -> bool:
        ours = who == REMOTE or who in self.world.makers
        return ours and who in self.state.members and who not in self.world.people

    def _makers(self) -> list[str]:
        return [who for who in self.world.makers if self._simulated(who) and self.state.members[who].present]

    def _step_away(self, who: str, minutes: float) -> Iterator[Command]:
        """Never around the open or the close, when every quote is wanted."""
        state = self.state
        if state.today_at("day.open") + HOUR / 2 < state.now < state.today_at("day.close") - HOUR / 2:
            yield SetPresence(by=who, present=False)
            self.world.later(minutes * 60, partial(self._come_back, who))

    def maker_steps_away(self) -> Iterator[Command]:
        needed = {*self.state[Presence].backups.values(), *(each.lmm for each in self.state.classes.values())}
        spare = [who for who in self._makers() if who not in needed and not self.state.members[who].lead]
        if len(spare) > 2:
            yield from self._step_away(self.dice.choice(spare), self.dice.uniform(5, 15))

    def lmm_steps_away(self, minutes: float = 0) -> Iterator[Command]:
        if lead := next((who for who in self._makers() if self.state.members[who].lead), ""):
            yield from self._step_away(lead, minutes or self.dice.uniform(4, 20))

    def _come_back(self, who: str) -> Iterator[Command]:
        if self._simulated(who) and not self.state.members[who].present:
            yield SetPresence(by=who, present=True)

    def _answer(self, id: str, who: str) -> Iterator[Command]:
        summons = self.state[Summonses].by_id[id]
        if not (summons.binds(who) and self._simulated(who)):
            return
        if summons.event.kind == "post" and not self.state.members[who].at_post(summons.event.root):
            yield AnswerCall(by=who, id=id)
        for series in summons.responses[who].owed(summons.event):
            yield from self._quote(who, series)

    def _quote(self, who: str, series: Series) -> Iterator[Command]:
        """The remote maker stays behind the national market, so that its quote never trades on arrival."""
        state, remote = self.state, self.state.members[who].remote
        low = Price(round(self.world.mark(series) * 0.85))
        bid, ask = self.world.around(series, width_limit(state, series, who, low, electronic=False).amount)
        if remote:
            nbbo = state.books[series].nbbo()
            bid, ask = min(bid, nbbo.bid or bid), max(ask, nbbo.ask)
        via: Literal["electronic", "outcry"] = "electronic" if remote else "outcry"
        quote = Quote(by=who, series=series, bid=bid, bid_size=10, ask=ask, ask_size=10, via=via)
        with suppress(Refusal):
            checked_quote(state, quote)
            yield quote

    def _sign(self, id: str) -> Iterator[Command]:
        citation = self.state[Citations].by_id[id]
        if self._simulated(citation.event.who) and not citation.signed:
            yield SignCitation(by=citation.event.who, id=id)
