"""Who trades in the crowd, and in what order: Rules 6.75, 6.76(d) and 6.82(d)(2)."""

from collections.abc import Mapping, Sequence

from terminal.model import mention
from terminal.model.base import Why
from terminal.model.crowd.outcry import Voice
from terminal.rules.book.allocation import Share, percent_of
from terminal.rules.rulebook import Rulebook


def equal_sizes(qty: int, sizes: Sequence[int]) -> list[int]:
    """Equal shares, each up to its size. Odd contracts go one each to the earlier."""
    shares = [0] * len(sizes)
    while qty and (wanting := [index for index, size in enumerate(sizes) if shares[index] < size]):
        each = max(qty // len(wanting), 1)
        for index in wanting:
            taken = min(each, sizes[index] - shares[index], qty)
            shares[index] += taken
            qty -= taken
    return shares


def lmm_share(rules: Rulebook, after_customers: int, percent: int, size: int) -> tuple[int, Why]:
    """6.75(f)(4)(B): the guarantee is a share only of what the booked customers left."""
    taken = min(percent_of(after_customers, percent), size)
    text = f"The LMM's share: {percent}% of the {after_customers} that customers left, up to its {size}, is {taken}"
    return taken, rules.why("outcry.lmm", text)


def directed_shares(rules: Rulebook, lmm: str, guaranteed: int, voices: Sequence[Voice]) -> list[Share[Voice]]:
    """6.82(d)(2): what the LMM passes to public orders in the crowd, which is no more than it is guaranteed."""
    if (given := sum(voice.directed for voice in voices)) > guaranteed:
        text = f"The LMM's share is {guaranteed} here, so it cannot direct {given}"
        raise rules.refusal("outcry.directed", text, "directed")
    return [
        Share(
            voice,
            qty,
            rules.why("outcry.directed", f"{mention.member(lmm)} directed {qty} of its {guaranteed} to this customer"),
        )
        for voice in voices
        if (qty := voice.directed)
    ]


def and_then(first: Why, more: int, second: Why) -> Why:
    """Both reasons, for a member who gains contracts twice at one price."""
    return first.saying(f"{first.marked}. Then {more} more. {second.marked_with_citation}")


def among_crowd(
    rules: Rulebook, qty: int, voices: Sequence[Voice], guaranteed: Sequence[Share[Voice]], split: Mapping[str, int]
) -> list[Share[Voice]]:
    """The LMM's guarantee, split-price priority, then the order spoken. A member gets one share, with each reason."""
    shares: dict[str, Share[Voice]] = {}

    def wants(voice: Voice) -> int:
        return voice.qty - (shares[voice.who].qty if voice.who in shares else 0)

    def give(voice: Voice, taken: int, why: Why) -> None:
        nonlocal qty
        qty -= taken
        if taken and (had := shares.get(voice.who)):
            shares[voice.who] = Share(voice, had.qty + taken, and_then(had.why, taken, why))
        elif taken:
            shares[voice.who] = Share(voice, taken, why)

    for share in guaranteed:
        give(share.to, min(share.qty, qty), share.why)
    turns = [[each for each in voices if each.turn == turn] for turn in sorted({each.turn for each in voices})]
    for together in turns:
        earned = [min(split.get(voice.who, 0), wants(voice)) for voice in together]
        for voice, taken in zip(together, equal_sizes(qty, earned), strict=True):
            text = f"Split price: it traded {split.get(voice.who)} at the last price, so goes first for {taken} here"
            give(voice, taken, rules.why("outcry.split", text))
    for place, together in enumerate(turns, 1):
        left, sizes = qty, [wants(voice) for voice in together]
        for voice, size, taken in zip(together, sizes, equal_sizes(left, sizes), strict=True):
            if len(together) == 1:
                why = rules.why("outcry.spoken", f"Turn {place}: {taken} of its {size}, with {left} to fill")
            else:
                text = f"Turn {place}: {len(together)} spoke together and share {left} equally; {taken} of its {size}"
                why = rules.why("outcry.parity", text)
            give(voice, taken, why)
    return list(shares.values())
