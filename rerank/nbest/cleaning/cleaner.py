"""Cleaning: from listings as they were read to lists that can be compared with their sources."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache, partial

from rerank import _native
from rerank.batching import batched_to_fault
from rerank.errors import InputError, log
from rerank.nbest.cleaning.boilerplate import Boilerplate, find_boilerplate
from rerank.nbest.hypotheses import Hypotheses
from rerank.nbest.listing import Listing, ListOptions, Text
from rerank.nbest.lists import ListKind, NBest
from rerank.text.files import TextFile
from rerank.text.inspection import Inspector
from rerank.text.marks import may_have_marks, remove_marks
from rerank.text.sentences import MAX_TOKENS, as_sentence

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
_SIGNS_OF_A_SHIFT = ("unrelated", "missing", "cut", "wrapped")
"""Another sentence's output looks like these. The shift is then the one thing to report."""
_AS_SAMPLES = "hypotheses repeat, so they are taken as samples; --no-samples keeps them a beam"
_AS_BEAMS = "the lists are taken as beams, best first; if they are samples, give --samples"
STUDIED = 100
"""A file's boilerplate is learnt from so many lists."""


class Cleaner:
    """A cleaner takes the listings of one file in order, and reports their faults at the end."""

    def __init__(self, name: str, against: str, text: Text, options: ListOptions) -> None:
        self._name = name
        self._text = text
        self._options = options
        by_default = options.retokenize or text is Text.CHAT
        self._mends = text is not Text.DECODED and (
            by_default if options.clean is None else options.clean
        )
        self._boilerplate, self.sampled = Boilerplate(), bool(options.sampled)
        self._has_boilerplate = False
        self.inspector = Inspector(name, against, retokenized=options.retokenize or options.raw)
        self._faults: dict[str, list[int]] = {}  # Each kind has its first id, last id and count.

    def study(self, lists: Sequence[NBest], *, hint: bool = True) -> None:
        """Learn from a file's first lists what kind of lists they are."""
        if not self._mends:
            return
        lists = lists[:STUDIED]
        pairs = [(nbest.source, text) for nbest in lists for text in nbest.columns.texts[:3]]
        self._learn_boilerplate(pairs)
        if self._options.sampled is None and self._text is Text.MARKED:
            beams = [nbest.columns for nbest in lists if nbest.kind is ListKind.BEAM]
            self.sampled = look_like_samples(beams)
            if self.sampled or (hint and may_be_samples(beams)):
                log.info("%s: %s", self._name, _AS_SAMPLES if self.sampled else _AS_BEAMS)

    def _learn_boilerplate(self, pairs: Sequence[tuple[str, str]]) -> None:
        self._boilerplate = find_boilerplate(pairs)
        self._has_boilerplate = any(self._boilerplate)

    def clean_listings(
        self, pairs: Iterable[tuple[str, Listing]], file: TextFile
    ) -> Iterator[NBest]:
        """Yield a record for each source and its listing."""
        count = 0
        with self.inspector.explain_mismatch():
            for batch in batched_to_fault(pairs, STUDIED):
                lists = [
                    NBest(source, listing.hypotheses, listing.sampled, id=listing.id, number=number)
                    for number, (source, listing) in enumerate(batch, count)
                ]
                if not count:
                    self.study(lists)
                count += len(lists)
                are_clean = self._are_clean(lists)
                for nbest, (_, listing), is_clean in zip(lists, batch, are_clean, strict=True):
                    try:
                        yield self._clean(nbest, listing, is_clean)
                    except InputError as error:
                        raise file.error(listing.line, str(error)) from None
        self.report(count)

    def _are_clean(self, lists: Sequence[NBest]) -> list[bool]:
        """Say for each list whether its hypotheses are fit for use as they are."""
        if not self._can_screen():
            return [False] * len(lists)
        columns = [(row.source, row.columns.texts, row.columns.scores) for row in lists]
        return _native.are_clean(columns, self._mends)

    def _clean(self, nbest: NBest, listing: Listing, is_clean: bool) -> NBest:
        nbest = nbest.replace(sampled=True) if self.sampled else nbest
        source, hypotheses = nbest.source, nbest.columns
        if is_clean and not listing.unusable:
            self.inspector.check_order(source, hypotheses.texts[0] if source else "")
            return nbest
        if listing.unusable:
            self._note("unusable", listing.number)
        if self._mends:
            mended = [*map(partial(self.mend, source, number=listing.number), hypotheses.texts)]
            kept = [index for index, text in enumerate(mended) if text is not None]
            hypotheses = hypotheses.with_texts([text or "" for text in mended]).among(kept)
        texts = self._as_tokens(source, hypotheses.texts)
        hypotheses, scores = hypotheses.with_texts(texts), hypotheses.scores
        if not nbest.sampled and None not in scores:
            order = sorted(range(len(scores)), key=lambda index: -(scores[index] or 0))
            if order != sorted(order):
                hypotheses = hypotheses.among(order)
                self._note("unsorted", listing.number)
        if not any(texts) and (source or (listing.source == "" and not listing.line)):
            self._note("missing" if source else "absent", listing.number)
        nbest = nbest.replace(hypotheses=hypotheses)
        if source and listing.hypotheses and not hypotheses:  # It may belong to another source.
            self.inspector.check_order(source, _start_of(listing.hypotheses[0].text))
        else:
            self.inspector.check(source, nbest.best if source else "")
        return nbest

    def clean_lines(
        self, batches: Iterable[Sequence[Sequence[str]]], file: TextFile
    ) -> Iterator[tuple[Sequence[str], Sequence[str], Sequence[str]]]:
        """Yield each batch of sources and of a system's plain lines, with those lines cleaned.

        Such output is mended only on request. A line that abstains becomes empty.
        """
        self._mends, count = bool(self._options.clean), 0
        with self.inspector.explain_mismatch():
            for sources, lines in batches:
                batch = [*zip(sources, lines, strict=True)]
                if self._mends and not count:
                    self._learn_boilerplate(batch[:STUDIED])
                cleaned, done = [*lines], 0
                suspects: Iterable[int] = range(len(lines))
                if self._can_screen():  # Keep those that may need cleaning, or be out of place.
                    suspects = _native.notable_lines(sources, lines, self._mends)
                for index in suspects:
                    self.inspector.skip(batch[done:index])
                    try:
                        cleaned[index] = self._clean_line(*batch[index], count + index)
                    except InputError as error:
                        raise file.error(count + index + 1, str(error)) from None
                    done = index + 1
                self.inspector.skip(batch[done:])
                count += len(batch)
                yield sources, lines, cleaned
        self.report(count)

    def _clean_line(self, source: str, text: str, number: int) -> str:
        if not text and source:
            self._note("empty", number)
        is_trivial = not text or text == source
        if is_trivial or (self._can_screen() and _native.is_clean(source, text, self._mends)):
            self.inspector.check_order(source, text or source if source else "")
            return text
        if (mended := self.mend(source, text, number) if self._mends else text) is None:
            self.inspector.check_order(source, _start_of(text))
            return ""
        [text] = self._as_tokens(source, [mended])
        self.inspector.check(source, text or source if source else "")
        return text

    def _can_screen(self) -> bool:
        """Tell whether C++ can pass clean texts. It knows no boilerplate or language's rules."""
        return not (self._has_boilerplate or self._options.language)

    def mend(self, source: str, text: str, number: int) -> str | None:
        """Return the answer alone, or None if the hypothesis abstains."""
        if not source:
            if len(text) <= MAX_TOKENS or len(text.split()) <= MAX_TOKENS:
                return text
            self._note("runaway", number)
            return None
        if not (self._has_boilerplate or _native.may_have_debris(source, text)):
            return text
        mended, faults = self._mend(source, text)
        for fault in faults:
            self._note(fault, number)
        return mended

    @cached_property
    def _mend(self) -> Callable[[str, str], tuple[str | None, tuple[str, ...]]]:
        """Return `mend` with a cache, since samples repeat, and so do short sentences."""
        from rerank.nbest.cleaning.mending import mend

        chatty = self._text is Text.CHAT
        return lru_cache(256)(partial(mend, boilerplate=self._boilerplate, chatty=chatty))

    def _as_tokens(self, source: str, texts: Sequence[str]) -> list[str]:
        texts = list(map(as_sentence, texts))
        together = "".join(texts)
        marked = self._text is Text.MARKED and self._options.clean is not False
        if marked and not (self._mends and source) and may_have_marks(together):
            texts = [remove_marks(text, source) for text in texts]
        if self._options.retokenize and source and not self._options.raw:
            texts = self._options.in_tokens(source, texts)
        return list(map(as_sentence, texts)) if len(together) > MAX_TOKENS else texts

    def _note(self, kind: str, number: int) -> None:
        first, last, count = self._faults.get(kind, (number, -1, 0))
        self._faults[kind] = [first, number, count + (number != last)]

    def report(self, total: int) -> None:
        notices = [
            f"{count} of {total} {text}; the first is id {first} (sentence {first + 1})"
            for kind, text in _NOTICES.items()
            if kind in self._faults and not (self.inspector.shift and kind in _SIGNS_OF_A_SHIFT)
            for first, _, count in [self._faults[kind]]
        ]
        if notices:
            log.warning("%s: %s", self._name, "\n  ".join(notices))
        self.inspector.report()


def _start_of(text: str) -> str:
    return " ".join(text[:MAX_TOKENS].split())


_REPEATED_SHARE, _MIN_REPEATS = 0.3, 3
"""A beam's entries differ, and only a few come out alike once they are text."""


def look_like_samples(lists: Sequence[Hypotheses]) -> bool:
    """Tell whether many entries repeat an earlier one of their list, score and all."""
    several = [entries for entries in lists if len(entries) > 2]
    distinct = sum(len({*zip(entries.texts, entries.scores, strict=True)}) for entries in several)
    repeats = sum(map(len, several)) - distinct
    return repeats >= _MIN_REPEATS and repeats > _REPEATED_SHARE * sum(map(len, several))


def may_be_samples(lists: Sequence[Hypotheses]) -> bool:
    """Tell whether a list has no scores, so that nothing shows that its first is its best."""
    return any(len(entries) > 2 and entries.scores[0] is None for entries in lists)
