"""A parse holds a sentence's analysis, and the phrase heads that its dependencies imply."""

from collections.abc import Sequence
from sys import intern
from typing import NamedTuple

_NOUNS = frozenset({"NOUN", "PROPN", "PRON"})
_VERBS = frozenset({"VERB", "AUX"})
# These relations put a word inside another's phrase, in Universal Dependencies or in the labels of
# spaCy's English models. A subtype counts too: `aux:pass`, `nmod:poss`.
_INSIDE = frozenset({"amod", "aux", "auxpass", "case", "compound", "fixed", "flat", "goeswith"})
_INSIDE_NOUN_PHRASE = _INSIDE | {"det", "poss", "predet"}


class Parse(NamedTuple):
    """The first three fields have an item for each token. Positions count from 0."""

    tags: Sequence[str]
    """These are the language's fine tags if the model has them, or else universal ones."""
    heads: Sequence[int]
    """These are the positions of the tokens' heads. A root is its own head."""
    relations: Sequence[str]
    noun_heads: Sequence[int]
    """These positions, in order, head a noun phrase."""
    verb_heads: Sequence[int]
    """These positions, in order, head a verb phrase."""


class Word(NamedTuple):
    """This is what a library says of one token."""

    tag: str
    universal_tag: str
    head: int
    relation: str


def make_parse(words: Sequence[Word]) -> Parse:
    """Build a parse, whose phrase heads stand in for a constituency parse.

    Hoang, Chollampatt and Ng (2016) use the latter.

    A noun or pronoun heads a phrase unless it is part of a compound or name, or is possessive. A
    verb or copula does unless it is an auxiliary, or serves as an adjective or a preposition.
    """
    return Parse(
        tags=tuple(intern(word.tag) for word in words),
        heads=tuple(word.head for word in words),
        relations=tuple(intern(word.relation) for word in words),
        noun_heads=_phrase_heads(words, _NOUNS, _INSIDE_NOUN_PHRASE),
        verb_heads=_phrase_heads(words, _VERBS, _INSIDE),
    )


def _phrase_heads(
    words: Sequence[Word], tags: frozenset[str], inside: frozenset[str]
) -> tuple[int, ...]:
    return tuple(
        index
        for index, word in enumerate(words)
        if word.universal_tag in tags and inside.isdisjoint(word.relation.split(":"))
    )
