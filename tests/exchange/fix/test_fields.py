import pytest

from terminal.exchange.fix.fields import is_plain, split


@pytest.mark.parametrize(
    ("raw", "plain", "fields"),
    [
        (b"35=X|58=a=b|9999=|", True, [(35, "X"), (58, "a=b"), (9999, "")]),
        (b"354=6|355=a|38=9|38=1|", False, [(354, "6"), (355, "a 38=9"), (38, "1")]),
        (b"0354=6|355=a|38=9|", False, [(354, "6"), (355, "a 38=9")]),
        (b"58=a\nb|", False, [(58, "a b")]),
        (b"58=caf\xc3\xa9|38=1", False, [(58, "café"), (38, "1")]),
    ],
)
def test_only_a_plain_message_takes_the_short_way(raw, plain, fields):
    raw = raw.replace(b"|", b"\x01")
    assert (is_plain(raw), split(raw)) == (plain, fields)
