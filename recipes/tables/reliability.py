"""Combining with no labels, or with few, beside the best system of each pool."""

import random
from collections.abc import Iterator, Sequence
from statistics import fmean

from recipes.bench import Bench
from recipes.results import Cell, Result
from recipes.tables.combination import as_rows
from rerank.combine import Outputs, fit_combiner
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.text import AnnotatedSentence

DEV_POOLS = {
    "five English, BEA dev": ("esc-dev", "bea-dev"),
    "seven English, BEA dev": ("pillars-dev", "bea-dev"),
    "nine Czech": ("czech-nine", "czech-nine-gold"),
    "three Czech": ("czech-three", "czech-gold"),
    "four Arabic": ("arabic-four", "arabic-gold"),
    "sixteen Arabic LLMs": ("arabic-llm", "arabic-gold"),
}
TEST_POOLS = {
    "five English, CoNLL-2014": ("esc-test", "conll14"),
    "seven English, CoNLL-2014": ("pillars-test", "conll14"),
    "twelve of 2014, CoNLL-2014": ("submissions", "conll14"),
}
NEEDS = sorted({name for pair in (DEV_POOLS | TEST_POOLS).values() for name in pair})
_SUBSETS, _PAIRS, _DRAWS, _LABELLED, _COPIES = 40, 12, 5, 100, 5
_HEADINGS = ["", "best", "vote", "reliability", "copies", "subsets", "% lost", "pairs", "labels"]
_NOTES = [
    "Vote and reliability are gains in F0.5 over the best system, with the same cleaning.",
    f"Copies is what {_COPIES} copies of the worst system change.",
    f"Subsets is the mean gain over up to {_SUBSETS} random subsets of three or more systems, and"
    " % lost is the share of those that are over 1 below their best system.",
    f"Pairs is the mean gain over up to {_PAIRS} pairs of systems.",
    f"Labels is what training on {_LABELLED} sentences, or a quarter of a smaller corpus, adds to"
    f" reliability on the rest, over {_DRAWS} draws.",
]


def tables(bench: Bench) -> Iterator[Result]:
    rows = [
        [title, *bench.remember(("pool", title), uses, _Pool(bench, *uses).figures)]
        for title, uses in (DEV_POOLS | TEST_POOLS).items()
    ]
    ours = "designed on the pools that are not of CoNLL-2014"
    yield Result("reliability", "Combining with no labels", _HEADINGS, rows, ours, notes=_NOTES)


class _Pool:
    def __init__(self, bench: Bench, outputs: str, gold: str) -> None:
        self._bench, self._gold = bench, bench.data.corpus(gold)
        texts = bench.data.outputs(outputs)
        texts.pop("INPUT", None)
        self._rows, self._names = as_rows(texts, self._gold), list(texts)
        self._chance = random.Random(0)
        self._alone: dict[str, float] = {}

    def figures(self) -> list[Cell]:
        sound = [row.top() for row in self._rows]
        for name in self._names:
            texts = [row.outputs.get(name, row.source) for row in sound]
            self._alone[name] = M2().score(texts, self._gold).score
        worst = min(self._names, key=self._alone.__getitem__)
        copied = [
            Outputs(row.source, row.outputs | {f"{n}": row.outputs[worst] for n in range(_COPIES)})
            for row in self._rows
        ]
        best, whole = max(self._alone.values()), self._score(self._rows, self._gold)
        subsets = self._gains(_SUBSETS, range(3, len(self._names) + 1))
        return [
            best,
            self._score(self._rows, self._gold, method="vote") - best,
            whole - best,
            self._score(copied, self._gold) - whole,
            fmean(subsets),
            round(100 * fmean(gain < -1 for gain in subsets)),
            fmean(self._gains(_PAIRS, [2])),
            fmean(self._with_labels() for _ in range(self._times(_DRAWS))),
        ]

    def _gains(self, most: int, sizes: Sequence[int]) -> list[float]:
        chance = self._chance
        drawn = (sorted(chance.sample(self._names, chance.choice(sizes))) for _ in range(10 * most))
        return [
            self._score(self._among(names), self._gold) - max(self._alone[name] for name in names)
            for names in [*dict.fromkeys(map(tuple, drawn))][: self._times(most)]
        ]

    def _among(self, names: Sequence[str]) -> list[NBest]:
        indices = [self._names.index(name) for name in names]
        return [row.among(indices) for row in self._rows]

    def _with_labels(self) -> float:
        order = self._chance.sample(range(len(self._gold)), len(self._gold))
        size = min(_LABELLED, max(len(order) // 4, 4))
        seen, unseen = (
            ([self._rows[at] for at in part], [self._gold[at] for at in part])
            for part in (order[:size], sorted(order[size:]))
        )
        model = {"combiner": fit_combiner(*seen, jobs=self._bench.jobs).combiner}
        return self._score(*unseen, model) - self._score(*unseen)

    def _score(
        self,
        rows: Sequence[NBest],
        gold: Sequence[AnnotatedSentence],
        model: object = None,
        **options: object,
    ) -> float:
        return M2().score(self._bench.run("combine", model, rows, **options), gold).score

    def _times(self, usual: int) -> int:
        return 1 if self._bench.data.quick else usual
