"""How FIX 4.2 and 4.4 differ in what we send. Reading needs no version: the two never use a tag differently."""

from collections.abc import Mapping
from typing import NamedTuple

from terminal.model.members import Account


class Version(NamedTuple):
    types: Mapping[str, str]  # what stands for a 4.4 message; "" where the standard has nothing
    absent: frozenset[int]  # tags that the version lacks, left out of every message
    absent_in: Mapping[str, tuple[int, ...]]  # and those that one message lacks
    capacity: Mapping[Account, tuple[tuple[int, str], ...]]
    parties: Mapping[str, int]  # flat tags by role; any other role goes in the Parties group, where there is one
    logon: tuple[int, ...]  # the tags of the user name and the password

    def credentials(self, username: str, password: str) -> list[tuple[int, str]]:
        if self.logon == (95, 96):  # raw data, after its length; there is no place for a user name
            return [(95, str(len(password))), (96, password)] if password else []
        return list(zip(self.logon, (username, password), strict=True))


VERSIONS = {
    "4.4": Version(
        types={},
        absent=frozenset({200, 205}),
        absent_in={},
        capacity={
            "customer": ((528, "A"),),
            "firm": ((528, "P"),),
            "market_maker": ((528, "P"), (529, "5")),
            "away_market_maker": ((528, "W"), (529, "4")),
        },
        parties={"client": 1},
        logon=(553, 554),
    ),
    "4.2": Version(
        types={"x": "c", "s": "", "AB": "", "AE": "", "AF": ""},
        absent=frozenset({447, 448, 452, 453, 461, 526, 537, 541, 559, 790}),
        absent_in={"S": (76,), "Z": (76,)},
        capacity={
            "customer": ((204, "0"),),
            "firm": ((204, "1"),),
            "market_maker": ((204, "1"),),
            "away_market_maker": ((204, "1"),),
        },
        parties={"client": 1, "member": 76, "give_up": 439},
        logon=(95, 96),
    ),
}
