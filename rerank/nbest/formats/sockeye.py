"""Sockeye's JSON output, whose ids count from 1 and whose scores are costs."""

from collections.abc import Iterator
from functools import partial

from rerank.errors import InputError
from rerank.nbest.formats.json_lines import as_answer, as_number
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, Reader
from rerank.text.files import Kind, Record, TextFile, as_text, first_record, read_records


class Sockeye(Reader):
    has_ids = True
    takes = ()

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        return file.kind is Kind.JSON and {"sentence_id", "translation"} <= {*first_record(file)}

    def read(self) -> Iterator[Listing]:
        for line, listing in read_records(self.file, partial(_parse, self.options.costs is None)):
            yield listing._replace(line=line)


def _parse(negates: bool, record: Record) -> Listing:
    number = record.get("sentence_id")
    texts = record.get("translations") or [record.get("translation")]
    costs = record.get("scores") or [record.get("score")]
    if not (isinstance(texts, list) and isinstance(costs, list) and len(texts) == len(costs)):
        raise InputError('expected as many "scores" as "translations"')
    if not isinstance(number, int) or number < 1:
        raise InputError('expected a "sentence_id" of 1 or more')
    hypotheses = []
    for text, cost in zip(texts, costs, strict=True):
        # With target factors there is a cost for each, and the words' comes first.
        value = as_number(cost[0] if isinstance(cost, list) and cost else cost, "scores")
        hypotheses.append(
            Hypothesis(as_answer(text, "translation"), -value if value and negates else value)
        )
    source = record.get("text")  # Sockeye passes it through from JSON input.
    return Listing(number - 1, 0, hypotheses, as_text(source, "text") if source else None)
