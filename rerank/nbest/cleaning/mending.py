"""All the cleaning of one hypothesis, in order, and the repairs of its characters and length."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple
from unicodedata import is_normalized

from rerank._native import stutter
from rerank.nbest.cleaning import comments, markup
from rerank.nbest.cleaning.answers import best_part, trimmed
from rerank.nbest.cleaning.boilerplate import Boilerplate
from rerank.nbest.cleaning.edit_marks import with_marks_resolved
from rerank.nbest.cleaning.likeness import CLOSE, likeness, without_spaces
from rerank.nbest.cleaning.paragraphs import with_missing_sentences
from rerank.nbest.loops import is_looping, repeating_edits
from rerank.text import apply_edits, extract_edits
from rerank.text.diff import matching_runs
from rerank.text.marks import join_pieces, may_have_marks, restore_unknown
from rerank.text.scripts import UNSPACED, normalize
from rerank.text.sentences import MAX_TOKENS

_MAX_CHARACTERS = 100_000
"""At most so many characters of an answer are read, after its reasoning."""
_MAX_SOURCE = 10 * MAX_TOKENS
"""Repairs cost the product of two lengths, so a source of more characters gets none."""
_WIDE_TOKEN = re.compile(r"<\uff5c[^<>]{1,40}\uff5c>")
"""This matches DeepSeek's special tokens, whose names hold the mark of a word's start."""
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9 ,';]*[.?!:]?")
"""This matches text that has nothing to take off."""
_LAYOUT = re.compile(r"[\n\t:\uff1a\u2192|\"\u201c]|[-=]>")


class Mended(NamedTuple):
    text: str | None
    """This is the cleaned text, or None if the hypothesis abstains."""
    faults: tuple[str, ...] = ()


def mend(source: str, text: str, boilerplate: Boilerplate, *, chatty: bool) -> Mended:
    if len(source) > _MAX_SOURCE:
        return _accept_or_reject(source, text, chatty)
    if text in boilerplate.stock and likeness(source, text) < CLOSE:
        return _as_comment(source, text)
    is_plain = _PLAIN.fullmatch(text) and source.isascii() and len(text) < len(source) + 8
    if is_plain and not any(boilerplate):
        return _check(source, text, text, (), chatty)
    faults = []
    answer = markup.after_reasoning(source, text)[: _MAX_CHARACTERS + 4 * len(source)]
    values = markup.json_strings(source, answer)
    answer = answer if values else with_marks_resolved(source, answer)
    plain = "\n".join(
        join_pieces(_WIDE_TOKEN.sub("<|end|>", line), source) if may_have_marks(line) else line
        for line in answer.splitlines()
    )
    unrepeated = plain if "\n" in plain else without_repetition(source, plain)
    if unrepeated != plain:
        plain, faults = unrepeated, ["repeated"]
    is_laid_out = values or len(_LAYOUT.findall(plain)) > len(_LAYOUT.findall(source))
    if not is_laid_out and is_runaway(source, plain):
        return Mended(None, ("runaway",))
    bare = markup.without_tokens(source, boilerplate.without(source, plain))
    values = values and [markup.without_tokens(source, value) for value in values]
    marked = chatty or boilerplate.quotes or answer != text or bare != plain
    extracted = " ".join(best_part(source, bare, values, marked).split())
    extracted = markup.without_end_mark(source, extracted)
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


def _accept_or_reject(source: str, text: str, chatty: bool) -> Mended:
    """Judge the answer to a very long source by its length and its opening alone."""
    answer = markup.after_reasoning(source, text)
    if is_runaway(source, answer):
        return Mended(None, ("runaway",))
    if comments.is_unrelated(source[:_MAX_SOURCE], answer[:_MAX_SOURCE], chatty=chatty):
        return _as_comment(source, answer)
    return Mended(answer, ("wrapped",) if answer != text else ())


def _check(source: str, answer: str, reply: str, faults: tuple[str, ...], chatty: bool) -> Mended:
    """Complete the answer if it is cut off, or reject it. It was found in `reply`."""
    completed = complete_cut_off(source, answer)
    whole = completed and with_missing_sentences(source, completed)
    if whole != answer and not comments.is_comment(source, answer):
        return Mended(whole, (*faults, "cut" if whole == completed else "skipped"))
    if not answer or comments.is_unrelated(source, answer, chatty=chatty):
        return _as_comment(source, reply)
    is_translated = comments.is_translation(source, answer, chatty=chatty)
    if is_translated or comments.answers_the_question(source, answer):
        return Mended(None, ("unrelated",))
    return Mended(answer, faults)


def _as_comment(source: str, text: str) -> Mended:
    if comments.finds_no_error(source, text):
        return Mended(source, ("verdict",))
    return Mended(None, ("unrelated",))


_LOOK_ALIKES = {"\u2010": "-", "\u2011": "-"} | dict.fromkeys(
    "\u00ad\u200b\u2060\ufeff\u200e\u200f", ""
)
_TO_PLAIN = str.maketrans(_LOOK_ALIKES)
_CLUSTER = re.compile(r".[\u0300-\u036f\u3099\u309a\u093c\u0653-\u0655\u1160-\u11ff]*", re.DOTALL)
_JOINER = re.compile("[\u200c\u200d]")
_JOINED = re.compile("([^\\s\u200c\u200d]{1,2})([\u200c\u200d])(?=([^\\s\u200c\u200d]{1,2}))")
_WIDE_MARK, _CJK = re.compile(r"[\uff01-\uff5e]"), re.compile(r"[\u3040-\u9fff]")


def restore_characters(source: str, text: str) -> str:
    """Restore the source's characters where the text has their NFKC form."""
    if not text.isascii():
        text = text.translate(
            {ord(odd): plain for odd, plain in _LOOK_ALIKES.items() if odd not in source}
        )
        if is_normalized("NFC", source):
            text = normalize("NFC", text)
    if _JOINER.search(source) and not _JOINER.search(text):
        text = _with_joiners(source, text)
    if source.isascii() or _plain(source) == source:
        return text
    keeps_marks = bool(_CJK.search(source))  # In other scripts, a wide comma is a real error.
    clusters = _CLUSTER.findall(source)
    forms = [
        cluster if _WIDE_MARK.match(cluster) and not keeps_marks else _plain(cluster)
        for cluster in clusters
    ]
    runs = matching_runs("".join(forms), text)
    run_ends = [run.old + run.size for run in runs]
    pieces, copied = [], 0
    for cluster, form, end in zip(clusters, forms, accumulate(map(len, forms)), strict=True):
        if cluster == form or cluster.isspace():
            continue
        start = end - len(form)
        run = runs[bisect_left(run_ends, end)]
        if run.old > start or run.size <= len(form):
            continue
        offset = run.new + start - run.old
        if offset >= copied and not text.startswith(cluster, offset):
            pieces += [text[copied:offset], cluster]
            copied = offset + len(form)
    return "".join([*pieces, text[copied:]])


def _with_joiners(source: str, text: str) -> str:
    """Put back the joiners that a tokeniser has turned into spaces."""
    for before, joiner, after in dict.fromkeys(_JOINED.findall(source)):
        if (broken := f"{before} {after}") not in source:
            text = text.replace(broken, before + joiner + after)
    return text


def _plain(text: str) -> str:
    return normalize("NFKC", text.translate(_TO_PLAIN))


_UNIT = re.compile(rf"[{UNSPACED}]|[^\W{UNSPACED}]+|\S")
_STOP = re.compile(
    r"[.!?\u2026\u3002\uff01\uff1f\u061f\u06d4\u0964][\s\"'\u201d\u2019\u00bb)\]\u300d]*\Z"
)
_ELLIPSIS = re.compile(r"(?<!\s)\s*+(?:\.\.\.|\u2026)\Z")
_LAST_EDIT = 3
"""A cut-off text has at most so many words after the last one that it shares with the source."""
_SLACK = 12
_LOST_CLAUSE, _LOST_SENTENCE = 4, 7
"""So many missing words count as a lost clause, and as a lost sentence."""
_MIN_FIT = 0.55
"""A cut-off text is at least this similar to a prefix of its source."""


def complete_cut_off(source: str, text: str) -> str:
    """Complete a cut-off text with the source's end, from the last word that they share.

    A real deletion leaves the sentence's final stop. So without that, one lost word is enough.
    """
    written = text if _ELLIPSIS.search(source) else _ELLIPSIS.sub("", text)
    if len(written) > len(source) + _SLACK or (
        _STOP.search(written[-9:]) and len(written) > len(source) - 15
    ):
        return text
    source_units, text_units = list(_UNIT.finditer(source)), list(_UNIT.finditer(written))
    if len(source_units) <= _LOST_CLAUSE and not _STOP.search(source):
        return text
    source_words = [unit[0].casefold() for unit in source_units]
    words = [unit[0].casefold() for unit in text_units]
    slack = _SLACK + len(words) // 8
    sizes = range(max(len(words) - slack, 1), min(len(words) + slack, len(source_words)) + 1)
    if not words or not sizes:
        return text
    common = _common_lengths(source_words[: sizes[-1]], words)
    fits = {n: 2 * common[n] / (n + len(words)) for n in sizes}
    size = max(fits, key=fits.__getitem__)
    last_words = words[: -_LAST_EDIT - 2 : -1]
    if fits[size] < _MIN_FIT or source_words[size - 1] not in last_words:
        return text
    extra = last_words.index(source_words[size - 1])
    lost = sum(word.isalnum() for word in source_words[size:])
    cut = source_units[size - 1].end()
    if _STOP.search(written) or written[-1] in '"\u201d':
        ends_a_sentence = _STOP.search(source[:cut]) or not _STOP.search(written)
        is_cut = not extra and lost >= _LOST_SENTENCE and bool(ends_a_sentence)
    elif not _STOP.search(source):
        # Only its length, or an ellipsis, tells a cut from a deletion.
        is_cut = lost - extra >= (_LOST_SENTENCE if written == text else _LOST_CLAUSE)
    else:
        is_cut = lost - extra >= (_LOST_CLAUSE if extra else 1)
        if not is_cut and extra == 1 and lost:  # It may stop in the middle of a word.
            word, stub = source_words[size], words[-1]
            is_prefix = word != stub and word.startswith(stub)
            is_cut = is_prefix and (lost > 1 or len(word) > len(stub) + 2)
    if not is_cut:
        return text
    return written[: text_units[-1 - extra].end()] + source[cut:]


def _common_lengths(source: Sequence[str], words: Sequence[str]) -> list[int]:
    """Return the length of the longest common subsequence with each prefix of the source.

    One pass of the bit-parallel algorithm (Crochemore et al., 2001) gives them all.
    """
    positions: dict[str, int] = {}
    for index, word in enumerate(source):
        positions[word] = positions.get(word, 0) | 1 << index
    unmatched = everything = (1 << len(source)) - 1
    for word in words:
        matches = unmatched & positions.get(word, 0)
        unmatched = ((unmatched + matches) | (unmatched - matches)) & everything
    bits = f"{everything - unmatched:0{len(source)}b}"
    return list(accumulate(map(int, reversed(bits)), initial=0))


_PARAGRAPH = 35
"""A source of so many words counts as a paragraph."""


def is_runaway(source: str, text: str) -> bool:
    excess = len(text) - len(source)
    if excess <= 0:
        return False
    words = text.split()
    if len(words) > MAX_TOKENS or is_looping(source, " ".join(words)):
        return True
    repeated = stutter(text) if excess >= 12 else 0
    return 2 * repeated >= excess and 2 * repeated - 3 * stutter(source) >= excess


def without_repetition(source: str, text: str) -> str:
    """Remove a passage that a paragraph says twice, so that its corrections are not all lost."""
    size, words = len(source.split()), text.split()
    if not _PARAGRAPH <= size < len(words) <= min(2.2 * size, MAX_TOKENS):
        return text
    source, hypothesis = " ".join(source.split()), " ".join(words)
    if not is_looping(source, hypothesis):
        return text
    repeating = set(repeating_edits(source, hypothesis))
    others = (edit for edit in extract_edits(source, hypothesis) if edit not in repeating)
    forms = (trimmed(source, text, True), apply_edits(source, others))
    for form in forms:
        if likeness(source, form) >= CLOSE and not is_runaway(source, form):
            return form
    return text
