"""Why a live floor refuses a command."""

from terminal.floor.engine import NotLive

VENUE_HALTS = NotLive("the venue halts and resumes its own classes")
VENUE_LINKAGE = NotLive("the venue runs its own Linkage, and no Linkage order is sent from here")
VENUE_ROTATIONS = NotLive("the venue runs its own rotations")
VENUE_SYSTEMS = NotLive("the venue runs its own systems")
VENUE_PAPER = NotLive("the venue takes no paper trades from here")
VENUE_TRANSFERS = NotLive("the venue takes no transfers from here")
VENUE_STEP_UP = NotLive("the venue runs its own Step-Up")
VENUE_CALENDAR = NotLive("the venue keeps its own calendar")
VENUE_LISTINGS = NotLive("the venue lists its own series")
VENUE_MATCHES = NotLive("the venue does its own matching: book the whole order instead")
TRAINING = NotLive("a live floor is not for training")
