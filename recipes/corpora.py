"""Corpora in figures (Grundkiewicz 2017, Tables 3.3 and 5.6), and what selecting text gives.

Selection is judged as Moore and Lewis (2010) do: by the perplexity of held-out corrections, under a
model of the selected text and under one of as many words drawn at random.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence

import numpy as np

from rerank import RerankError
from rerank.corpus import CorpusStatistics
from rerank.corpus.mining import Mining
from rerank.corpus.moore_lewis import cross_entropy_differences
from rerank.lm import train_language_model
from rerank.report import Table
from rerank.report.corpus import frequent_edits_table, rates_table
from rerank.text import read_corpus, read_sentences
from rerank.text.corpus import read_correct_text

PUBLISHED = [
    "Published, truecased: CoNLL-2013  14.76%  80.88%  63.04%  21.72%  15.25%",
    "                      CoNLL-2014  11.37%  74.66%  63.41%  18.60%  17.99%",
    "                      WikEd        8.19%    100%  60.89%  16.45%  22.66%",
]


def selection(sample: Sequence[str], held_out: Sequence[str], pool: Sequence[str]) -> Table:
    """All the models have the sample's words and one for all others, so perplexities compare."""
    known = {word for sentence in sample for word in sentence.split()}

    def masked(sentence: str) -> str:
        return " ".join(word if word in known else "<other>" for word in sentence.split())

    lengths = np.array([len(sentence.split()) for sentence in pool])
    orders = [
        np.argsort(cross_entropy_differences(sample, pool), kind="stable"),
        np.random.default_rng(0).permutation(len(pool)),
    ]

    def perplexity(order: np.ndarray, share: float) -> str:
        chosen = order[lengths[order].cumsum() <= share * lengths.sum()]
        model = train_language_model([*known, *(masked(pool[at]) for at in chosen)], order=4)
        return f"{np.exp(-model.word_scores([*map(masked, held_out)]).mean()):.1f}"

    rows = [[f"{s:.0%}", *(perplexity(order, s) for order in orders)] for s in (0.05, 0.2, 1)]
    return Table(["share of the words", "selected", "random"], rows)


def tables(options: argparse.Namespace) -> Iterator[tuple[str, Table]]:
    found = {path: CorpusStatistics.of(read_corpus(path)) for path in options.corpora}
    if options.dumps:
        pairs = (pair.as_sentence() for pair in Mining(options.dumps) if not pair.suspect)
        found["mined"] = CorpusStatistics.of(pairs)
        yield "3.3. The commonest edits", frequent_edits_table("the dumps", found["mined"], 10)
    yield "5.6. Error rates", rates_table(found)._replace(notes=PUBLISHED)
    if options.native:
        sample, held_out = (list(read_correct_text(path)) for path in options.corpora[:2])
        pool = [sentence for path in options.native for sentence in read_sentences(path)]
        yield "Perplexity after selection", selection(sample, held_out, pool)


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+", help="first the sample to select by, then a dev set")
    parser.add_argument("--dumps", nargs="*", default=[], help="MediaWiki history dumps")
    parser.add_argument("--native", nargs="*", default=[], help="text to select from")
    options = parser.parse_args(arguments)
    if options.native and len(options.corpora) < 2:
        parser.error("selection needs two corpora")
    for title, table in tables(options):
        print(title, table.as_text(), sep="\n\n", flush=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except RerankError as error:
        sys.exit(f"error: {error}")
