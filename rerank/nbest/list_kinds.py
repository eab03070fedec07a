"""The one rule that tells a beam from samples, and scores from costs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import attrgetter
from typing import Any

from rerank.errors import InputError, log
from rerank.nbest.hypotheses import Hypotheses, Hypothesis
from rerank.nbest.listing import Listing, Reader, Text
from rerank.text.files.column_names import words_of

_SAMPLE_WORDS = {"sample", "generation", "completion", "response", "answer"}
_BEAM_WORDS = {"beam", "best", "nbest", "hyp", "hypo", "hypothese", "hypothesi", "gec"}
"""These lack any final "s". The last is of `gec_outputs`, in the released beams of T5."""
_STUDIED = 100
_REPEATED_SHARE, _MIN_REPEATS = 0.3, 3
"""A beam's entries differ, and only a few come out alike once they are text."""
_RISING_SHARE = 0.8
_SCORE = attrgetter("score")


def says_samples(name: str) -> bool | None:
    """Tell whether the name of a key or column is one for samples, or for a beam, or neither."""
    words = {word.removesuffix("s") for word in words_of(name).split()}
    return True if words & _SAMPLE_WORDS else False if words & _BEAM_WORDS else None


def look_like_samples(lists: Sequence[Hypotheses]) -> bool:
    """Tell whether many entries repeat an earlier one of their list, score and all."""
    several = [entries for entries in lists if len(entries) > 2]
    distinct = sum(len({*zip(entries.texts, entries.scores, strict=True)}) for entries in several)
    repeats = sum(map(len, several)) - distinct
    return repeats >= _MIN_REPEATS and repeats > _REPEATED_SHARE * sum(map(len, several))


def with_kinds(listings: Iterator[Listing], reader: Reader) -> Iterator[Listing]:
    """Yield listings that say whether they are samples, and whose higher scores are better.

    The options decide; then many repeats, which no beam has; then what the file says. A list that
    leaves it open has None, for `check_open_kind` once it is cleaned.
    """
    options, sampled = reader.options, reader.options.sampled
    head = list(islice(listings, _STUDIED))
    first_lists = [Hypotheses.of(listing.hypotheses) for listing in head if not listing.sampled]
    if sampled is None and reader.text is Text.MARKED and look_like_samples(first_lists):
        log.info("%s: hypotheses repeat, so they are taken as samples", reader.file.name)
        sampled = True
    directions = dict.fromkeys([True, False, None], 0)
    for count, listing in enumerate(chain(head, listings), 1):
        hypotheses = listing.hypotheses
        if options.costs:
            hypotheses = Hypotheses.of(hypotheses)
            scores = [score and -score for score in hypotheses.scores]
            hypotheses = Hypotheses(hypotheses.texts, scores, hypotheses.features)
        is_sampled = listing.sampled if sampled is None else sampled
        if options.costs is None and not is_sampled and reader.text is not Text.DECODED:
            directions[_rises(hypotheses)] += 1
            if count % _STUDIED == 0 and directions[True] > _STUDIED / 2:
                _check_direction(directions, reader.file.name)
        if is_sampled is not listing.sampled or hypotheses is not listing.hypotheses:
            listing = listing._replace(hypotheses=hypotheses, sampled=is_sampled)
        yield listing
    _check_direction(directions, reader.file.name)


def check_open_kind(texts: Sequence[str], only_best: bool) -> None:
    """Refuse a list of no known kind if a vote, or the commonest text, may not give its first."""
    votes = [*Counter(filter(None, texts)).values()]
    if len(votes) > 1 and (votes[0] < max(votes) if only_best else 2 * votes[0] <= sum(votes)):
        raise InputError(
            "the file does not say whether the hypotheses are samples or a beam, best first;"
            " give --samples or --no-samples"
        )


def _rises(hypotheses: Sequence[Hypothesis]) -> bool | None:
    """Tell whether scores only rise, or return None if they are all the same.

    Log probabilities, which no cost is, never count as rising.
    """
    scores = hypotheses.scores if type(hypotheses) is Hypotheses else [*map(_SCORE, hypotheses)]
    known: Any = [score for score in scores if score is not None] if None in scores else scores
    if known and known[0] > known[-1]:  # This is the usual case.
        return False
    if not known or min(known) == max(known):
        return None
    return known[-1] > 0 and [*known] == sorted(known)


def _check_direction(directions: dict[bool | None, int], name: str) -> None:
    if directions[True] > _RISING_SHARE * (directions[True] + directions[False]):
        raise InputError(
            f"{name}: the scores rise down the lists; give --costs if lower is better, or"
            " --no-costs if the best hypothesis comes last"
        )
