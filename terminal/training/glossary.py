"""The floor's words, from resources/glossary.toml. Run as a module, it prints docs/glossary.md."""

import re
import sys
import tomllib
from functools import cache

import msgspec
from msgspec import Struct

import resources

_MOST_IN_A_TIP = 5


class _Entry(Struct, frozen=True, forbid_unknown_fields=True):
    says: str
    also: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()


class _File(Struct, frozen=True):
    primer: dict[str, str]
    terms: dict[str, _Entry]


class Term(Struct, frozen=True):
    name: str
    says: str


@cache
def _file() -> _File:
    return msgspec.convert(tomllib.loads((resources.FOLDER / "glossary.toml").read_text("utf-8")), _File)


def primer() -> dict[str, str]:
    return _file().primer


def glossary() -> list[Term]:
    return [Term(name, entry.says) for name, entry in _file().terms.items()]


@cache
def _by_spelling() -> dict[str, Term]:
    return {
        spelling.casefold(): Term(name, entry.says)
        for name, entry in _file().terms.items()
        for spelling in (name, *entry.also, *entry.columns)
    }


@cache
def _in_a_sentence() -> re.Pattern[str]:
    """A term that is also an everyday word, such as Last, is listed under its own `columns` and is left out."""
    spellings = [
        spelling
        for name, entry in _file().terms.items()
        for spelling in (name, *entry.also)
        if spelling not in entry.columns
    ]
    longest_first = sorted(spellings, key=len, reverse=True)
    return re.compile(rf"(?<![\w/-])(?:{'|'.join(map(re.escape, longest_first))})(?![\w/-])", re.I | re.A)


def is_term(name: str) -> bool:
    return name in _file().terms


def terms_in(text: str) -> list[Term]:
    """The term that a heading is, or else those that a sentence uses."""
    known = _by_spelling()
    if whole := known.get(text.strip().casefold()):
        return [whole]
    words = text.split()
    found = _in_a_sentence().findall(text) or [word for word in words if len(words) <= 2 and word.casefold() in known]
    return list(dict.fromkeys(known[each.casefold()] for each in found))[:_MOST_IN_A_TIP]


def search_terms(query: str) -> list[Term]:
    """Names separated by commas, or words that an entry must all hold. A term that the query names comes first."""
    known = _by_spelling()
    named = [known[part] for part in map(str.strip, query.casefold().split(",")) if part in known]
    words = query.casefold().split()
    holding = [term for term in glossary() if all(word in f"{term.name} {term.says}".casefold() for word in words)]
    return list(dict.fromkeys(named + holding))


def manual_page() -> str:
    lines = [
        "# Glossary",
        "",
        "In the window, hover over or tap a term or a column heading to read its meaning, or open **Help › Glossary**.",
        "`python -m terminal.training.glossary > docs/glossary.md` makes this page from `resources/glossary.toml`.",
    ]
    for title, text in primer().items():
        lines += ["", f"## {title}", "", text]
    lines += ["", "## Terms", "", "| Term | Meaning |", "|---|---|"]
    lines += [f"| {term.name} | {term.says} |" for term in glossary()]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(manual_page().encode())
