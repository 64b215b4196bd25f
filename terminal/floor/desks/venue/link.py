"""What follows when a session comes or goes, skips messages, or stays silent."""

from terminal.floor.desks.venue import quotes
from terminal.floor.desks.venue.common import IN_HAND, answer, differ, start_waiting
from terminal.floor.engine import Floor
from terminal.floor.ledgers.venue import VenueLedger
from terminal.floor.registry import fires, handles
from terminal.model.market import Away, AwayQuoted, TwoSided
from terminal.model.venue import (
    FeedChanged,
    LinkChanged,
    StatusAsked,
    VenueFeed,
    VenueLink,
    VenueSent,
    VenueSkipped,
)


@handles(VenueLink, "feed", live="only")
def link(floor: Floor, command: VenueLink) -> None:
    venue = floor.state[VenueLedger]
    was_up = venue.up
    floor.emit(
        LinkChanged(up=command.up, text=command.text, limits=command.limits, lacks=command.lacks, feeds=command.feeds)
    )
    if was_up and not command.up:
        for each in [*venue.open.values(), *(working.sent for working in venue.working.values())]:
            answer(floor, each, "unknown", "The link dropped: the venue will be asked when it is back")
        if "market_data" not in command.feeds:
            _forget_away_markets(floor)
    elif command.up and not was_up and (quoted := quotes.quoting(floor.state)):
        # FIX has no dependable way to ask after quotes, and their prices are old by now.
        doubted = [each for each in venue.open.values() if each.event.kind == "quote"]
        quotes.pull_all(floor)
        for each in doubted:
            answer(floor, each, "rejected", "The link dropped, so this terminal pulled it")
        differ(
            floor, f"The link was down, so this terminal is pulling its quotes in {len(quoted)} series. Quote again."
        )


@handles(VenueFeed, "feed", live="only")
def feed(floor: Floor, command: VenueFeed) -> None:
    floor.emit(FeedChanged(feed=command.feed, up=command.up, text=command.text))
    if command.feed == "market_data" and not command.up:
        _forget_away_markets(floor)


def _forget_away_markets(floor: Floor) -> None:
    for book in floor.state.books.values():
        for away in [each for each in book.away.values() if each.quote != TwoSided()]:
            floor.emit(AwayQuoted(series=book.series, away=Away(away.exchange, TwoSided())))


@handles(VenueSkipped, "feed", live="only")
def skipped(floor: Floor, command: VenueSkipped) -> None:
    """Most are heartbeats. Where a status request cannot show that, a person is told."""
    venue = floor.state[VenueLedger]
    quoted = any(each.event.kind == "quote" for each in venue.today)
    if command.text and venue.today and ("status" in venue.lacks or (quoted and venue.up)):
        differ(floor, f"{command.text}, which may have told of a trade. Check the day's fills with the venue.")
    if "status" not in venue.lacks and (venue.up or venue.comparable()):
        floor.emit(StatusAsked(refs=venue.comparable(), by=command.by))


@handles(VenueSent, "feed", live="only")
def sent(floor: Floor, command: VenueSent) -> None:
    for ref in command.refs:
        if (about := floor.state[VenueLedger].open.get(ref)) and about.standing == "pending":
            start_waiting(floor, ref)


@fires("venue_answer")
def unanswered(floor: Floor, ref: str) -> None:
    about, wait = floor.state[VenueLedger].instructions[ref], floor.rules.value_text("live.answer")
    in_hand = about.text == IN_HAND
    answer(floor, about, "unknown", f"No answer from the venue in {wait}")
    if in_hand and "status" not in floor.state[VenueLedger].lacks:  # it is asked after, and is unknown till then
        return
    why = floor.rules.why("live.answer", f"The venue has not answered the {about.event.marked_what} in {wait}")
    floor.alert(why, who=about.event.by, series=about.event.series, urgency="urgent")
