"""How long each end of a shared floor waits for the other, in seconds. Read them where they are used."""

BEAT = 0.4  # a host that has nothing to say writes and sends a frame this often
STALE_AFTER = 1.5  # without a frame, a terminal takes no commands
SILENCE = 3.0  # without a write, a standby takes over
VENUE_LEASE = 15.0  # without a write, a live host lets go of its FIX session; an election takes less
HOST_GONE_AFTER = 4.0  # without a bulletin
SIGNED_IN_FOR = 4.0  # after a terminal was last heard
LEFT_AFTER = 30.0  # without word from a trainee in a drill
SIGN_IN = 15.0  # without progress, a sign-in gives up
HANDSHAKE = 10.0  # for a first connection, and a server's patience with any
REDIAL = 3.0  # for a later one, before the next server is tried
PING = 1.0  # three unanswered end a connection
LAST_WORDS = 3.0  # a stopping host waits for the stream
