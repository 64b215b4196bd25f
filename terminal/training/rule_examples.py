"""An example for each rule, from resources/rule_examples.toml, with the values in force filled in."""

import re
import tomllib
from functools import cache

import resources
from terminal.floor.state import FloorState

_VALUE = re.compile(r"\{([\w.]+)\}")


@cache
def _examples() -> dict[str, str]:
    return tomllib.loads((resources.FOLDER / "rule_examples.toml").read_text("utf-8"))


def example(state: FloorState, code: str) -> str:
    """The clause's own, or else its subject's."""
    text = _examples().get(code) or _examples().get(code.partition(".")[0], "")
    return _VALUE.sub(lambda found: state.rules.value_text(found[1]), text)
