"""The human ranking of the CoNLL-2014 systems (Grundkiewicz 2017, Tables 4.3, 4.4, 4.7 and 4.8).

The judgments and the outputs were released by Grundkiewicz, Junczys-Dowmunt and Gillian (2015).
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from rerank import RerankError, judge
from rerank.metrics import Bleu, IMeasure
from rerank.report import Table, judging
from rerank.text import read_corpus, read_sentences

# Expected Wins, and TrueSkill.
TABLE_4_4 = {
    "AMU": (0.628, 0.273),
    "RAC": (0.566, 0.114),
    "CAMB": (0.561, 0.182),
    "CUUI": (0.550, 0.105),
    "POST": (0.539, 0.080),
    "UFC": (0.513, -0.041),
    "PKU": (0.506, -0.001),
    "UMC": (0.495, -0.022),
    "IITB": (0.485, -0.055),
    "SJTU": (0.463, -0.074),
    "INPUT": (0.456, -0.062),
    "NTHU": (0.437, -0.142),
    "IPN": (0.300, -0.358),
}
BY_BETA = {
    1: (0.648, 0.610),
    0.5: (0.692, 0.627),
    0.25: (0.720, 0.680),
    0.18: (0.758, 0.701),
    0.1: (0.670, 0.652),
}
OTHERS = [(partial(IMeasure, mixed=False), (-0.154, -0.098)), (Bleu, (-0.346, -0.240))]
NEAR_TIES = [
    "Each gap in M2's Spearman is one swap of two systems that score within 0.25 of each other:",
    "PKU and UMC at 0.5, and POST and NTHU at 0.25 and 0.18.",
]


def beside(ours: Sequence[float], published: Sequence[float]) -> list[str]:
    return [f"{value:.3f}" for pair in zip(ours, published, strict=True) for value in pair]


def tables(options: argparse.Namespace) -> Iterator[tuple[str, Table]]:
    rankings = judge.read_rankings(options.judgments)
    pairs, kappas = judge.count_pairs(rankings), judge.agreement_by_judges(rankings)
    found = judge.standings(pairs)
    yield "4.3. The judges", judging.judges_table(rankings, kappas)
    table = judging.standings_table(found, judging.judgment_counts(rankings), kappas)
    skills = {s.system: s.score for s in judge.standings(pairs, judge.true_skill, samples=1)}
    rows = [
        [name, *beside([score, skills[name]], TABLE_4_4[name]), *row[2:]]
        for (name, score, *_), row in zip(found, table.rows, strict=True)
    ]
    headings = [
        "system",
        "Expected Wins",
        "published",
        "TrueSkill",
        "published",
        "ranks",
        "cluster",
    ]
    notes = [*table.notes, "Published: 109,098 pairs, 59,117 ties, and kappa 0.29 and 0.46."]
    yield "4.4. The ranking", Table(headings, rows, notes=notes)
    yield "4.7. Head to head", judging.head_to_head_table(pairs, [s.system for s in found])

    names = [name for name in pairs.systems if name != "INPUT"]
    outputs = {name: list(read_sentences(options.outputs / name)) for name in names}
    judged = judge.JudgedSystems(rankings, outputs, list(read_corpus(options.gold)))
    rows = [[f"M2 F{beta}", *beside(judged.by_beta(beta), them)] for beta, them in BY_BETA.items()]
    rows += [[kind().label, *beside(judged.by_metric(kind()), them)] for kind, them in OTHERS]
    headings = ["metric", "Spearman", "published", "Pearson", "published"]
    yield "4.8. Metrics against the judges", Table(headings, rows, notes=NEAR_TIES)


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--judgments", required=True, metavar="XML")
    parser.add_argument("--outputs", required=True, type=Path, help="with a file for each team")
    parser.add_argument("--gold", required=True, metavar="M2")
    for title, table in tables(parser.parse_args(arguments)):
        print(title, table.as_text(), sep="\n\n", flush=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except RerankError as error:
        sys.exit(f"error: {error}")
