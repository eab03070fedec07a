"""English gets the tokens of the CoNLL shared tasks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from rerank import _native
from rerank.language.general import General
from rerank.text.scripts import is_beyond_latin
from rerank.text.sentences import Token

_OPENER = re.compile(r"i|you|s?he|it|we|they|the|then|there|this|my|so|but|when|after|also|however")
_ABBREVIATION = re.compile(r"(?i)etc|approx|al|cf|incl|esp|eg|ie|resp|.")


class English(General):
    """These are the rules for English. Text in another script goes by the general rules."""

    plain_quotes = True

    def __init__(self, code: str = "en", unspaced: bool = True) -> None:
        super().__init__(code, unspaced)

    def split(self, text: str) -> Sequence[str]:
        tokens = _native.tokenize(text, False)
        if not is_beyond_latin(text):
            return tokens
        general = super().split
        pieces = (general(token) if is_beyond_latin(token) else [token] for token in tokens)
        return list(chain.from_iterable(pieces))

    def sentence_starts(self, text: str, tokens: Sequence[Token]) -> Iterable[int]:
        return [*super().sentence_starts(text, tokens), *_lower_case_starts(tokens)]


ENGLISH = English()


def _lower_case_starts(tokens: Sequence[Token]) -> Iterator[int]:
    """Yield the starts of sentences that lack their capital, but open as sentences often do."""
    for index in [index for index, token in enumerate(tokens[1:-1], 2) if token[0] in ".!?"]:
        word, stop, first = tokens[index - 2 : index + 1]
        ends = word.text.isalpha() and not _ABBREVIATION.fullmatch(word.text)
        if ends and first.start > stop.end and _OPENER.fullmatch(first.text):
            yield index
