"""Every field of an event says who may see it, and a sentence says whom it mentions."""

import re
from pathlib import Path

import msgspec
import pytest
from msgspec import NODEFAULT, Struct

import terminal
from terminal.model import mention
from terminal.model.base import Event, Explained, Why, event_kinds
from terminal.model.book.orders import OrderCancelled
from terminal.model.fields import fields_of, fields_within, references
from terminal.model.references import Mark, Public


def unclassified(kind):
    return sorted({f"{struct.__name__}.{field.name}" for struct, field in fields_within(kind) if not field.classified})


def test_every_field_of_every_event_is_classified():
    found = sorted({name for kind in event_kinds().values() for name in unclassified(kind)})
    assert found == [], "give each a type from terminal/model/references.py, such as Public[int] or MemberName"


def test_an_unclassified_field_is_found_at_any_depth():
    class Inner(Struct):
        size: Public[int]
        limit: int

    class Outer(Event, frozen=True, kw_only=True):
        inners: tuple[Inner, ...] | None
        client: str = ""

    assert unclassified(Outer) == ["Inner.limit", "Outer.client"]


def test_every_private_field_has_a_blank_to_show():
    fields = {each for kind in event_kinds().values() for each in map(_private_without_blank, fields_within(kind))}
    assert fields == {""}, "give it a default"


def _private_without_blank(found):
    struct, field = found
    return f"{struct.__name__}.{field.name}" if field.private and field.blank is NODEFAULT else ""


def test_a_sentence_and_its_mentions_go_together():
    for struct in {struct for kind in event_kinds().values() for struct, _ in fields_within(kind)}:
        sentences = [field.name for field in fields_of(struct) if Mark.SENTENCE in field.marks]
        assert len(sentences) == (struct is Why or issubclass(struct, Explained)), (
            f"{struct.__name__}: an event with a Sentence derives from Explained, and has only the one"
        )


def test_marks_become_mentions_and_survive_quoting():
    first = Why.of("c", "6.1", "notice", f"{mention.order('A')} is A's, says {mention.member('the')}")
    second = first.saying(f"In {mention.trade('T1')}: {first.marked}.")
    assert (first.text, second.text) == ("A is A's, says the", "In T1: A is A's, says the.")
    assert list(references(second)) == [("trade", "T1"), ("order", "A"), ("member", "the")]


def test_no_text_that_can_be_stored_or_sent_holds_a_mark():
    marked = mention.order("A")
    with pytest.raises(UnicodeEncodeError):
        msgspec.json.encode(marked)
    for written in (b'"\\ud802A\\ud800"', b'"%b"' % marked.encode(errors="surrogatepass")):
        with pytest.raises((msgspec.DecodeError, UnicodeDecodeError)):
            msgspec.json.decode(written)


def test_a_sentence_stored_without_mentions_stays_untyped_inside_a_new_one():
    stored = msgspec.json.decode(b'{"event":"cancelled","id":"A","qty":1,"reason":"B hit it"}', type=OrderCancelled)
    assert (stored.mentions, list(references(stored))) == (None, [("order", "A")])
    assert stored.saying(f"Again: {stored.marked}").mentions == (mention.Mention("untyped", 7, 15),)


def test_no_desk_or_rule_writes_an_order_into_a_sentence_unmarked():
    """A command's own words may be repeated to its sender. An explanation is made or changed only with its mentions."""
    mistake = re.compile(r"\{(\w*order\.id|(?!command\.)[\w.]+\.(contra_)?order)\}|\bWhy\(|replace\(.*\btext=")
    root = Path(terminal.__file__).parent
    paths = {*root.glob("floor/**/*.py"), *root.glob("rules/**/*.py")} - {root / "rules" / "rulebook.py"}
    lines = ((path.name, line.strip()) for path in sorted(paths) for line in path.read_text().splitlines())
    assert [found for found in lines if mistake.search(found[1])] == [], "see terminal/model/mention.py"
