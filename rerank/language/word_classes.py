"""English words get their lemmas from a table, and their parts of speech from their neighbours."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from rerank.language.english_words import read_whole

NOUN, VERB, ADJ, ADV, PUNCT = "NOUN", "VERB", "ADJ", "ADV", "PUNCT"
BASE, PAST, PARTICIPLE, GERUND, PRESENT = "base", "past", "participle", "gerund", "present"
"""These are the forms of a verb. The last is its third person, and also a noun's plural."""

_IRREGULAR = {
    "be": {
        **{"be": BASE, "been": PARTICIPLE, "being": GERUND, "was": PAST, "were": PAST},
        **{"is": PRESENT, "'s": PRESENT, "am": BASE, "'m": BASE, "are": BASE, "'re": BASE},
    },
    "have": {"have": BASE, "'ve": BASE, "has": PRESENT, "had": PAST, "having": GERUND},
}
MODALS = frozenset(
    [
        "can",
        "could",
        "may",
        "might",
        "must",
        "shall",
        "should",
        "will",
        "would",
        "ca",
        "wo",
        "sha",
        "'ll",
        "'d",
    ]
)
AUXILIARIES = MODALS | {*_IRREGULAR["be"], *_IRREGULAR["have"], "do", "does", "did"}
SUBJECTS = frozenset(["i", "you", "he", "she", "it", "we", "they", "who"])
_CLOSED = {
    "DET": "a an the this these those my your his her its our their some any each every no"
    " another all both either neither whose",
    "PRON": "i me you he him she it we us they them myself yourself himself herself itself"
    " ourselves yourselves themselves mine yours hers ours theirs who whom which what there"
    " someone somebody something anyone anybody anything everyone everybody everything nobody"
    " nothing",
    "PREP": "about above across after against along although among around as at because before"
    " behind below beside besides between beyond by despite during except for from if in inside"
    " into like near of on onto outside over per since than that though through throughout till"
    " to toward towards under unless unlike until upon via whereas whether while with within"
    " without",
    "CONJ": "and or but nor &",
    "PART": "up down off out",
    "ADV": "not also so very too then now here when where why how just only even still yet already"
    " always never often again however therefore moreover ever rather quite almost perhaps maybe"
    " well away back ago together more most less sometimes nowadays soon instead thus later",
    "ADJ": "many much few other such own same several last next first good best better",
    "NOUN": "today tomorrow yesterday people time lot",
    "VERB": " ".join(AUXILIARIES),
}
_CLASS_OF = {word: name for name, words in _CLOSED.items() for word in words.split()}
_FORMS = {
    "noun": (BASE, PRESENT),
    "verb": (BASE, PAST, PARTICIPLE, GERUND, PRESENT),
    "adj": (BASE, "comparative", "superlative"),
    "adv": (BASE, "comparative", "superlative"),
}
_BEFORE_VERBS = MODALS | SUBJECTS | {"to", "not", "n't", "do", "does", "did", "please", "people"}


class Reading(NamedTuple):
    lemma: str
    word_class: str
    form: str


@cache
def _table(name: str) -> list[str]:
    """Return its rows, which are sorted. An index of them would take a tenth of a second."""
    return read_whole(name).splitlines()


def _rows(name: str, word: str) -> list[str]:
    table = _table(name)
    return table[bisect_left(table, word + ",") : bisect_left(table, word + "-")]


@lru_cache(2**14)
def is_known(word: str) -> bool:
    """Tell whether this word, in lower case, is English."""
    is_listed = word in _CLASS_OF or word == "n't" or bool(_rows("lemmas", word))
    return is_listed or bool(_rows("lemmas", word.capitalize()))


@lru_cache(2**14)
def readings(word: str) -> tuple[Reading, ...]:
    """Return each way in which this word, in lower case, is a form of a lemma."""
    for lemma, forms in _IRREGULAR.items():
        if word in forms:
            return (Reading(lemma, VERB, forms[word]),)
    results = []
    listed = (row.rpartition(",")[2] for row in _rows("lemmas", word))
    lemmas = dict.fromkeys(lemma for cell in listed for lemma in cell.split("/"))
    for row in (row for lemma in lemmas for row in _rows("inflections", lemma)):
        lemma, kind, *cells = row.split(",")
        named = dict(zip(_FORMS.get(kind, ()), [lemma, *cells], strict=False))
        if kind == "verb" and not named.get(PARTICIPLE):
            named[PARTICIPLE] = named.get(PAST, "")
        matching = (form for form, cell in named.items() if word in cell.split("/"))
        results += [Reading(lemma, kind.upper(), form) for form in matching]
    return tuple(results)


@lru_cache(2**14)
def forms_of(word: str, name: str) -> frozenset[str]:
    """Return the forms that this word may be, as this part of speech."""
    return frozenset(reading.form for reading in readings(word) if reading.word_class == name)


def closed_class(word: str) -> str | None:
    """Return the usual part of speech of a function word."""
    return _CLASS_OF.get(word)


def word_class(words: Sequence[str], index: int) -> str:
    """Guess a part of speech, in ERRANT's names, for one of these words in lower case."""
    word = words[index]
    before = words[index - 1] if index else "."
    after = words[index + 1] if index + 1 < len(words) else "."
    if not any(map(str.isalnum, word)):
        return PUNCT
    if word in _CLASS_OF or word == "n't":
        return _function_word(word, before, after)
    if not word[0].isalpha() or word in _NUMBERS:
        return "NUM"
    classes = {reading.word_class for reading in readings(word)}
    if len(classes) < 2:
        return next(iter(classes), ADV if word.endswith("ly") else NOUN)
    return _open_class(word, classes, before, after)


_NUMBERS = frozenset(
    [
        "one",
        "two",
        "three",
        "four",
        "five",
        "six",
        "seven",
        "eight",
        "nine",
        "ten",
        "hundred",
        "thousand",
    ]
)


def _function_word(word: str, before: str, after: str) -> str:
    name, following = _CLASS_OF.get(word, ADV), _CLASS_OF.get(after)
    if word == "to" and (after == "be" or (not following and BASE in forms_of(after, VERB))):
        return "PART"
    if word == "to" and after in ("have", "do"):
        return "PART"
    if word == "like" and before in _BEFORE_VERBS:
        return VERB
    if word == "that" and not (following in ("DET", "PRON") or after in SUBJECTS):
        return "PRON" if following == VERB or not after.isalpha() or is_only_verb(after) else "DET"
    if word in ("this", "these", "those", "her") and (following not in (None, NOUN, ADJ)):
        return "PRON"
    return name


def is_only_verb(word: str) -> bool:
    return {reading.word_class for reading in readings(word)} == {VERB}


def _open_class(word: str, classes: set[str], before: str, after: str) -> str:
    left, right = _CLASS_OF.get(before), _CLASS_OF.get(after)
    forms = forms_of(word, VERB)
    is_inflected = bool(forms) and not forms & {BASE, PRESENT}
    if VERB in classes and (before in _BEFORE_VERBS or (is_inflected and left != "DET")):
        return VERB
    before_noun = right in (None, NOUN) and any(r.word_class == NOUN for r in readings(after))
    if ADJ in classes and (before_noun or left in (VERB, ADV) or NOUN not in classes):
        return ADJ
    takes_object = right in ("DET", "PRON") or after in ("to", "that")
    if VERB in classes and left not in ("DET", ADJ, "PREP") and (takes_object or left == ADV):
        return VERB
    return next(name for name in (NOUN, VERB, ADJ, ADV) if name in classes)
