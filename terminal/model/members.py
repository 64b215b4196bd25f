"""Who is on the floor, and in what capacity."""

from typing import Literal

from msgspec import Struct

from terminal.model.references import MemberName, Public, Root

Role = Literal["broker", "maker", "official", "firm", "feed"]
Account = Literal["customer", "firm", "market_maker", "away_market_maker"]

FIRM = "FIRM"  # the name under which a broker's firm facilitates
FEED = "FEED"

ROLE_TITLES: dict[Role, str] = {
    "broker": "Floor Broker",
    "maker": "Market Maker",
    "official": "Trading Official",
    "firm": "order-flow firm",
    "feed": "data feed",
}
ACCOUNT_TITLES: dict[Account, str] = {
    "customer": "Customer",
    "firm": "Firm",
    "market_maker": "Maker",
    "away_market_maker": "Away maker",
}


class Member(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    name: MemberName
    role: Public[Role]
    lead: Public[bool] = False  # the Lead Market Maker of the classes it is appointed in
    present: Public[bool] = True
    remote: Public[bool] = False
    automated: Public[bool] = True  # has automated double width, 6.37(b)(1)(F)
    classes: tuple[Root, ...] = ()  # appointments; none means every class
    traded_yesterday: tuple[Root, ...] = ()

    @property
    def own_account(self) -> Account:
        return "market_maker" if self.role == "maker" else "firm"

    def appointed(self, root: str) -> bool:
        return not self.classes or root in self.classes

    def at_post(self, root: str) -> bool:
        return self.present and not self.remote and self.appointed(root)


STANDARD_ROSTER = (
    Member("LMM", "maker", lead=True),
    *(Member(f"MM{number}", "maker", automated=number != 5) for number in range(1, 6)),
    Member("FB1", "broker"),
    Member("FB2", "broker"),
    Member("TO1", "official"),
    Member("TO2", "official"),
    Member("OF1", "firm"),
    Member(FEED, "feed"),
)
