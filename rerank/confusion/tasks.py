"""Confusion sets: which words a writer chooses among, and the edit that makes another choice."""

from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from rerank._native import TaskKind
from rerank.errors import InputError
from rerank.language.english_words import indefinite_article, read_inflections
from rerank.text import Edit

NO_ARTICLE, INDEFINITE, DEFINITE = range(3)
THIRD, BARE, WAS, WERE = range(4)
_MOST_WORDS = 64


class Task(NamedTuple):
    name: str
    kind: TaskKind
    labels: tuple[str, ...]
    group: int
    """Labels come in runs of so many, and are only confused within one."""

    @classmethod
    def of_words(cls, words: Sequence[str], name: str | None = None) -> "Task":
        labels = tuple(word.lower() for word in words)
        are_tokens = all(len(label.split()) == 1 for label in labels)
        if not (are_tokens and 2 <= len(set(labels)) == len(labels) <= _MOST_WORDS):
            raise InputError(f"a confusion set is from 2 to {_MOST_WORDS} different tokens")
        return cls(name or "/".join(labels), TaskKind.WORDS, labels, len(labels))

    @property
    def needs_tags(self) -> bool:
        return self.kind is not TaskKind.WORDS

    def width(self, choice: int) -> int:
        return int(self.kind is not TaskKind.ARTICLES or choice != NO_ARTICLE)

    def rivals(self, choice: int) -> list[int]:
        first = choice - choice % self.group
        return [other for other in range(first, first + self.group) if other != choice]

    def edit(self, tokens: Sequence[str], index: int, choice: int, label: int) -> Edit | None:
        """Return the edit from `choice` to `label`, if any, cut as `extract_edits` would."""
        if self.kind is TaskKind.ARTICLES:
            return _article_edit(tokens, index, choice, label)
        is_word = self.kind is TaskKind.WORDS
        new = self.labels[label] if is_word else _verb_form(tokens, index, label)
        return Edit(index, index + 1, _cased_like(tokens[index], new)) if new else None


ARTICLES = Task("articles", TaskKind.ARTICLES, ("none", "a", "the"), 3)
PREPOSITIONS = Task.of_words(
    ["in", "of", "on", "for", "to", "at", "about", "with", "from", "by", "into", "during"],
    "prepositions",
)
AGREEMENT = Task("agreement", TaskKind.AGREEMENT, ("S", "INF", "WAS", "WERE"), 2)
TASKS = {task.name: task for task in (ARTICLES, PREPOSITIONS, AGREEMENT)}


def _cased_like(old: str, new: str) -> str:
    if old.isupper() and len(old) > 1:
        return new.upper()
    return new[0].upper() + new[1:] if old[0].isupper() else new


def _article_edit(tokens: Sequence[str], index: int, choice: int, label: int) -> Edit | None:
    after = index if choice == NO_ARTICLE else index + 1
    if after == len(tokens):
        return None
    word = tokens[after]
    article = "the" if label == DEFINITE else indefinite_article(word)
    if label == NO_ARTICLE:
        moves_capital = tokens[index][0].isupper() and word[0].islower()
        if moves_capital:
            return Edit(index, after + 1, _cased_like("Aa", word))
        return Edit(index, after, "")
    if choice != NO_ARTICLE:
        return Edit(index, after, _cased_like(tokens[index], article))
    if index > 0 or not word[0].isupper():
        return Edit(index, index, article)
    if word.istitle() and word.lower() in _common_words():
        return Edit(0, 1, f"{article.capitalize()} {word.lower()}")
    return Edit(0, 0, article.capitalize())


def _verb_form(tokens: Sequence[str], index: int, label: int) -> str | None:
    word = tokens[index].lower()
    if label in (WAS, WERE):
        return "was" if label == WAS else "were"
    if word in ("am", "are", "is"):
        after_i = "i" in (token.lower() for token in tokens[max(0, index - 2) : index])
        return "is" if label == THIRD else "am" if after_i else "are"
    return present_forms()[label].get(word)


@cache
def present_forms() -> tuple[dict[str, str], dict[str, str]]:
    """Return each bare verb's third person singular, and the reverse mapping."""
    thirds = {
        lemma: forms[-1][0]
        for lemma, kind, forms in read_inflections()
        if kind == "verb" and forms[-1] and lemma not in ("be", "can", "will", "must")
    }
    # Where two verbs share a form, as "use" and "us" or "bathe" and "bath" do, the longer wins.
    return thirds, {thirds[base]: base for base in sorted(thirds, key=len)}


@cache
def _common_words() -> frozenset[str]:
    words = (word for lemma, _, forms in read_inflections() for word in chain([lemma], *forms))
    return frozenset(word for word in words if word.islower())
