"""The user's own official, played by dice, so that the day's records hold what the simulator seldom puts there."""

from random import Random

from msgspec.structs import asdict

from terminal.floor.ledgers.linkage.unreliable import Declarations
from terminal.floor.ledgers.oversight.alerts import Alerts
from terminal.floor.ledgers.oversight.citations import Citations
from terminal.floor.ledgers.oversight.disputes import Disputes
from terminal.floor.ledgers.oversight.errors import Claims
from terminal.model.market import AwayQuote
from terminal.model.price import DOLLAR
from tests.support import command


class Overseer:
    """It does not check its commands first, so some are refused."""

    def __init__(self, seed):
        self.dice = Random(seed)

    def __call__(self, session):
        session.step(session.now, [(each, "") for each in self._commands(session.floor.state)])
        assert not session.fault, session.fault

    def _commands(self, state):
        dice = self.dice
        for claim in state[Claims].history:
            if claim.stage == "filed":
                yield command("TO1", "error_rule", id=claim.id)
            elif claim.on_appeal and dice.random() < 0.05:
                verdict = {"overturn": True, "bust": claim.stage == "denied"} if dice.random() < 0.7 else {}
                yield command("TO1", "error_review", id=claim.id, reviewer="Panel", reason="Heard", **verdict)
            elif claim.closed and not claim.appeal and dice.random() < 0.01:
                yield command(claim.filed.who, "error_appeal", id=claim.id, reason="Stale quote")
        for dispute in state[Disputes].by_id.values():
            if dispute.open:
                event, officer = dispute.trade.event, "Officer" if dispute.appeal else ""
                cut = {"action": "adjust", "qty": (event.qty + 1) // 2}
                moved = {"action": "adjust", "to": dispute.raised.who, "side": "sell", "share": cut["qty"]}
                ruling = dice.choice([{"action": "dismiss"}, {"action": "nullify"}, cut, moved])
                yield command("TO1", "dispute_rule", dispute=dispute.id, reason="Heard", officer=officer, **ruling)
            elif dispute.raised.ground == "sequence" and not dispute.appeal and dice.random() < 0.01:
                yield command(dispute.raised.who, "dispute_appeal", dispute=dispute.id, reason="Not so")
        for id, declaration in state[Declarations].by_id.items():
            if declaration.next and dice.random() < 0.1:
                yield command("TO1", "unreliable_step", id=id, step=declaration.next, note="Surveillance")
        for id, alert in state[Alerts].open.items():
            if alert.raised.who and dice.random() < 0.05:
                yield command("TO1", "cite", alert=id, violation="give_up")
            else:
                yield command("TO1", "acknowledge", alert=id)
        for id, citation in state[Citations].by_id.items():
            if not citation.closed and dice.random() < 0.005:
                yield command(
                    "TO1", "close_citation", id=id, note="Heard", outcome=dice.choice(["upheld", "dismissed"])
                )
        if dice.random() < 0.02:
            yield from self._mistake(state)
        if dice.random() < 0.02:
            series, kind = dice.choice(list(state.books)), dice.choice(["post", "quote"])
            yield command("TO1", "call_makers", series=series, kind=kind, reason="Thin")

    def _mistake(self, state):
        """A sale far below the away markets. Theirs are not firm, so nothing routes it."""
        book = self.dice.choice(list(state.books.values()))
        bid = book.ours().bid // DOLLAR + 3
        before = list(book.away.values())
        for exchange in book.away:
            quote = {"bid": f"{bid}.00", "bid_size": 10, "ask": f"{bid}.20", "ask_size": 10, "firm": False}
            yield command("FEED", "away_quote", exchange=exchange, series=book.series, **quote)
        by, account = self.dice.choice([("OF1", "customer"), ("MM1", "market_maker")])
        yield command(by, "order", id=f"V{state.now}", series=book.series, side="sell", qty=5, account=account)
        for away in before:
            yield AwayQuote(by="FEED", exchange=away.exchange, series=book.series, **asdict(away.quote))
