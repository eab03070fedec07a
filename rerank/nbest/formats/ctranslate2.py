"""CTranslate2's files: `score ||| text`, perhaps with token scores after it; or the text alone."""

import re

from rerank.nbest.formats.text import PlainText
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import finite
from rerank.text.files import NUMBER, Kind, TextFile
from rerank.text.sentences import as_words

SCORE_FIRST = re.compile(rf"\s*({NUMBER}) \|\|\|(.*)")
_TOKEN_SCORES = re.compile(rf" \|\|\|(?: {NUMBER})+\s*$")


class CTranslate2(PlainText):
    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        return file.kind is Kind.SCORED and bool(SCORE_FIRST.match(file.start))

    def _parse(self, line: str) -> Hypothesis:
        if scored := SCORE_FIRST.match(line):
            text = as_words(_TOKEN_SCORES.sub("", scored[2]))
            return Hypothesis(text, finite(float(scored[1])))
        return super()._parse(line)
