"""The output of every command that corrects."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from rerank.cli.options import CorrectionFormat
from rerank.combine.corrected_text import restore_correction
from rerank.combine.correction import Correction, correction_as_json, correction_as_m2
from rerank.errors import located
from rerank.language.raw_sentence import RawSentence, find_sentence
from rerank.nbest import NBest
from rerank.nbest.outputs import Outputs, tokenize_outputs
from rerank.nbest.raw import restore_list, tokenize_list
from rerank.progress import track


class RawLayer:
    """With --raw, tokenises what goes into a method, and gives what comes out its own spacing back.

    The method must give one result for each input, in order. `first` is the first one's number.
    """

    def __init__(self, raw: bool, first: int = 0) -> None:
        self._raw = raw
        self._first = first
        self._waiting: deque[Sequence[RawSentence]] = deque()

    def sources(self, texts: Iterable[str]) -> Iterable[str]:
        return (nbest.source for nbest in self.lists(NBest(text, ()) for text in texts))

    def lists(self, lists: Iterable[NBest]) -> Iterator[NBest]:
        for number, nbest in enumerate(lists, self._first + 1):
            if self._raw:
                with located(f"sentence {number}"):
                    sentence, nbest = tokenize_list(nbest)
                self._waiting.append([sentence])
            yield nbest

    def outputs(self, rows: Iterable[Outputs]) -> Iterator[Outputs]:
        for number, row in enumerate(rows, self._first + 1):
            if self._raw:
                with located(f"sentence {number}"):
                    sentences, row = tokenize_outputs(row)
                self._waiting.append(sentences)
            yield row

    def restore_lists(self, lists: Iterable[NBest]) -> Iterator[NBest]:
        for nbest in lists:
            yield (
                restore_list(find_sentence(self._waiting.popleft(), nbest.source), nbest)
                if self._raw
                else nbest
            )

    def format(self, corrections: Iterable[Correction], to: CorrectionFormat) -> Iterator[str]:
        """M2 is always in tokens."""
        for number, correction in enumerate(track(corrections, "correcting"), self._first):
            text = restore_correction(self._waiting.popleft(), correction) if self._raw else None
            if to is CorrectionFormat.TEXT:
                yield (text or correction).text.replace("\n", " ") + "\n"
            elif to is CorrectionFormat.JSONL:
                yield text.as_json(number) if text else correction_as_json(number, correction)
            else:
                with located(f"sentence {number + 1}"):
                    block = correction_as_m2(correction)
                yield block
