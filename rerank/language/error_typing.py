"""Edits get the types of ERRANT (Bryant, Felice and Briscoe 2017), by rules that need no parser.

English has all the types. Other languages have those that spelling alone shows.
"""

import re
from collections.abc import Sequence
from functools import cached_property

from rapidfuzz.distance import Levenshtein, Prefix

from rerank import _native
from rerank.language.word_classes import (
    ADJ,
    ADV,
    AUXILIARIES,
    BASE,
    GERUND,
    MODALS,
    NOUN,
    PARTICIPLE,
    PAST,
    PRESENT,
    PUNCT,
    SUBJECTS,
    VERB,
    forms_of,
    is_known,
    readings,
    word_class,
)
from rerank.text.edits import Edit, edit_type

_CONTRACTIONS = frozenset({"'d", "'ll", "'m", "n't", "'re", "'s", "'ve"})
_SHORTENED = [{"ca", "can"}, {"sha", "shall"}, {"wo", "will"}]
_HOSTS = SUBJECTS | {"that", "there", "here", "what", "let", "where", "how"}
"""After these, "'s" is no possessive."""
_OTHER = "OTHER"
_ENGLISH_SHARE = 0.75
"""An English sentence, once corrected, has at least this share of known words."""
_CONTEXT, _CONTEXT_CHARACTERS = 20, 120
_LONGEST_ENDING = 3
_BEYOND_ENGLISH = re.compile(r"[^\W\d_a-z]")
_TO_PLAIN = str.maketrans("\u2019\u2018", "''")


def error_types(tokens: Sequence[str], edits: Sequence[Edit], code: str | None = None) -> list[str]:
    """Return the type of each edit of this sentence, such as R:VERB:SVA or M:DET."""
    return [
        _error_type(
            tokens[max(start - _CONTEXT, 0) : start],
            tokens[start:end],
            new.split(),
            tokens[end : end + _CONTEXT],
            code,
        )
        for start, end, new in edits
    ]


def type_in_text(text: str, start: int, end: int, replacement: str, code: str | None = None) -> str:
    """Return the type of a change of these characters of raw text."""
    if "".join(text[start:end].split()) == "".join(replacement.split()):
        return "R:ORTH"
    sides = text[max(start - _CONTEXT_CHARACTERS, 0) : start], text[end : end + _CONTEXT_CHARACTERS]
    before, old, new, after = (
        [*_native.tokenize(part.translate(_TO_PLAIN), False)]
        for part in (sides[0], text[start:end], replacement, sides[1])
    )
    while old and new and old != new and old[0] == new[0]:  # A written word may be two tokens.
        before.append(old.pop(0))
        del new[0]
    while old and new and old != new and old[-1] == new[-1]:
        after.insert(0, old.pop())
        del new[-1]
    return _error_type(before, old, new, after, code)


def _error_type(
    before: Sequence[str],
    old: Sequence[str],
    new: Sequence[str],
    after: Sequence[str],
    code: str | None,
) -> str:
    if old and new and max(len(old), len(new)) > 1 and old[-1].lower() == new[-1].lower():
        return _error_type(before, old[:-1], new[:-1], [new[-1], *after], code)
    removed, added = " ".join(old), " ".join(new)
    operation, _, coarse = edit_type(removed, added).partition(":")
    if coarse in ("ORTH", PUNCT, "WO"):
        return f"{operation}:{coarse}"
    if code in (None, "en") and is_english([*before, *new, *after], old):
        sides = _Side(before, old, after), _Side(before, new, after)
        kind = _replaced(*sides) if old and new else _alone(sides[0] if old else sides[1])
        return f"{operation}:{kind}"
    if coarse == "FORM":
        stem = Prefix.similarity(removed.lower(), added.lower())
        is_ending = max(len(removed), len(added)) - stem <= min(_LONGEST_ENDING, stem)
        coarse = "MORPH" if is_ending else "SPELL"
    return f"{operation}:{coarse}"


def is_english(tokens: Sequence[str], removed: Sequence[str] = ()) -> bool:
    """Tell by the share of known words. One in capitals that is unknown may be a name."""
    words = [(token, is_known(token.lower())) for token in tokens if token.isalpha()]
    known = sum(is_word for _, is_word in words)
    unknown = sum(
        1 + bool(_BEYOND_ENGLISH.search(token))
        for token, is_word in words
        if not is_word and (not token[0].isupper() or not token.isascii())
    )
    if not known + unknown:
        return any(is_known(token.lower()) for token in removed)
    return known >= _ENGLISH_SHARE * (known + unknown)


class _Side:
    """These are the words that an edit removes or adds, in lower case and in their sentence."""

    def __init__(self, before: Sequence[str], tokens: Sequence[str], after: Sequence[str]) -> None:
        left = [".", ".", *before[-2:]][-2:]
        self._all = [w.lower().replace("\u2019", "'") for w in (*left, *tokens, *after[:3], ".")]
        self.written, self.words = tokens, self._all[2 : 2 + len(tokens)]
        self.previous = self._all[1]
        self._earlier = self._all[0]

    @cached_property
    def classes(self) -> list[str]:
        return [word_class(self._all, 2 + index) for index in range(len(self.words))]

    @property
    def is_possessive(self) -> bool:
        host = self._all[len(self.words)]
        return (self.words[-1] == "'s" and host not in _HOSTS) or (
            self.words[-1] == "'" and host.endswith("s")
        )

    @property
    def is_auxiliary(self) -> bool:
        """Tell whether all are verbs that help a later one."""
        if not AUXILIARIES.issuperset(self.words):
            return False
        later = self._all[2 + len(self.words) :]
        skipped = (w for i, w in enumerate(later) if word_class(later, i) != ADV)
        following = next((word for word in skipped if word not in SUBJECTS), ".")
        forms = forms_of(following, VERB)
        expected = {BASE} if self.words[-1] in ("do", "does", "did") else {GERUND, PARTICIPLE}
        return self.words[-1] in MODALS or bool(forms & expected)

    @property
    def follows_auxiliary(self) -> bool:
        is_adverb = word_class(self._all, 1) == ADV
        return (self._earlier if is_adverb else self.previous) in AUXILIARIES | {"to"}


def _alone(side: _Side) -> str:
    """Return the kind of a deletion or an insertion."""
    classes = {*side.classes}
    if len(side.words) == 1:
        if side.is_possessive:
            return "NOUN:POSS"
        if side.words[0] in _CONTRACTIONS:
            return "CONTR"
        if side.words == ["to"] and classes == {"PART"}:
            return "VERB:FORM"
    if side.is_auxiliary:
        return "VERB:TENSE"
    if classes == {"PART", VERB}:
        return VERB
    return _the_class(classes)


def _the_class(classes: set[str]) -> str:
    return next(iter(classes)) if len(classes) == 1 and "NUM" not in classes else _OTHER


def _replaced(old: _Side, new: _Side) -> str:
    if len(old.words) == len(new.words) == 1:
        return _one_for_one(old, new)
    classes = {*old.classes, *new.classes}
    shared = _lemmas(old.words[-1]) & _lemmas(new.words[-1])
    is_verb = any(name == VERB for _, name in shared)
    helpers = {*old.words[:-1], *new.words[:-1]}
    if (old.is_auxiliary and new.is_auxiliary) or (is_verb and helpers <= AUXILIARIES):
        return "VERB:TENSE"
    if is_verb and helpers <= AUXILIARIES | {"to"}:
        return "VERB:FORM"
    if (old.is_possessive or new.is_possessive) and _lemmas(old.words[0]) & _lemmas(new.words[0]):
        return "NOUN:POSS"
    if shared and helpers <= {"more", "most"}:
        return "ADJ:FORM"
    return VERB if classes == {"PART", VERB} else _the_class(classes)


def _one_for_one(old: _Side, new: _Side) -> str:
    [removed], [added], [before], [after] = old.words, new.words, old.classes, new.classes
    pair, classes = {removed, added}, {before, after}
    if old.is_possessive or new.is_possessive:
        return "NOUN:POSS"
    if pair in _SHORTENED or (pair & _CONTRACTIONS and before == after):
        return "CONTR"
    if removed.isalpha() and not is_known(removed):
        return _misspelt(removed, added, after)
    if shared := _lemmas(removed) & _lemmas(added):
        return _inflected(old, new, {name for _, name in shared})
    if classes <= {NOUN, VERB, ADJ, ADV} and _share_a_stem(removed, added):
        return "MORPH"
    if old.is_auxiliary and new.is_auxiliary:
        return "VERB:TENSE"
    if classes == {"PART", "PREP"}:
        return "PART"
    if classes == {"DET", "PRON"}:
        return after
    if before != after and Levenshtein.distance(removed, added) == 1 and len(added) > 2:
        return "SPELL"
    return _the_class(classes)


def _misspelt(removed: str, added: str, name: str) -> str:
    for lemma, kind in _lemmas(added):
        endings = ("s", "es") if kind == NOUN else ("ed", "d", lemma[-1] + "ed")
        if kind in (NOUN, VERB) and added != lemma and removed in [lemma + e for e in endings]:
            return f"{kind}:INFL"
    is_close = Levenshtein.normalized_similarity(removed, added) > 0.55
    if is_close or (max(len(removed), len(added)) <= 4 and {*removed} & {*added}):
        return "SPELL"
    return _the_class({name})


def _inflected(old: _Side, new: _Side, possible: set[str]) -> str:
    """Return the kind of a change between two forms of one lemma, of these parts of speech."""
    name = next((n for n in (*new.classes, *old.classes) if n in possible), min(possible))
    if name != VERB:
        return "NOUN:NUM" if name == NOUN else "ADJ:FORM"
    pair = {*old.words, *new.words}
    forms = [forms_of(word, VERB) for word in pair]
    if new.follows_auxiliary or pair & {"be"} or {GERUND} in forms or {PARTICIPLE} in forms:
        return "VERB:FORM"
    if pair != {"was", "were"} and any(PAST in form and BASE not in form for form in forms):
        return "VERB:TENSE"
    return "VERB:SVA" if any(PRESENT in form or PAST in form for form in forms) else "VERB:FORM"


def _lemmas(word: str) -> set[tuple[str, str]]:
    return {reading[:2] for reading in readings(word)}


def _share_a_stem(one: str, other: str) -> bool:
    stem = Prefix.similarity(one, other)
    return stem >= 3 and stem >= min(len(one), len(other)) - (1 if stem < 5 else 3)
