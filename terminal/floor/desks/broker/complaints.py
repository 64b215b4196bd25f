"""A complaint reaches the broker who holds the order, and stays on the record. It decides nothing."""

from terminal.floor import checks
from terminal.floor.engine import Floor
from terminal.floor.registry import handles
from terminal.model import mention
from terminal.model.broker.complaints import Complain


@handles(Complain, "firm", "maker", live=True)
def complain(floor: Floor, command: Complain) -> None:
    order = checks.live_order(floor.state, command.id, command.by)
    if order.place != "handheld" or not order.broker:
        raise floor.rules.refusal("deck.complaint", f"No broker holds {mention.order(order.id)}", "id")
    text = f"{mention.member(command.by)} complains about {mention.order(order.id)}"
    why = floor.rules.why("deck.complaint", f"{text}: {checks.text(floor.state, command.reason)}")
    floor.alert(why, who=order.broker, series=order.series, urgency="notice")
