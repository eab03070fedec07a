"""LanguageTool's replies are a system's output, with the first suggestion of each match made."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from rerank.errors import InputError
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader, Text
from rerank.text.files import Kind, Record, TextFile, first_record, quote, read_records

_UNITS = "utf-16-le"
"""Its offsets count the units of this encoding, each of two bytes."""


class LanguageTool(Reader):
    """There is a reply for each source, or one for all of them as the lines of a text."""

    text = Text.PLAIN
    takes = ()

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        return file.kind is Kind.JSON and isinstance(first_record(file).get("matches"), list)

    def read(self) -> Iterator[Listing]:
        if not self.sources:
            raise InputError(f"{self.file.name} has only offsets into its sources; give --source")
        records, sources = read_records(self.file, dict), iter(self.sources.copy())
        head = list(islice(records, 2))
        if len(head) == 1:
            sources = iter(["\n".join(sources)])
        number = 0
        for line, record in chain(head, records):
            source = next(sources, None)
            try:  # A reply too many is left for the check of the files' lengths.
                text = "" if source is None else _corrected(source, record)
            except InputError as error:
                raise self.file.error(line, str(error)) from None
            for sentence in text.split("\n") if len(head) == 1 else [text]:
                yield Listing(number, line, [Hypothesis(sentence)])
                number += 1


def _corrected(source: str, reply: Record) -> str:
    units, pieces, done = source.encode(_UNITS), [], 0
    try:
        matches: Sequence[Record] = sorted(reply["matches"], key=lambda match: match["offset"])
        for match in matches:
            start, end = 2 * match["offset"], 2 * (match["offset"] + match["length"])
            old = units[start:end].decode(_UNITS)
            _check_match(match, old, source, fits=0 <= start <= end <= len(units))
            new = next((first["value"] for first in match.get("replacements") or []), None)
            if new is not None and start >= done and "\n" not in old + new:
                pieces += [units[done:start].decode(_UNITS), new]
                done = end
    except (KeyError, TypeError, AttributeError, UnicodeError):
        raise InputError("expected a reply of LanguageTool, with its matches' offsets") from None
    return "".join([*pieces, units[done:].decode(_UNITS)])


def _check_match(match: Record, old: str, source: str, *, fits: bool) -> None:
    context = match.get("context") or {}
    if "text" in context:
        marked = context["text"].encode(_UNITS)[2 * context["offset"] :][: 2 * context["length"]]
        fits = fits and marked.decode(_UNITS).split() == old.split()
    sentence = " ".join((match.get("sentence") or "").split())
    if not fits or sentence not in " ".join(source.split()):
        raise InputError(
            f"a match does not fit the source {quote(source)}; give the text that was checked"
        )
