"""The assembly of the starter's decoder."""

import math
from collections.abc import Iterator

from rerank import _native
from rerank.decoder import Decoder, PhraseTable
from rerank.starter.bigrams import bigram_model
from rerank.starter.caution import ProtectedWords
from rerank.starter.english import English
from rerank.starter.phrases import RULES, Pairs
from rerank.starter.speller import english_speller
from rerank.text.tokenization import Tokenization

_COLUMNS = ("case", *RULES)
# These round numbers did well on FCE dev while leaving Wikipedia's sentences alone.
_WEIGHTS = {
    "case": -4.0,
    "article": 4.0,
    "repeat": -4.0,
    "agreement": 1.0,
    "exception": 8.0,
    "verb-form": 3.0,
    "irregular": 2.0,
    "adverb": 2.0,
    "comparative": -4.0,
    "apostrophe": 20.0,
    "usage": 25.0,
    "spelling": 0.0,
    "spelling-errors": 1.0,
    "spelling-length": -2.0,
    "spelling-capital": -17.0,
    "spelling-split": -8.0,
    "spelling-join": -24.0,
    "lm": 1.0,
}


def build_starter() -> Decoder:
    english = English()
    reader = _native.MosesTableReader(len(_COLUMNS), _native.MAX_TOKENS)
    reader.feed("".join(_table_lines(english)))
    table, speller = PhraseTable(reader.finish()), english_speller(english)
    return Decoder(
        table=table,
        language_models={"lm": bigram_model(english)},
        arc_features=[],
        weights={name: _WEIGHTS.get(name, 0.0) for name in (*_COLUMNS, *speller.columns, "lm")},
        suggesters=[speller],
        tokenization=Tokenization(split=("clitics",)),
        caution=ProtectedWords(table, speller),
    )


def _table_lines(english: English) -> Iterator[str]:
    """Yield each pair as it is, at the start of a sentence, and with its missing capital added."""
    words: dict[str, None] = dict.fromkeys(english.words)
    plain, cased = _scores(), _scores("case")
    for name, rule in RULES.items():
        scores, cased_scores = _scores(name), _scores(name, "case")
        for wrong, right in _with_names(english, rule(english)):
            title_wrong, title_right = (phrase[0].upper() + phrase[1:] for phrase in (wrong, right))
            yield f"{wrong} ||| {right} ||| {scores}\n"
            yield f"{title_wrong} ||| {title_right} ||| {scores}\n"
            if title_right != right:
                yield f"{wrong} ||| {title_right} ||| {cased_scores}\n"
            if " " not in wrong:
                words[wrong] = None
                yield f"{title_wrong} ||| {title_wrong} ||| {plain}\n"
    for word in words:
        yield f"{word} ||| {word} ||| {plain}\n{word} ||| {word.capitalize()} ||| {cased}\n"


def _with_names(english: English, pairs: Pairs) -> Pairs:
    """Capitalise names in the right phrase, and yield the wrong one with and without capitals."""
    for wrong, lower in dict.fromkeys(pairs):
        right = " ".join(map(english.usual_case, lower.split()))
        yield wrong, right
        first, *rest = wrong.split()
        if (named := " ".join([first, *map(english.usual_case, rest)])) != wrong:
            yield named, right


def _scores(*features: str) -> str:
    """Format scores whose logs, which the table takes, are 1 for these features and else 0."""
    return " ".join(f"{math.e:.8f}" if name in features else "1" for name in _COLUMNS)
