"""Rules of English, each giving pairs of a wrong phrase and the right one, in lower case."""

import re
from collections.abc import Callable, Iterator
from itertools import product
from typing import TypeAlias

from rerank.language.english_words import indefinite_article
from rerank.starter.english import English, Verb
from rerank.starter.usage import usage

Pairs: TypeAlias = Iterator[tuple[str, str]]

_MIN_COUNT = 200_000
_NOT_AFTER_ARTICLE = re.compile("and|are|into|only|also|each|either|after|against")
"""Before these, "a" is a letter."""
_MAY_BE_DOUBLED = [
    "had",
    "that",
    "is",
    "do",
    "her",
    "very",
    "so",
    "really",
    "many",
    "long",
    "far",
    "no",
    "yes",
    "bye",
    "ha",
]
_MODALS = ["can", "could", "will", "would", "should", "must", "might", "shall", "'ll"]
_HAVE = ["have", "has", "had"]
_DO = ["do", "does", "did"]
_NEGATED = [
    "do",
    "does",
    "did",
    "is",
    "are",
    "was",
    "were",
    "has",
    "have",
    "had",
    "could",
    "would",
    "should",
]
_SINGULAR, _PLURAL = ["he", "she"], ["we", "they", "you"]
_BE = {
    "i": {"is": "am", "are": "am"},
    **{word: {"are": "is", "am": "is"} for word in _SINGULAR},
    **{word: {"is": "are", "am": "are", "was": "were"} for word in ("we", "they", "people")},
}


def _common_verbs(english: English) -> Iterator[Verb]:
    return (
        verb
        for verb in english.verbs
        if english.is_common(verb.base) and verb.base not in (*_MODALS, "be")
    )


def _regular_past(verb: Verb) -> str:
    return verb.base.removesuffix("e") + "ed"


def articles(english: English) -> Pairs:
    """Choose "a" or "an" by the next sound. Short words may be letters, said by their names."""
    for word in (word for word, count in english.words.items() if count >= _MIN_COUNT):
        if (
            len(word) > 2
            and not _NOT_AFTER_ARTICLE.fullmatch(word)
            and re.search("[aeiouy]", word[:4])
        ):
            wrong, right = ("a", "an") if indefinite_article(word) == "an" else ("an", "a")
            if english.pairs.get((wrong, word), 0) <= english.pairs.get((right, word), 0):
                yield f"{wrong} {word}", f"{right} {word}"


def repeats(english: English) -> Pairs:
    for word in filter(english.is_common, english.words):
        if word == "a" or (len(word) > 1 and word not in _MAY_BE_DOUBLED):
            yield f"{word} {word}", word


def agreement(english: English) -> Pairs:
    for subject, forms in _BE.items():
        yield from ((f"{subject} {wrong}", f"{subject} {right}") for wrong, right in forms.items())
    for base, past, _, _, [third, *_] in (verb for verb in _common_verbs(english) if verb.third):
        if base not in past:
            yield from ((f"{subject} {base}", f"{subject} {third}") for subject in _SINGULAR)
        yield from ((f"{subject} {third}", f"{subject} {base}") for subject in ("i", "we", "they"))


def exceptions(_: English) -> Pairs:
    """Yield joint subjects, which are to be kept whole."""
    phrases = product(["and i", "and he", "and she"], ["are", "have", "were"])
    return ((" ".join(words), " ".join(words)) for words in phrases)


def verb_forms(english: English) -> Pairs:
    """Put the base form after a modal, "do n't" or "to", and the participle after "have"."""
    bases = {verb.base for verb in english.verbs}
    for base, past, participle, _, third in _common_verbs(english):
        only_past = [form for form in past if form not in participle and form not in bases]
        inflected = [f for f in [*past[:1], *third[:1]] if f not in bases and english.is_common(f)]
        for before, form in product(
            [*_MODALS, *(f"{do} n't" for do in _DO), *(f"{do} not" for do in _DO)], inflected
        ):
            yield f"{before} {form}", f"{before} {base}"
        for form in only_past:
            yield f"to {form}", f"to {base}"
            yield from (
                (f"{have} {form}", f"{have} {participle[0]}")
                for have in _HAVE
                if not form.endswith("ed")
            )


def irregular_forms(english: English) -> Pairs:
    """Correct regular endings on irregular words, as in "goed" and "childs"."""
    regularised = [(_regular_past(verb), verb.past) for verb in _common_verbs(english)]
    for have, verb in product(_HAVE, _common_verbs(english)):
        if verb.participle != verb.past and (wrong := _regular_past(verb)) not in english.words:
            yield f"{have} {wrong}", f"{have} {verb.participle[0]}"
    regularised += [
        (noun + "s", forms) for noun, forms in english.plurals.items() if english.is_common(noun)
    ]
    for wrong, forms in regularised:
        if forms and wrong not in english.words and not wrong.endswith("ss"):
            yield wrong, forms[0]


def adverbs(english: English) -> Pairs:
    """Correct endings such as that of "finaly", which the speller avoids at a sentence's start."""
    for word in filter(english.is_common, english.words):
        wrong = re.sub(r"(?<=\w{3})(?:(a|fu)l|(at|it)e)ly$", r"\1\2ly", word)
        if wrong not in english.words:
            yield wrong, word


def comparatives(english: English) -> Pairs:
    for adjective, forms in english.degrees.items():
        for form in dict.fromkeys(filter(english.is_common, forms)):
            if form != adjective and form not in english.plurals:
                yield f"{'most' if form.endswith('st') else 'more'} {form}", form


def apostrophes(_: English) -> Pairs:
    yield from ((f"{verb}nt", f"{verb} n't") for verb in [*_NEGATED, "ca", "wo"])
    yield from (
        (f"{word}{end}", f"{word} '{end}")
        for word, end in [("i", "m"), ("i", "ve"), ("that", "s"), ("what", "s")]
    )


RULES: dict[str, Callable[[English], Pairs]] = {
    "article": articles,
    "repeat": repeats,
    "agreement": agreement,
    "exception": exceptions,
    "verb-form": verb_forms,
    "irregular": irregular_forms,
    "adverb": adverbs,
    "comparative": comparatives,
    "apostrophe": apostrophes,
    "usage": lambda _: usage(),
}
