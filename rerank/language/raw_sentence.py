"""This module tokenises a sentence of raw text, and makes edits that disturb nothing else in it."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import cached_property, partial
from itertools import accumulate, count, repeat
from typing import NamedTuple, TypeAlias
from unicodedata import category

from rerank._native import has_unspaced
from rerank.errors import InputError
from rerank.language.choice import BY_SCRIPT
from rerank.language.language import Language
from rerank.language.not_prose import is_kept, raw_tokens
from rerank.language.style import HIGH, LOW, PLAIN_QUOTES, Style
from rerank.text import AnnotatedSentence
from rerank.text.diff import matching_runs
from rerank.text.edits import Edit, apply_edits, extract_edits
from rerank.text.files import quote
from rerank.text.scripts import is_by_cluster, is_mostly_unspaced, normalize
from rerank.text.sentences import Token, locate_tokens, retokenize

_BREAK = re.compile("[\\t\\n\\r\\v\\f\\x85\\u2028\\u2029]")
_FENCED = re.compile(r"\s*`++(?:(?:text\s)?([^`]*+)`+|(?<=``))\s*")
_IS_MARKUP = re.compile(r"[<\]]|[\W_]+\Z")
_MASK = "kept\u01c2"
_INNER_SPACE = "\u2423"
_CONTEXT = 100
"""So many tokens on each side of the edits bear on their spacing."""
_LONG_EDIT = 100
"""From so many tokens on, an edit is not left to difflib, whose time can be cubic."""
_Leanings: TypeAlias = Sequence[tuple[bool, bool]]


class Change(NamedTuple):
    """Characters [start, end) become `replacement`."""

    start: int
    end: int
    replacement: str

    def moved(self, by: int) -> "Change":
        return Change(self.start + by, self.end + by, self.replacement)


class _Piece(NamedTuple):
    text: str
    before: int | None
    """The piece may inherit the left neighbour and the gap of this source token."""
    after: int | None
    kept: bool


class RawSentence:
    """This is a sentence of raw text, whose `source` is its tokens, with plain quotes.

    Addresses, code and emoji are one token each.
    """

    def __init__(
        self, text: str, language: Language = BY_SCRIPT, tokens: Sequence[Token] | None = None
    ) -> None:
        """Tokenise the text, or take `tokens` as a stretch of it and keep the text's offsets."""
        self._language = language = language.of(text) if tokens is None else language
        self.corrections: Sequence[str] = ()
        """These are the texts that were last retokenised, as they were written."""
        self._tokens = list(raw_tokens(text, language) if tokens is None else tokens)
        self.start, self.end = (tokens[0].start, tokens[-1].end) if tokens else (0, len(text))
        # Sentences are sent to other processes, so none may hold on to its whole passage.
        self.text = text[self.start : self.end]
        self._words = [token[0] for token in self._tokens]
        self.source = " ".join(self._words)
        if not self.source.isascii() or self.source.split() != self._words:
            self._words = [_as_word(word, language) for word in self._words]
            self.source = " ".join(self._words)

    @property
    def code(self) -> str:
        """Return the code of its language, which is English's unless another was named."""
        return self._language.code

    def _is_kept(self, token: int) -> bool:
        return not self._words[token].isalpha() and is_kept(self._tokens[token].text)

    @classmethod
    def of_tokens(cls, source: str, language: Language) -> "RawSentence":
        """Wrap a tokenised sentence, so that its corrections can be tokenised too."""
        rules = language.of(source.replace(" ", "") if is_by_cluster(source) else source)
        return cls(source, rules, locate_tokens(source, source.split()))

    def sentence_starts(self) -> list[int]:
        """Return the first token of each sentence after the first, if there are several."""
        starts = self._language.sentence_starts(self.text.rjust(self.end), self._tokens)
        return sorted({*starts} - {0})

    def tokens_before(self, offset: int) -> int:
        return bisect_left(self._tokens, offset, key=lambda token: token.start)

    def slice(self, start: int, end: int) -> str:
        return self.text[start - self.start : end - self.start]

    def allowed(self, edits: Sequence[Edit]) -> list[Edit]:
        """Return the edits that leave addresses, code, markup, emoji, tabs and line ends alone.

        Edits that touch each other are one rewriting, so they stand or fall together.
        """
        runs: list[list[Edit]] = []
        for edit in edits:
            if not runs or runs[-1][-1].end < edit.start:
                runs.append([])
            runs[-1].append(edit)
        return [edit for run in runs if self._allows(run) for edit in run]

    def _allows(self, run: Sequence[Edit]) -> bool:
        if self._has_breaks:
            changes = self.changes(sorted(run))
            start, end = changes[0].start, changes[-1].end
            old, new = self.slice(start, end), self._changed(changes, start, end)
            if _BREAK.findall(old) != _BREAK.findall(new):
                return False
        return not any(map(self._is_kept, range(len(self._words))[run[0].start : run[-1].end]))

    @cached_property
    def _has_breaks(self) -> bool:
        return bool(_BREAK.search(self.text))

    @cached_property
    def _layout(self) -> tuple[_Leanings, Style]:
        gaps = [*map(self._gap, range(len(self._words)))]
        style = Style(self.text, self._words, gaps, self._language, self.corrections)
        return self._language.leanings(self._words), style

    def retokenize(self, texts: Sequence[str]) -> list[str]:
        """Return raw texts in the tokens of `source`."""
        masks: dict[str, str] = {}
        quotes = () if self._language.plain_quotes else {'"', *map(chr, PLAIN_QUOTES)}

        def masked(sentence: RawSentence) -> str:
            """Replace what is kept whole with a plain word, so that it is not cut."""
            pairs = ((word, sentence._is_kept(index)) for index, word in enumerate(sentence._words))
            return " ".join(
                masks.setdefault(word, f"{_MASK}{len(masks)}") if kept or word in quotes else word
                for word, kept in pairs
            )

        self.corrections, source, language = texts, masked(self), self._language
        vars(self).pop("_layout", None)  # The style depends on the corrections.
        written = normalize("NFC", self.text)
        texts = [self.text if normalize("NFC", text) == written else text for text in texts]
        texts = [masked(RawSentence(text, language, raw_tokens(text, language))) for text in texts]
        if not (language.unspaced and is_mostly_unspaced(source)):
            texts = retokenize(source, texts)
        words = list(masks)
        return [re.sub(rf"{_MASK}(\d+)", lambda mask: words[int(mask[1])], text) for text in texts]

    def annotate(self, references: Sequence[str]) -> AnnotatedSentence:
        """Return the sentence in tokens, with the edits of these raw corrections as its gold."""
        if not references:
            raise InputError(f"{quote(self.text)} has no reference")
        return AnnotatedSentence.from_references(self.source, self.retokenize(references))

    def as_tokens(self, hypotheses: Sequence[str]) -> list[str]:
        """Retokenise hypotheses, with only the `allowed` edits and no fence around the whole."""
        if "`" not in self.text:
            hypotheses = [*map(_without_fence, hypotheses)]
        return [text and self.with_allowed_edits(text) for text in self.retokenize(hypotheses)]

    def with_allowed_edits(self, hypothesis: str) -> str:
        edits = extract_edits(self.source, hypothesis)
        allowed = self.allowed(edits)
        if allowed == edits:
            return hypothesis
        return apply_edits(self.source, self.allowed(self._between_markup(hypothesis)))

    def _between_markup(self, hypothesis: str) -> list[Edit]:
        """Return its edits of the words, as if it had kept the tags and marks that it lacks."""
        written = {*hypothesis.split()}
        kept = [
            index
            for index, word in enumerate(self._words)
            if word in written or not (self._is_kept(index) and _IS_MARKUP.match(word))
        ]
        edits = []
        for start, end, new in extract_edits(" ".join(self._words[i] for i in kept), hypothesis):
            last = kept[end - 1] + 1 if end else next(iter(kept), 0)
            following = kept[end] if end < len(kept) else len(self._words)
            replaces_markup = start == end and (following > last or (not end and last > 0))
            if not (replaces_markup and any(map(str.isalnum, new))):
                edits.append(Edit(kept[start] if start < end else last, last, new))
        return edits

    def apply(self, edits: Iterable[Edit]) -> str:
        """Return the text with edits of `source` made, which must not conflict."""
        return self.with_changes(self.changes(sorted(edits)))

    def with_changes(self, changes: Iterable[Change]) -> str:
        return self._changed(changes, self.start, self.end)

    def _changed(self, changes: Iterable[Change], start: int, end: int) -> str:
        return make_changes(self.slice(start, end), (change.moved(-start) for change in changes))

    def changes(self, edits: Sequence[Edit]) -> list[Change]:
        """Return a change of characters for each of these edits, which go from left to right."""
        if not edits:
            return []
        skipped = max(edits[0].start - _CONTEXT, 0)
        pieces, firsts = self._pieces(edits, skipped)
        open_quotes = ['"'] * (self._words[:skipped].count('"') % 2)
        leanings = self._language.leanings([*open_quotes, *(piece.text for piece in pieces)])
        leanings = leanings[len(open_quotes) :]
        old, style = self._layout
        places = [*accumulate(pieces, _place_after, initial=0)]
        gap = partial(self._gap_before, pieces, places, old, leanings, style)
        changes: list[Change] = []
        for number, (edit, first) in enumerate(zip(edits, firsts, strict=True)):
            last = first + len(edit.replacement.split())
            start = self._tokens[edit.start - 1].end if edit.start else self._edge(0)
            start = max(start, changes[-1].end) if changes else start
            new = "".join(
                gap(index) + self._written(pieces[index], style, leanings[index][1])
                for index in range(first, last)
            )
            if number + 1 < len(edits) and edits[number + 1].start == edit.end:
                end = max(start, self._tokens[edit.end - 1].end if edit.end else start)
            else:
                end, new = self._edge(edit.end), new + gap(last)
            changes.append(Change(start, end, new))
        return list(map(self._trimmed, changes))

    def _edge(self, token: int) -> int:
        """Return where this token starts or, past the last token, where that one ends."""
        if token < len(self._tokens):
            return self._tokens[token].start
        return self._tokens[-1].end if self._tokens else self.start

    def _pieces(self, edits: Sequence[Edit], skipped: int) -> tuple[list[_Piece], list[int]]:
        """Return the new tokens around the edits, and the index at which each edit's begin."""
        pieces: list[_Piece] = []
        firsts, done = [], skipped
        for start, end, replacement in edits:
            pieces += self._unchanged(done, start)
            firsts.append(len(pieces))
            # One edit can move a comma past many tokens, which stay as they were written.
            words = replacement.split()
            done = end
            if {*words}.isdisjoint(self._words[start:end]):
                pieces += _replacing(start, end, words)
                continue
            old_done, new_done = start, 0
            for old, new, size in _shared_runs(self._words[start:end], words):
                pieces += _replacing(old_done, start + old, words[new_done:new])
                old_done, new_done = start + old + size, new + size
                pieces += self._unchanged(start + old, old_done)
        return [*pieces, *self._unchanged(done, done + _CONTEXT)], firsts

    def _unchanged(self, start: int, end: int) -> list[_Piece]:
        # Most tokens pass through here, and this is faster than calling `_Piece`.
        fields = zip(self._words[start:end], count(start), count(start), repeat(True))
        return [*map(tuple.__new__, repeat(_Piece), fields)]

    def _gap_before(
        self,
        pieces: Sequence[_Piece],
        places: Sequence[int],
        old: _Leanings,
        new: _Leanings,
        style: Style,
        index: int,
    ) -> str:
        """Return the space before a piece, from the `old` words' and the `new` pieces' leanings."""
        if not 0 < index < len(pieces):
            return ""
        left, right = pieces[index - 1 : index + 1]
        place = places[index]
        if (gap := self._beside_a_mark(left, right, place, style)) is not None:
            return gap
        leaning = new[index - 1][1], new[index][0]
        clings = not style.is_tokenised and any(leaning)
        if left.after is not None and right.before == place:
            gap = self._gap(place)
            if left.kept and right.kept:
                return gap
            would_join = left.text[-1].isalnum() and right.text[0].isalnum()
            if (old[place - 1][1], old[place][0]) == leaning and (gap or clings or not would_join):
                return gap
        crossed = range(place, place if right.before is None else right.before + 1)
        spaces = [*map(self._gap, crossed), ""]
        widest = max(spaces, key=lambda gap: (bool(_BREAK.search(gap)), bool(gap)))
        if not clings:
            return " " if not widest or self._words[place - 1 : place] == ["«"] else widest
        if right.kept and has_unspaced(right.text):  # Such a space parts two phrases.
            return widest
        return style.gap(left.text, right.text)

    def _beside_a_mark(self, left: _Piece, right: _Piece, place: int, style: Style) -> str | None:
        """Return the gap beside a mark: its own if it stays, or what a system gave it if new."""
        if style.is_tokenised or (left.kept and right.kept) or _BREAK.search(self._gap(place)):
            return None
        if right.kept and right.text in HIGH | {"»"} and left.text[-1].isalnum():
            return self._gap(right.before or 0) or None
        if left.kept and left.text == "«" and right.text[0].isalnum():
            return self._gap(place) or None
        if all(piece.kept or category(piece.text[0])[0] not in "PS" for piece in (left, right)):
            return None
        shown = style.shown(left.text, right.text)
        is_stop = not right.kept and right.text in LOW | HIGH
        return style.gap(left.text, right.text) if shown is None and is_stop else shown

    def _gap(self, token: int) -> str:
        if not 0 < token < len(self._tokens):
            return ""
        return self.slice(self._tokens[token - 1].end, self._tokens[token].start)

    def _written(self, piece: _Piece, style: Style, opens: bool) -> str:
        if piece.kept and piece.before is not None:
            return self.slice(*self._tokens[piece.before][1:])
        word = style.written(piece.text, opens)
        return word if _INNER_SPACE in self.text else word.replace(_INNER_SPACE, " ")

    def _trimmed(self, change: Change) -> Change:
        """Return the change without the spaces at either end that stay as they were."""
        start, end, new = change
        old = self.slice(start, end)
        leading = _shared_spaces(old, new)
        trailing = _shared_spaces(old[leading:][::-1], new[leading:][::-1])
        return Change(start + leading, end - trailing, new[leading : len(new) - trailing])


def _shared_spaces(old: str, new: str) -> int:
    """Count the white space with which both texts start."""
    size = min(len(old), len(new) - len(new.lstrip()))
    return next((index for index in range(size) if old[index] != new[index]), size)


def _shared_runs(old: Sequence[str], new: Sequence[str]) -> Sequence[tuple[int, int, int]]:
    if max(len(old), len(new)) >= _LONG_EDIT:
        return matching_runs(old, new)
    return SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()


def _place_after(place: int, piece: _Piece) -> int:
    """Return the source token that follows the piece, given the one that follows the last."""
    return place if piece.after is None else piece.after + 1


def _replacing(start: int, end: int, words: Sequence[str]) -> list[_Piece]:
    first, last = (start, end - 1) if start < end else (None, None)
    final = len(words) - 1
    return [
        _Piece(word, first if index == 0 else None, last if index == final else None, False)
        for index, word in enumerate(words)
    ]


def _without_fence(text: str) -> str:
    fenced = _FENCED.fullmatch(text)
    return (fenced[1] or "") if fenced else text


def _as_word(token: str, language: Language) -> str:
    if not token.isascii():
        token = normalize("NFC", token.translate(PLAIN_QUOTES) if language.plain_quotes else token)
    return _INNER_SPACE.join(token.split())


def make_changes(text: str, changes: Iterable[Change]) -> str:
    pieces, start = [], 0
    for change in changes:
        pieces += [text[start : change.start], change.replacement]
        start = change.end
    return "".join([*pieces, text[start:]])
