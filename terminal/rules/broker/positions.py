"""Position limits, Rule 6.8."""

from terminal.model.broker.positions import Nearness
from terminal.model.day.business_day import Listing
from terminal.model.series import Right
from terminal.rules.rulebook import Rulebook


def sides_of_market(right: Right, net: int) -> tuple[int, int]:
    """What one series adds to long calls with short puts, and to short calls with long puts."""
    rising = net if right == "C" else -net
    return (rising, 0) if rising > 0 else (0, -rising)


def near_code(listing: Listing) -> str:
    return "positions.near_broad_index" if listing.index == "broad" else "positions.near"


def nearness(rules: Rulebook, listing: Listing, held: int, limit: int) -> Nearness:
    """Exactly at the limit is legal, and near."""
    if held > limit:
        return "over"
    return "near" if held and (limit - held) * 100 <= limit * rules.number(near_code(listing)) else "clear"
