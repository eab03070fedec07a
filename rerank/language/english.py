"""English, in the tokens of the CoNLL shared tasks."""

import re
from collections.abc import Iterable, Iterator, Sequence

from rerank import _native
from rerank.language.language import Language
from rerank.text.tokenizer import Token

_OPENER = re.compile(r"i|you|s?he|it|we|they|the|then|there|this|my|so|but|when|after|also|however")
_ABBREVIATION = re.compile(r"(?i)etc|approx|al|cf|incl|esp|eg|ie|resp|.")


class English(Language):
    def split(self, text: str) -> Sequence[str]:
        return _native.tokenize(text, False)

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        return [*super().sentence_starts(text, tokens), *_careless_starts(tokens)]


ENGLISH = English()


def _careless_starts(tokens: Sequence[Token]) -> Iterator[int]:
    """Sentences that lack their capital, but start as sentences often do."""
    for at, (word, stop, first) in enumerate(zip(tokens, tokens[1:], tokens[2:], strict=False), 2):
        ends = stop.text in ".!?" and word.text.isalpha() and not _ABBREVIATION.fullmatch(word.text)
        if ends and first.start > stop.end and _OPENER.fullmatch(first.text):
            yield at
