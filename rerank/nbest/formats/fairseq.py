"""The logs of fairseq-generate and fairseq-interactive."""

import math
import re
from collections.abc import Iterator

from rerank.errors import InputError
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader, finite
from rerank.nbest.ordering import by_number
from rerank.text.files import Kind, TextFile, quote
from rerank.text.sentences import as_sentence, normalize_spaces

_TAGGED = re.compile(r"([SHD])-(\d{1,15})(?:\t|$)")
_TOKEN_IDS = re.compile(r"\d+(?: \d+)*")


class Fairseq(Reader):
    has_ids = may_skip = True
    kinds = (Kind.FAIRSEQ,)
    takes = ()

    def read(self) -> Iterator[Listing]:
        """Yield the lists in order of id, with scores turned from base 2 into natural logs."""
        return by_number(_listings(self.file))


def _listings(file: TextFile) -> Iterator[Listing]:
    current = None
    for line, fields in enumerate(file.parse_lines(_parse), 1):
        if fields is None:
            continue
        tag, number, hypothesis = fields
        if current is None or current.number != number or tag == "S":
            if current:
                yield current
            hypotheses = list[Hypothesis]()
            current = Listing(number, line, hypotheses, hypothesis.text if tag == "S" else None)
        if tag == "H":
            hypotheses.append(hypothesis)
        elif tag == "D" and hypotheses and _TOKEN_IDS.fullmatch(hypotheses[-1].text):
            # H keeps the tokenisation, but with a byte-level vocabulary only D is text.
            source_is_ids = _TOKEN_IDS.fullmatch(current.source or "")
            if source_is_ids and hypothesis.text != hypotheses[-1].text:
                current = current._replace(source=None)
            hypotheses[-1] = hypothesis
    if current:
        yield current


def _parse(line: str) -> tuple[str, int, Hypothesis] | None:
    if not (tagged := _TAGGED.match(line)):
        return None
    tag, number, rest = tagged[1], int(tagged[2]), line[tagged.end() :]
    if tag == "S":
        return tag, number, Hypothesis(as_sentence(rest))
    field, _, text = rest.partition("\t")
    try:
        score = finite(float(field) * math.log(2))
    except ValueError:
        raise InputError(f"expected a score and a hypothesis, but found {quote(line)}") from None
    return tag, number, Hypothesis(normalize_spaces(text), score)
