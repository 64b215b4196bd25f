"""Rule 6.47(f)(ii)(B): matching one increment better is each member's own choice."""

from collections.abc import Sequence
from typing import Literal

from terminal.floor.ledgers.crowd.consent import Consents
from terminal.floor.ledgers.crowd.sizequote import SizeQuote
from terminal.floor.state import FloorState
from terminal.model.crowd.sizequote import SizeQuoteResponded
from terminal.model.price import Price, price_text

# The broker records a voice's answer. Anyone else is asked, and says yes or no or is silent.
Stance = Literal["voice", "unasked", "asked", "yes", "no", "silent"]
_NOT_YES: dict[Stance, str] = {
    "unasked": "has not been asked",
    "asked": "has not answered yet",
    "no": "said no",
    "silent": "did not answer in time",
}


def scripted(state: FloorState) -> bool:
    """In a scenario or a drill a file speaks for the crowd, so there is nobody to ask."""
    opened = state.opened
    return opened.mode == "scenario" or (opened.mode == "sim" and not opened.pricing)


def stance(state: FloorState, sizequote: SizeQuote, response: SizeQuoteResponded, price: Price) -> Stance:
    match = sizequote.matches.get(response.who)
    if match and match.price == price:
        return match.answer
    sent_itself = not response.keyed_by and not scripted(state)
    return "unasked" if sent_itself or response.who in state[Consents].at_terminals else "voice"


def stances(state: FloorState, sizequote: SizeQuote, price: Price) -> dict[str, Stance]:
    """Of those who gave the best price, towards this better one."""
    return {response.who: stance(state, sizequote, response, price) for response in sizequote.at_best}


def matchers(state: FloorState, taken: dict[str, Stance], recorded: Sequence[str] | None, price: Price) -> list[str]:
    """Those who said yes, and the voices that the broker recorded. With no record, only a scripted crowd matches."""
    for who in recorded or ():
        if taken[who] in _NOT_YES:
            text = f"{who} answers for itself at {price_text(price)}, and {_NOT_YES[taken[who]]}"
            raise state.rules.refusal("sizequote.match", text, "matching")
    voices = recorded if recorded is not None else list(taken) if scripted(state) else ()
    return [who for who, answer in taken.items() if answer == "yes" or (answer == "voice" and who in voices)]


def check_answered(state: FloorState, taken: dict[str, Stance], price: Price) -> None:
    """They have priority at this price, so the firm cannot take their share before they have had their chance."""
    if unasked := [who for who, answer in taken.items() if answer == "unasked"]:
        text = f"Ask {', '.join(unasked)} to match {price_text(price)} first"
        raise state.rules.refusal("sizequote.match", text)
    if awaited := [who for who, answer in taken.items() if answer == "asked"]:
        text = f"Wait for {', '.join(awaited)} to answer, or for the clock to run out"
        raise state.rules.refusal("sizequote.match_within", text)
