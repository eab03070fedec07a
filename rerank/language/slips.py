"""Some pairs of English words are nearly always wrong, such as "he go" and "a dogs"."""

from collections.abc import Sequence
from functools import lru_cache

from rerank.language.english_words import indefinite_article
from rerank.language.word_classes import (
    ADJ,
    BASE,
    MODALS,
    NOUN,
    PRESENT,
    VERB,
    closed_class,
    forms_of,
    is_only_verb,
)

_ARTICLES = frozenset({"a", "an", "the"})
_OF_ONE = frozenset({"a", "an", "each", "every", "another"})
_OF_MANY = frozenset({"these", "those", "many", "several", "few", "two", "three"})
_BE_OR_HAVE = frozenset({"is", "are", "was", "were", "been", "has", "have", "had"})
_SINGULAR_VERBS, _PLURAL_VERBS = frozenset({"is", "was", "has"}), frozenset({"are", "were"})


def count_slips(words: Sequence[str]) -> int:
    """Count such pairs among these tokens in lower case."""
    return sum(map(_is_slip, words, words[1:]))


@lru_cache(2**14)
def _is_slip(first: str, second: str) -> bool:
    if first == second:
        return first.isalpha()
    kind = closed_class(first)
    if first in _ARTICLES or first in _OF_ONE or first in _OF_MANY:
        return _misfits_determiner(first, second)
    if kind or first == "n't":
        return _misfits_as_verb(first, second)
    if second in _SINGULAR_VERBS or second in _PLURAL_VERBS:
        return forms_of(first, NOUN) == {PRESENT if second in _SINGULAR_VERBS else BASE}
    return False


def _misfits_determiner(determiner: str, word: str) -> bool:
    if determiner in ("a", "an") and word.isalpha() and indefinite_article(word) != determiner:
        return True
    if kind := closed_class(word):
        is_plural = word == "people" and determiner in _OF_ONE
        return is_plural or (determiner in _ARTICLES and kind in ("DET", "PREP", "PRON"))
    if determiner in _OF_MANY:
        return forms_of(word, NOUN) == {BASE} and not forms_of(word, ADJ)
    return word in (",", ".") or (determiner in _OF_ONE and forms_of(word, NOUN) == {PRESENT})


def _misfits_as_verb(before: str, word: str) -> bool:
    if before in ("he", "she", "it"):
        is_verb = word not in MODALS and closed_class(word) in (None, VERB)
        return is_verb and forms_of(word, VERB) == {BASE}
    if before in ("i", "we", "they", "people"):
        return forms_of(word, VERB) == {PRESENT}
    if before in MODALS or before == "n't":
        forms = forms_of(word, VERB)
        return bool(forms) and BASE not in forms and not closed_class(word)
    is_preposition = closed_class(before) == "PREP" and before not in ("to", "that", "like")
    if is_preposition or before in _BE_OR_HAVE:
        is_content = closed_class(word) in (None, VERB)
        return is_content and forms_of(word, VERB) == {BASE} and is_only_verb(word)
    return False
