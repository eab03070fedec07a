"""From listings as a file or a caller has them to lists that can be compared with their sources."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache, partial
from itertools import chain, islice, pairwise
from typing import TypeVar

from rerank import _native
from rerank.errors import InputError, log
from rerank.nbest.cleaning.habits import Habits, find_habits
from rerank.nbest.cleaning.samples import look_like_samples, may_be_samples
from rerank.nbest.hypotheses import as_tuple, scores_of, texts_of, with_texts
from rerank.nbest.listing import Listing, ListOptions, Text
from rerank.nbest.lists import Hypothesis, NBest
from rerank.parallel import batched_to_fault
from rerank.text.inspection import Inspector
from rerank.text.marks import may_have_marks, remove_marks
from rerank.text.sentences import MAX_TOKENS, as_sentence

T = TypeVar("T")

_NOTICES = {
    "wrapped": "sentences have text or markup around an answer, which is removed",
    "characters": "sentences have unknown marks or look-alike characters, which are no edits",
    "verdict": "sentences have answers that find no error, which are votes for the source",
    "cut": "sentences have answers that stop early, which get the source's end",
    "repeated": "sentences have answers that say a passage twice, which is removed",
    "unrelated": "sentences have refusals or other unrelated answers, which have no say",
    "runaway": "sentences have answers that are looping or too long, which have no say",
    "unusable": "sentences have answers that are null, cut off or failed, which are left out",
    "missing": "sentences have no usable hypothesis, so the source stands in",
    "empty": "outputs are empty, and have no say",
    "absent": "sentences are absent, so their lines are empty; with --source they would be kept",
    "unsorted": "lists were not in order of score, so they are sorted, highest first",
}
_OF_A_SHIFT = ("unrelated", "missing", "cut", "wrapped")
"""What another sentence's output looks like. The shift is then the one thing to say."""
_AS_SAMPLES = "hypotheses repeat, so they are taken as samples; --no-samples keeps them a beam"
_AS_BEAMS = "the lists are taken as beams, best first; if they are samples, give --samples"
_STUDIED = 100
"""The lists from which a file's habits are learnt."""


class Cleaner:
    """Takes the listings of one file in order, and reports at the end what it met."""

    def __init__(self, name: str, against: str, text: Text, options: ListOptions) -> None:
        self._name = name
        self._text = text
        self._options = options
        by_default = options.retokenize or text is Text.CHAT
        self._mends = text is not Text.DECODED and (
            by_default if options.clean is None else options.clean
        )
        self._habits, self.sampled = Habits(), bool(options.sampled)
        self._has_habits = False
        self.inspector = Inspector(name, against, retokenized=options.retokenize or options.raw)
        self._met: dict[str, list[int]] = {}  # The first id, the last, and the count of each kind.

    def study(
        self, pairs: Iterable[tuple[str, Listing]], *, hint: bool = True
    ) -> Iterator[tuple[str, Listing]]:
        """The same pairs, once the first have shown what kind of lists they are."""
        first, everything = _peeked(pairs)
        if self._mends:
            self._habits = find_habits(
                [(s, text) for s, own in first for text in texts_of(own.hypotheses)[:3]]
            )
        self._has_habits = any(self._habits)
        lists = [own.hypotheses for _, own in first if not own.sampled]
        if self._mends and self._options.sampled is None and self._text is Text.MARKED:
            self.sampled = look_like_samples(lists)
            if self.sampled or (hint and may_be_samples(lists)):
                log.info("%s: %s", self._name, _AS_SAMPLES if self.sampled else _AS_BEAMS)
        return everything

    def study_lines(self, pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        """The same for plain output, which is mended only on request."""
        first, everything = _peeked(pairs)
        self._mends = bool(self._options.clean)
        self._habits = find_habits(first) if self._mends else Habits()
        self._has_habits = any(self._habits)
        return everything

    def screen(self, pairs: Iterable[tuple[str, Listing]]) -> Iterator[tuple[str, Listing, bool]]:
        """Each pair, and whether its hypotheses are fit for use as they are."""
        for some in batched_to_fault(pairs, _STUDIED):
            lists = [(s, texts_of(own.hypotheses), scores_of(own.hypotheses)) for s, own in some]
            fit = _native.are_clean(lists, self._mends) if self._is_usual() else [False] * len(some)
            yield from ((*pair, is_fit) for pair, is_fit in zip(some, fit, strict=True))

    def clean(self, source: str, listing: Listing, is_fit: bool) -> NBest:
        hypotheses: Sequence[Hypothesis] = listing.hypotheses
        sampled = listing.sampled or self.sampled
        if is_fit and not listing.unusable:
            self.inspector.see_order(source, texts_of(hypotheses)[0] if source else "")
            return NBest(source, as_tuple(hypotheses), sampled)
        if listing.unusable:
            self._note("unusable", listing.number)
        if self._mends:
            mended = [self.mend(source, h.text, listing.number) for h in hypotheses]
            pairs = zip(mended, hypotheses, strict=True)
            hypotheses = [
                h if t is h.text else h._replace(text=t) for t, h in pairs if t is not None
            ]
        given = texts_of(hypotheses)
        if (texts := self._as_tokens(source, given)) != given:
            hypotheses = with_texts(hypotheses, texts)
        if not sampled and _is_unsorted(hypotheses):
            hypotheses = sorted(hypotheses, key=lambda hypothesis: -(hypothesis.score or 0))
            self._note("unsorted", listing.number)
        if not any(texts) and (source or (listing.source == "" and not listing.line)):
            self._note("missing" if source else "absent", listing.number)
        nbest = NBest(source, as_tuple(hypotheses), sampled)
        if source and listing.hypotheses and not hypotheses:  # It may belong to another source.
            self.inspector.see_order(source, _start_of(listing.hypotheses[0].text))
        else:
            self.inspector.see(source, nbest.best if source else "")
        return nbest

    def notable_lines(self, sources: Sequence[str], texts: Sequence[str]) -> Iterator[int]:
        """The places of those that need `clean_line`, each of which must get it in its turn."""
        usual, done = self._is_usual(), 0
        pairs = [*zip(sources, texts, strict=True)]
        for at in (
            _native.notable_lines(sources, texts, self._mends) if usual else range(len(texts))
        ):
            self.inspector.pass_over(pairs[done:at])
            yield at
            done = at + 1
        self.inspector.pass_over(pairs[done:])

    def clean_line(self, source: str, text: str, number: int) -> str:
        """The same for a system's plain output, and quicker. One with no say is empty."""
        if not text and source:
            self._note("empty", number)
        if not text or text == source or self._is_clean(source, text):
            self.inspector.see_order(source, text or source if source else "")
            return text
        if (mended := self.mend(source, text, number) if self._mends else text) is None:
            self.inspector.see_order(source, _start_of(text))
            return ""
        [text] = self._as_tokens(source, [mended])
        self.inspector.see(source, text or source if source else "")
        return text

    def _is_clean(self, source: str, text: str) -> bool:
        return self._is_usual() and _native.is_clean(source, text, self._mends)

    def _is_usual(self) -> bool:
        return not (self._has_habits or self._options.language)

    def mend(self, source: str, text: str, number: int) -> str | None:
        """The answer alone, or None if it is to have no say."""
        if not source:
            if len(text) <= MAX_TOKENS or len(text.split()) <= MAX_TOKENS:
                return text
            self._note("runaway", number)
            return None
        if not (self._has_habits or _native.may_have_debris(source, text)):
            return text
        mended, faults = self._mend(source, text)
        for fault in faults:
            self._note(fault, number)
        return mended

    @cached_property
    def _mend(self) -> Callable[[str, str], tuple[str | None, tuple[str, ...]]]:
        """It remembers, since samples repeat, and so do short sentences."""
        from rerank.nbest.cleaning.mending import mend

        return lru_cache(256)(partial(mend, habits=self._habits, chatty=self._text is Text.CHAT))

    def _as_tokens(self, source: str, texts: list[str]) -> list[str]:
        texts = list(map(as_sentence, texts))
        together = "".join(texts)
        marked = self._text is Text.MARKED and self._options.clean is not False
        if marked and not (self._mends and source) and may_have_marks(together):
            texts = [remove_marks(text, source) for text in texts]
        if self._options.retokenize and source and not self._options.raw:
            texts = self._options.in_tokens(source, texts)
        return list(map(as_sentence, texts)) if len(together) > MAX_TOKENS else texts

    def _note(self, kind: str, number: int) -> None:
        first, last, count = self._met.get(kind, (number, -1, 0))
        self._met[kind] = [first, number, count + (number != last)]

    def report(self, total: int) -> None:
        notices = [
            f"{count} of {total} {text}; the first is id {first} (sentence {first + 1})"
            for kind, text in _NOTICES.items()
            if kind in self._met and not (self.inspector.shift and kind in _OF_A_SHIFT)
            for first, _, count in [self._met[kind]]
        ]
        if notices:
            log.warning("%s: %s", self._name, "\n  ".join(notices))
        self.inspector.report()


def _peeked(items: Iterable[T]) -> tuple[list[T], Iterator[T]]:
    """The first items, and all. A fault among the first is raised only at its place."""
    first, rest = list[T](), iter(items)

    def failing(error: InputError) -> Iterator[T]:
        yield from first
        raise error

    try:
        first.extend(islice(rest, _STUDIED))
    except InputError as error:
        return first, failing(error)
    return first, chain(first, rest)


def _start_of(text: str) -> str:
    return " ".join(text[:MAX_TOKENS].split())


def _is_unsorted(hypotheses: Sequence[Hypothesis]) -> bool:
    scores = scores_of(hypotheses)
    return None not in scores and any(a < b for a, b in pairwise(scores))  # type: ignore[operator]
