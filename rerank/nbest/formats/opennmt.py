"""The output files and verbose logs of OpenNMT-py and of the Lua OpenNMT."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress

from rerank.errors import located
from rerank.nbest.formats.text import CTranslate2, PlainText
from rerank.nbest.hypotheses import Hypothesis
from rerank.nbest.listing import Listing, finite
from rerank.text.files import NUMBER, Kind, TextFile
from rerank.text.sentences import as_sentence, normalize_spaces

_LINE = re.compile(
    r"(?:\[[^\]]* (?:INFO|DEBUG)\] ?)?"
    r"(?:SENT (?P<number>[1-9]\d{0,14}):|PRED \d+:(?P<best>)"
    rf"|PRED SCORE: (?P<best_score>{NUMBER})\s*$|(?P<beam>BEST HYP:)|\[(?P<score>{NUMBER})\])"
    r"(?P<text>.*)"
)
_SCORE_LAST = re.compile(rf"(?:tensor\()?({NUMBER})\)?")
_LINKS = re.compile(r"(?:^| )\|\|\|(?: \d+-\d+)*\s*$")


class OpenNmt(PlainText):
    has_ids = True

    @classmethod
    def recognises(cls, file: TextFile) -> bool:
        return file.kind in (Kind.OPENNMT, Kind.SCORED) and not CTranslate2.recognises(file)

    def read(self) -> Iterator[Listing]:
        return _read_log(self.file) if self.file.kind is Kind.OPENNMT else super().read()

    def _parse(self, line: str) -> Hypothesis:
        """Parse the text, then perhaps `||| links`, then perhaps a tab and the score."""
        text, tab, last = line.rstrip().rpartition("\t")
        if tab and (score := _SCORE_LAST.fullmatch(last)):
            return Hypothesis(normalize_spaces(_LINKS.sub("", text)), finite(float(score[1])))
        return super()._parse(_LINKS.sub("", line))


def _read_log(file: TextFile) -> Iterator[Listing]:
    current, shard_start = None, 0
    for line, match in enumerate(map(_LINE.match, file.lines()), 1):
        if not match:
            continue
        text = _sentence(match["text"].strip())
        if match["number"]:
            if current:
                yield current
                if match["number"] == "1":  # Each shard counts from 1 again.
                    shard_start = current.number + 1
            with located(f"{file.name}, line {line}"):
                hypotheses = list[Hypothesis]()
                number = shard_start + int(match["number"]) - 1
                current = Listing(number, line, hypotheses, as_sentence(text))
        elif current is None:
            continue
        elif match["beam"]:
            hypotheses.clear()  # The beam starts with the prediction again.
        elif match["best_score"]:
            score = finite(float(match["best_score"]))
            hypotheses[:1] = [best._replace(score=score) for best in hypotheses[:1]]
        else:
            scored = match["score"]
            hypotheses.append(Hypothesis(text, finite(float(scored)) if scored else None))
    if current:
        yield current


def _sentence(text: str) -> str:
    """Return the text as a sentence. OpenNMT-py prints a list of tokens as Python does."""
    if text == "[]" or (text.startswith(("['", '["')) and text.endswith("]")):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            text = " ".join(ast.literal_eval(text)).encode().decode()
    return normalize_spaces(text)
