"""All the cleaning of one hypothesis, in order."""

import re
from typing import NamedTuple
from unicodedata import normalize

from rerank.nbest.cleaning import comments, markup
from rerank.nbest.cleaning.answers import best_part
from rerank.nbest.cleaning.cut_off import complete_cut_off
from rerank.nbest.cleaning.habits import Habits
from rerank.nbest.cleaning.likeness import CLOSE, likeness, without_spaces
from rerank.nbest.cleaning.look_alikes import restore_characters
from rerank.nbest.cleaning.repeats import is_runaway, without_repetition
from rerank.text.marks import join_pieces, may_have_marks, restore_unknown

_MAX_CHARACTERS = 100_000
"""The most characters of an answer that are read, after its reasoning."""
_WIDE_TOKEN = re.compile(r"<\uff5c[^<>]{1,40}\uff5c>")
"""This matches DeepSeek's special tokens, whose names hold the mark of a word's start."""
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9 ,';]*[.?!:]?")
"""This matches text that has nothing to take off."""
_LAYOUT = re.compile(r"[\n\t:\uff1a\u2192|\"\u201c]|[-=]>")


class Mended(NamedTuple):
    text: str | None
    """The cleaned text, or None if the hypothesis abstains."""
    faults: tuple[str, ...] = ()


def mend(source: str, text: str, habits: Habits, *, chatty: bool = False) -> Mended:
    if text in habits.stock and likeness(source, text) < CLOSE:
        return _as_comment(source, text)
    is_plain = _PLAIN.fullmatch(text) and source.isascii() and len(text) < len(source) + 8
    if is_plain and not any(habits):
        return _check(source, text, text, (), chatty)
    faults = []
    answer = markup.after_reasoning(source, text)[: _MAX_CHARACTERS + 4 * len(source)]
    values = markup.json_strings(source, answer)
    plain = "\n".join(_join_subwords(line, source) for line in answer.splitlines())
    if "\n" not in plain and (once := without_repetition(source, plain)) != plain:
        plain, faults = once, ["repeated"]
    is_laid_out = values or len(_LAYOUT.findall(plain)) > len(_LAYOUT.findall(source))
    if not is_laid_out and is_runaway(source, plain):
        return Mended(None, ("runaway",))
    bare = markup.without_tokens(source, habits.without(source, plain))
    values = values and [markup.without_tokens(source, value) for value in values]
    marked = chatty or habits.quotes or answer != text or bare != plain
    extracted = " ".join(best_part(source, bare, values, marked).split())
    if answer != text or without_spaces(extracted) != without_spaces(plain):
        faults.append("wrapped")
    restored = restore_characters(source, restore_unknown(extracted, source))
    if normalize("NFC", without_spaces(restored)) != normalize("NFC", without_spaces(extracted)):
        faults.append("characters")
    if not restored and plain.strip() == "" and answer == text:
        return Mended("")
    if (restored != plain or is_laid_out) and is_runaway(source, restored):
        return Mended(None, ("runaway",))
    if restored == extracted != "" and not faults and plain == text:
        restored = text  # Nothing changed, so it keeps its spacing.
    return _check(source, restored, bare, tuple(faults), chatty or "wrapped" in faults)


def _check(source: str, answer: str, reply: str, faults: tuple[str, ...], chatty: bool) -> Mended:
    """Complete the answer if it is cut off, or reject it. It was found in `reply`."""
    completed = complete_cut_off(source, answer)
    if completed != answer and not comments.is_comment(source, answer):
        return Mended(completed, (*faults, "cut"))
    if not answer or comments.is_unrelated(source, answer, chatty=chatty):
        return _as_comment(source, reply)
    return Mended(answer, faults)


def _join_subwords(line: str, source: str) -> str:
    if not may_have_marks(line):
        return line
    return join_pieces(_WIDE_TOKEN.sub("<|end|>", line), source)


def _as_comment(source: str, text: str) -> Mended:
    if comments.finds_no_error(source, text):
        return Mended(source, ("verdict",))
    return Mended(None, ("unrelated",))
