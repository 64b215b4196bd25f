"""The glossary, and the rule browser's examples."""

from types import SimpleNamespace

import pytest

import resources
from terminal.formats.rulebooks import editions, load_rulebook
from terminal.training.glossary import glossary, manual_page, search_terms, terms_in
from terminal.training.rule_examples import example


def names(terms):
    return [term.name for term in terms]


def test_the_manual_has_the_same_glossary():
    assert (resources.FOLDER.parent / "docs" / "glossary.md").read_text("utf-8") == manual_page()


def test_each_term_is_found_by_its_own_name():
    for term in glossary():
        assert terms_in(term.name) == [term]
        assert search_terms(term.name)[0] == term


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Ask", ["Offer"]),
        ("My bid", ["Bid"]),
        ("Ask the LMM for a P/A Order at the NBBO", ["LMM", "P/A Order", "NBBO"]),
        ("That was the last of it", []),
        ("Dotted İV is none", []),
    ],
)
def test_a_heading_or_a_sentence_names_its_terms(text, found):
    assert names(terms_in(text)) == found


@pytest.mark.parametrize("edition", editions())
def test_every_rule_has_an_example_with_the_values_in_force(edition):
    state = SimpleNamespace(rules=load_rulebook(edition))
    assert [code for code in state.rules.clauses if not example(state, code)] == []
    assert f"more than {state.rules.number('calls.leaps_days')} days" in example(state, "calls.leaps_days")
