"""Corpora in figures (Grundkiewicz 2017, Tables 3.3 and 5.6), and what selecting text gives."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Result, beside, with_published
from rerank.corpus import CorpusStatistics, Mining, cross_entropy_differences
from rerank.lm import train_language_model
from rerank.text import read_sentences

# WER, SER, and the shares of substitutions, deletions and insertions.
TABLE_5_6 = {
    "conll13": (14.76, 80.88, 63.04, 21.72, 15.25),
    "conll14": (11.37, 74.66, 63.41, 18.60, 17.99),
    "dumps": (8.19, 100.0, 60.89, 16.45, 22.66),
}
_EVERY = 4


def tables(bench: Bench) -> Iterator[Result]:
    data = bench.data
    names = data.present("fce", "wi", "conll13", "conll14")
    found = {name: CorpusStatistics.of(data.corpus(name)) for name in names}
    if dumps := data.files("dumps"):
        pairs = islice(Mining(dumps, jobs=bench.jobs), 5 if data.quick else None)
        found["dumps"] = CorpusStatistics.of(p.as_sentence() for p in pairs if not p.suspect)
        edits = [[old, new, round(count)] for old, new, count in found["dumps"].commonest(10)]
        ours = f"{found['dumps'].sentences:,} pairs from {titles('dumps')}"
        headings = ["text", "becomes", "count"]
        yield Result("thesis-3.3", "The commonest mined edits", headings, edits, ours, labels=2)
    rows: list[list[Cell]] = []
    for name, own in found.items():
        rates = (own.word_error_rate, own.sentence_error_rate, *own.shares.values())
        published = TABLE_5_6.get(name, [None] * len(rates))
        rows.append([titles(name), own.sentences, *beside((100 * r for r in rates), published)])
    headings = with_published("WER", "SER", "substitutions", "deletions", "insertions")
    yield Result(
        "thesis-5.6",
        "Error rates",
        ["per cent", "sentences", *headings],
        rows,
        "the corpora as released",
        "Grundkiewicz (2017), after truecasing, and with the whole of WikEd",
    )
    sample, held_out = (
        [text for sentence in data.corpus(name) for text in sentence.references()]
        for name in ("fce", "fce-dev")
    )
    pool = list(islice(chain(*map(read_sentences, bench.texts)), 0, None, _EVERY))
    yield Result(
        "selection",
        "Selecting native text",
        ["share of the words", "selected", "random"],
        _selection(sample, held_out, pool),
        "the perplexity of FCE dev's corrections under a 4-gram model of text that is selected by"
        f" FCE's, from every {_EVERY}th native sentence, as in Moore and Lewis (2010)",
    )


def _selection(
    sample: Sequence[str], held_out: Sequence[str], pool: Sequence[str]
) -> list[list[Cell]]:
    """All the models have the sample's words and one for all others, so perplexities compare."""
    known = {word for sentence in sample for word in sentence.split()}

    def masked(sentence: str) -> str:
        return " ".join(word if word in known else "<other>" for word in sentence.split())

    lengths = np.array([len(sentence.split()) for sentence in pool])
    orders = [
        np.argsort(cross_entropy_differences(sample, pool), kind="stable"),
        np.random.default_rng(0).permutation(len(pool)),
    ]

    def perplexity(order: NDArray[np.intp], share: float) -> float:
        chosen = order[lengths[order].cumsum() <= share * lengths.sum()]
        model = train_language_model([*known, *(masked(pool[at]) for at in chosen)], order=4)
        return float(np.exp(-model.word_scores([*map(masked, held_out)]).mean()))

    return [[f"{s:.0%}", *(perplexity(order, s) for order in orders)] for s in (0.05, 0.2, 1)]
