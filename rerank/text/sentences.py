"""A sentence is a string of tokens with single spaces between them. This module makes them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rerank import _native
from rerank._native import MAX_TOKENS as MAX_TOKENS, is_regular
from rerank.errors import InputError
from rerank.text.scripts import is_mostly_unspaced, match_spacing, match_unicode_form

_ENDS = frozenset(".!?…")
_CLOSERS = frozenset("\"')]”\u2019»“\u2018«")
"""The last three close in German."""


class Token(NamedTuple):
    text: str
    start: int
    end: int


def normalize_spaces(text: str) -> str:
    """Make the spacing regular, as `as_sentence` does, but allow any length."""
    return text if is_regular(text) else " ".join(text.split())


def as_sentence(text: str) -> str:
    """Make the spacing of tokenised text regular. Any Unicode white space separates tokens."""
    sentence = text if is_regular(text) else " ".join(text.split())
    if len(sentence) > 2 * MAX_TOKENS and (length := sentence.count(" ") + 1) > MAX_TOKENS:
        raise InputError(
            f"the sentence has {length:,} tokens, and the limit is {MAX_TOKENS:,};"
            " put one sentence on each line"
        )
    return sentence


def alphanumeric(text: str) -> str:
    """Return the letters and digits, which stay the same however a sentence is tokenised."""
    return "".join(filter(str.isalnum, text))


def tokenize(text: str, *, split_hyphens: bool = False) -> list[Token]:
    """Return the tokens with their character offsets.

    Punctuation and English clitics stand apart; numbers, abbreviations and addresses stay whole.
    FCE and W&I split hyphens, and CoNLL does not.
    """
    return locate_tokens(text, _native.tokenize(text, split_hyphens))


def locate_tokens(text: str, pieces: Iterable[str], shift: int = 0) -> list[Token]:
    """Return these successive pieces of the text as tokens, with `shift` added to the offsets."""
    return _native.locate_tokens(text, pieces, shift, Token)


def sentence_starts(text: str, tokens: Sequence[Token]) -> list[int]:
    """Return the indices of tokens, after the first, that start a line or a sentence."""
    starts, ended = [], False
    for index, token in enumerate(tokens):
        gap = text[tokens[index - 1].end : token.start] if index else ""
        if ended and not gap and token.text in _CLOSERS:
            continue
        opens = not token.text[0].islower() and token.text[0] not in _ENDS | {",", ";", ":", ")"}
        if "\n" in gap or (ended and opens):
            starts.append(index)
        ended = token.text[-1] in _ENDS and set(token.text) <= _ENDS
    return starts


def retokenize(source: str, hypotheses: Sequence[str]) -> list[str]:
    """Return each hypothesis in the tokens of the source, so that only real changes are edits.

    Spacing around punctuation and the style of quotes follow the source, and new words are
    tokenised. A space between two words, or one that was missing after a comma or a full stop, is
    a real change and stays. Accents are encoded as the source's are, and a script without spaces
    gets the source's, between its characters or its words.
    """
    if not (source.isascii() and all(map(str.isascii, hypotheses))):
        hypotheses = [match_unicode_form(source, text) for text in hypotheses]
        if is_mostly_unspaced(source):
            return [text if text == source else match_spacing(source, text) for text in hypotheses]
    return _native.retokenize(source, hypotheses)
