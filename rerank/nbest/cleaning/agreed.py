"""What looks like drift or debris from one system is a correction if every system wrote it."""

from collections.abc import Callable, Sequence
from itertools import compress, count
from operator import ne

from rerank.nbest.listing import ListOptions
from rerank.text.scripts import match_unicode_form

_QUOTES = '"\u201c\u201d\u201e\u00ab\u00bb'
_HABIT = 0.1
"""Systems that put this share of their lines in quotes do so by habit."""


def agreed_lines(
    batches: Sequence[Sequence[Sequence[str]]], options: ListOptions, is_alike: Callable[[], bool]
) -> dict[int, str]:
    """Return by index the lines that all wrote, and that lost only spacing or outer quotes.

    Each system's batch has the sources, the cleaned lines and the lines as they were read.
    `is_alike` tells whether the systems tokenise as the sources do.
    """
    if len(batches) < 2 or any(len(batch) < 3 for batch in batches):
        return {}
    sources, cleaned, lines = batches[0]
    respaced, quoted = {}, {}
    for index in compress(count(), map(ne, cleaned, lines)):
        source, line = sources[index], lines[index]
        if not (cleaned[index] and all(line in batch[2][index : index + 1] for batch in batches)):
            continue
        if options.raw and line.strip(_QUOTES) == cleaned[index]:
            quoted[index] = line
        elif is_alike() and options.in_tokens(source, [line]) == [cleaned[index]]:
            respaced[index] = match_unicode_form(source, line)
    return respaced | quoted if len(quoted) < _HABIT * len(lines) else respaced
