"""System combination, beside the published figures.

pool         Trains on the systems' BEA dev outputs, and scores their CoNLL-2014 outputs. The pools
             are those of Qorib et al. (2022), "esc", and of Omelianchuk et al. (2024), "pillars".
submissions  The 2014 shared task's systems, which have no dev outputs: training is cross-validated.
damaged      Any language. The "systems" are made here, by damaging the reference in five ways.
"""

import argparse
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rerank import RerankError
from rerank.combine import Combination, Outputs, fit_combiner
from rerank.metrics import M2, Errant, Metric, Score
from rerank.report import Table
from rerank.text import (
    AnnotatedSentence,
    apply_edits,
    extract_edits,
    read_corpus,
    read_sentences,
    retokenize,
)

PUBLISHED = {
    "esc": {"memt": "68.37", "classifier": "69.51; on a GPU, 71.12"},
    "pillars": {"vote": "71.76", "classifier": "on a GPU, with GPT-4, 72.76"},
}
UNTRAINED = {
    "vote": Combination(),
    "mbr": Combination(method="mbr"),
    "mbr, mixed": Combination(mix=True),
    "memt, untuned": Combination(method="memt"),
}
TRAINED = ("memt", "classifier")


def read_pool(files: Sequence[Path], gold: Sequence[AnnotatedSentence]) -> list[Outputs]:
    names = [file.stem for file in files]
    return [
        Outputs(s.source, dict(zip(names, retokenize(s.source, texts), strict=True)))
        for s, *texts in zip(gold, *map(read_sentences, files), strict=True)
    ]


def untrained(rows: Sequence[Outputs], gold: Sequence[AnnotatedSentence]) -> dict[str, list[str]]:
    alone = ([row.texts[name] for row in rows] for name in rows[0].texts)
    found = {"the best system": max(alone, key=lambda texts: M2().score(texts, gold).score)}
    return found | {name: texts_of(way, rows) for name, way in UNTRAINED.items()}


def texts_of(way: Combination, rows: Sequence[Outputs]) -> list[str]:
    return [correction.text for correction in way.correct(rows)]


def cells(score: Score) -> list[str]:
    return [f"{score._asdict()[key]:.2f}" for key in ("precision", "recall", "score")]


def score_each(
    metric: Metric, outputs: dict[str, list[str]], gold: Sequence[AnnotatedSentence]
) -> dict[str, float]:
    """Sentence by sentence, so that ERRANT's cache serves the methods that agree."""
    tallies = {name: metric.tally() for name in outputs}
    for at, sentence in enumerate(gold):
        for name, tally in tallies.items():
            tally.add(sentence, outputs[name][at])
    return {name: tally.score().score for name, tally in tallies.items()}


def pool(options: argparse.Namespace) -> Table:
    dev, test = list(read_corpus(options.dev)), list(read_corpus(options.test))
    learnt = read_pool(sorted(options.dev_outputs.iterdir()), dev)
    rows = read_pool(sorted(options.test_outputs.iterdir()), test)
    held_out, outputs = untrained(learnt, dev), untrained(rows, test)
    for method in TRAINED:
        found = fit_combiner(learnt, dev, method=method)
        held_out[method] = list(found.outputs[method])
        outputs[method] = texts_of(Combination(method=method, combiner=found.combiner), rows)
    metrics = {"dev M2": M2()} | (
        {"dev ERRANT": Errant(spacy_model=options.errant)} if options.errant else {}
    )
    on_dev = [score_each(metric, held_out, dev) for metric in metrics.values()]
    published = PUBLISHED.get(options.name, {})
    return Table(
        ["", *metrics, "test P", "test R", "test F0.5", "published"],
        [
            [
                name,
                *(f"{scores[name]:.2f}" for scores in on_dev),
                *cells(M2().score(texts, test)),
                published.get(name, "-"),
            ]
            for name, texts in outputs.items()
        ],
        notes=["Dev scores are cross-validated. Outputs are mapped to the source's tokens."],
    )


def submissions(options: argparse.Namespace) -> Table:
    gold = list(read_corpus(options.gold))
    files = [file for file in sorted(options.outputs.iterdir()) if file.name != "INPUT"]
    return cross_validated(read_pool(files, gold), gold)


def cross_validated(rows: Sequence[Outputs], gold: Sequence[AnnotatedSentence]) -> Table:
    outputs = untrained(rows, gold)
    for method in TRAINED:
        found = fit_combiner(rows, gold, method=method)
        outputs[f"{method}, cross-validated"] = list(found.outputs[method])
    outputs["vote, number of votes cross-validated"] = list(found.outputs["vote"])
    scores = [[name, *cells(M2().score(texts, gold))] for name, texts in outputs.items()]
    return Table(["", "P", "R", "F0.5"], scores)


DAMAGES: dict[str, tuple[float, float, Callable[[str, list[str]], str]]] = {
    # The share of the gold edits that it makes, the share of words that it spoils, and how.
    "timid": (0.3, 0.01, lambda word, _: word.swapcase()),
    "drops words": (0.6, 0.04, lambda word, _: ""),
    "cuts endings": (0.7, 0.08, lambda word, _: word[:-1]),
    "lower case": (0.5, 0.2, lambda word, _: word.lower()),
    "confuses words": (0.8, 0.15, lambda _, words: min(words, key=len)),
}


def damaged_outputs(gold: Sequence[AnnotatedSentence]) -> Iterator[Outputs]:
    chance = random.Random(0)
    for sentence in gold:
        edits = extract_edits(sentence.source, sentence.reference(0))
        texts = {}
        for name, (made, spoilt, spoil) in DAMAGES.items():
            words = apply_edits(
                sentence.source, (e for e in edits if chance.random() < made)
            ).split()
            damaged = (spoil(word, words) if chance.random() < spoilt else word for word in words)
            texts[name] = " ".join(filter(None, damaged))
        yield Outputs(sentence.source, texts)


def damaged(options: argparse.Namespace) -> Table:
    gold = list(read_corpus(options.gold))
    table = cross_validated(list(damaged_outputs(gold)), gold)
    return table._replace(
        notes=["These systems are damaged references, whose errors are independent."]
    )


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    first, second, third = (
        commands.add_parser(run.__name__) for run in (pool, submissions, damaged)
    )
    first.add_argument("dev_outputs", type=Path, help="a directory, with a file for each system")
    first.add_argument("test_outputs", type=Path, help="the same")
    first.add_argument("--dev", required=True, metavar="M2")
    first.add_argument("--test", required=True, metavar="M2")
    first.add_argument("--name", choices=list(PUBLISHED), help="adds its published figures")
    first.add_argument("--errant", metavar="SPACY_MODEL", help="adds ERRANT's score of dev")
    second.add_argument("outputs", type=Path, help="a directory, with a file for each system")
    for command, run in [(first, pool), (second, submissions), (third, damaged)]:
        command.set_defaults(run=run)
        if run is not pool:
            command.add_argument("--gold", required=True, metavar="M2")
    options = parser.parse_args(arguments)
    print(options.run(options).as_text(), end="")


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except (RerankError, OSError) as error:
        sys.exit(f"error: {error}")
