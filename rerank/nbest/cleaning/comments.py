"""Tests that tell a rewrite from a refusal or other comment, and a verdict from those.

That a text is no correction shows in any language. Only what it says instead needs lists of words.
"""

import re

from rerank.nbest.cleaning.likeness import folded, likeness, ngram_overlap

_TASK = (
    r"sentence|gramma|correct|error|mistake|chang|sorry|apolog|assist|help|cannot|can ?['\u2019]t"
    r"|unable|request|provide|language model|chatbot|\b(?:ai|n/a|none|null)\b"
)
ABOUT_THE_TASK = re.compile(_TASK)
CHATTER = re.compile(
    rf"{_TASK}|\b(?:sure|certainly|of course|okay|note|answer|output|fixed|revised|explanation)\b"
)

_NO_ERRORS = [
    # English
    r"\b(?:no|not (?:\w+ ){0,2}any|\w*n ?['\u2019]t (?:\w+ ){1,2}any|without|zero"
    r"|free (?:of|from)) (?:\w+ ){0,3}?(?:error|mistake|change|correction|edit|issue|problem)s?\b",
    r"(?:\bis|\bare|['\u2019]s|looks?|seems?|appears?|sounds?|\balready|\bgrammatically)"
    r" (?:(?:\w+ly|already|all|to be) ){0,3}(?:correct|fine|good|ok|okay|perfect|grammatical)\b",
    r"error.free|nothing to (?:correct|fix|change)|no need|(?:not|n ?['\u2019]t) (?:need|require)",
    r"\A\W*(?:correct|ok|okay|unchanged|same|no.(?:errors?|changes?))\W*\Z",
    # German, Dutch and Swedish
    r"keine \w* ?(?:fehler|korrektur|änderung)|ist (?:(?!nicht)\w+ ){0,2}(?:korrekt|richtig)",
    r"fehlerfrei|geen fouten|inga fel",
    # French, Spanish, Portuguese and Italian
    r"(?:pas d|aucune?|sans)\W+(?:e )?(?:erreur|faute)|est (?:déjà |\w+ment )?correct",
    r"(?:sin|no (?:hay|tiene|contiene)|sem|não há|nessun) erro",
    r"(?<!no )(?<!não )(?<!non )\b(?:es|está|é|è) (?:(?:ya|già|\w+mente) )?correc?t",
    # Czech, Polish, Russian and Ukrainian
    r"žádn\w{1,9} (?:\w+ )?chyb|bez chyb|\bje (?:\w+ )?(?:správn|v pořádku)",
    r"nie ma błęd|jest poprawn",
    r"ошибок нет|(?:нет|без|не содержит) ошибок|помилок немає|(?:немає|без) помилок",
    # Arabic, Chinese, Japanese and Korean
    r"لا (?:توجد|يوجد|تحتوي على) (?:أي )?\wخطاء|(?:الجملة|النص) صحيح",  # noqa: RUF001
    r"[没沒无無]有?\w{0,4}(?:[错錯误誤]|语病|问题)|[^不]正[确確]的?\W*\Z|无需修改",
    r"(?:誤り|間違い)[はが]ありません|正しいです|오류가 없",
]
NO_ERRORS = re.compile("|".join(_NO_ERRORS))
BUT = re.compile(
    r"\b(?:but|however|except|incorrect|cannot|unable|whether|even if|ensure|making sure)\b"
    r"|can ?['\u2019]t"
)


_RELATED = 65
"""From this `likeness`, a text is never taken for a comment."""
_VERDICT = 150
"""A verdict comes within so many characters."""
_SHORT = 15
"""A sentence of at most so many characters can be rewritten from end to end."""


def is_comment(source: str, text: str) -> bool:
    """Tell whether the text speaks of the task in words that the source lacks, and is unlike it."""
    if likeness(source, text) >= _RELATED:
        return False
    lower_text, lower_source = text.casefold(), source.casefold()
    has_new_words = any(word not in lower_source for word in {*ABOUT_THE_TASK.findall(lower_text)})
    if not (has_new_words or (NO_ERRORS.search(lower_text) and not NO_ERRORS.search(lower_source))):
        return False
    return ngram_overlap(source, text) < 0.4


def is_unrelated(source: str, text: str, *, chatty: bool) -> bool:
    """Tell whether the text is no rewrite of the source. A `chatty` model is doubted sooner."""
    similarity = likeness(source, text)
    if similarity >= _RELATED:
        return False
    if is_comment(source, text):
        return True
    if similarity >= (55 if chatty else 50):
        return False
    if not chatty and max(_latin_length(text), _latin_length(source)) <= _SHORT:
        return False
    overlap = max(ngram_overlap(source, text), ngram_overlap(text, source))
    if not chatty:
        return overlap < 0.2
    size, source_size = len(folded(text)), len(folded(source))
    return overlap < 0.5 or not source_size / 2 <= size <= 2 * source_size + _SHORT


_WORD = re.compile(r"[^\W\d_]+")
_QUESTION_MARKS = "?\uff1f\u061f"
_STEM = 3
_LEAST_WORDS, _SHARED_WORDS = 4, 0.4
"""A translation has so many words that are no names, and shares under this part of them."""


def is_translation(source: str, text: str, *, chatty: bool) -> bool:
    """Tell whether the text is in another language. That is slow, so few texts are asked about."""
    known, words = {*_WORD.findall(source.casefold())}, _WORD.findall(text)
    plain = [w.casefold() for w in words if w.islower() or w.casefold() not in known]
    if len(plain) < _LEAST_WORDS or sum(w in known for w in plain) >= _SHARED_WORDS * len(plain):
        return False
    stems = {word[:_STEM] for word in known}
    if not chatty and 2 * sum(word[:_STEM] in stems for word in plain) >= len(plain):
        return False
    from rerank.language.error_typing import is_english
    from rerank.language.identifying import differ_in_language

    if is_english(words) and is_english(_WORD.findall(source)):
        return False
    return differ_in_language(source, text)


def answers_the_question(source: str, text: str) -> bool:
    """Tell whether a question has become a statement, without its first word and with a new one."""
    if source.rstrip(" \"'\u201d")[-1:] not in [*_QUESTION_MARKS] or {*text} & {*_QUESTION_MARKS}:
        return False
    old, new = _WORD.findall(source.casefold()), _WORD.findall(text.casefold())

    def is_among(word: str, words: list[str]) -> bool:
        return any(likeness(word, other) >= _RELATED for other in words)

    has_news = any(len(word) > 2 and not is_among(word, old) for word in new)
    return len(old) > 2 and len(old[0]) > 2 and has_news and not is_among(old[0], new[:3])


def _latin_length(text: str) -> float:
    """Return the length in Latin letters; a Chinese or Korean character is worth two or three."""
    return sum(2.5 if char >= "\u2e80" and char.isalpha() else 1 for char in folded(text))


def finds_no_error(source: str, text: str) -> bool:
    opening, lower_source = text[:_VERDICT].casefold(), source.casefold()
    phrases = [match[0] for match in NO_ERRORS.finditer(opening)]
    in_source = all(phrase in lower_source for phrase in phrases)
    is_borrowed = in_source and ngram_overlap(source, text) >= 0.8
    return bool(phrases) and not is_borrowed and not BUT.search(opening)
