"""Pairs and pools of very unequal systems, with a witness or with a few answers."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from random import Random
from statistics import fmean

from recipes.bench import Bench, write_whole
from recipes.results import Cell, Result
from recipes.tables.combination import as_rows
from rerank.combine import Outputs, Question, draw_questions, format_answers, label_edits
from rerank.features import Batch
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.neural import Verifier

ON_CONLL = ("submissions", "amu-2016", "esc-test", "pillars-test", "llm-test")
NEEDS = ("conll14", *ON_CONLL, "bea-dev", "llm-dev")
_PAIRS, _DRAWS, _QUESTIONS, _NEAR = 120, 5, 50, 3
_OURS = "no constant was chosen on outputs for CoNLL-2014"


def tables(bench: Bench, verifier: Verifier | None = None) -> Iterator[Result]:
    conll, bea = _Systems(bench, "conll14", ON_CONLL), _Systems(bench, "bea-dev", ["llm-dev"])
    pillars, name = [*bench.data.outputs("pillars-test")], "verifier" if verifier else "rules"
    pools = {
        "AMU, IPN": (conll, ["AMU", "IPN"]),
        "EditScorer, CAMB": (conll, ["EditScorer", "CAMB"]),
        "T5-11B, AMU, CAMB, CUUI": (conll, ["T5-11B", "AMU", "CAMB", "CUUI"]),
        "five LLMs, BEA dev": (bea, bea.names),
        "seven English": (conll, pillars),
        "those and fine-tuned GPT-4o": (conll, [*pillars, "gpt4o-ft"]),
        "twelve of 2014": (conll, [n for n in bench.data.outputs("submissions") if n != "INPUT"]),
    }
    rows: list[list[Cell]] = [
        [title, *systems.figures(names, verifier)] for title, (systems, names) in pools.items()
    ]
    headings = ["", "best", "no labels", f"{_QUESTIONS} answers", "a tenth wrong"]
    notes = [f"These are gains over the best. With answers, they are means of {_DRAWS} draws."]
    yield Result(f"uneven-{name}", f"Uneven pools, by {name}", headings, rows, _OURS, notes=notes)

    pairs = Random(0).sample([*combinations(conll.names, 2)], 2 if bench.data.quick else _PAIRS)
    gains = [conll.gain(pair, verifier) for pair in pairs]
    near = round(100 * fmean(gain > -_NEAR for gain in gains))
    headings = ["", "mean gain", "worst", f"% within {_NEAR}"]
    rows = [[f"{len(pairs)} pairs of {len(conll.names)} outputs", fmean(gains), min(gains), near]]
    yield Result(f"pairs-{name}", f"Pairs on CoNLL-2014, by {name}", headings, rows, _OURS)


class _Systems:
    def __init__(self, bench: Bench, corpus: str, pools: Sequence[str]) -> None:
        self._bench, self._gold = bench, bench.data.corpus(corpus)
        texts = {name: lines for pool in pools for name, lines in bench.data.outputs(pool).items()}
        texts.pop("INPUT", None)
        self.names, self._rows = [*texts], as_rows(texts, self._gold)
        sound = [row.top() for row in self._rows]
        self._alone = {
            name: M2().score([row.outputs.get(name, row.source) for row in sound], self._gold).score
            for name in texts
        }

    def figures(self, names: Sequence[str], verifier: Verifier | None) -> list[float]:
        seeds = range(1 if self._bench.data.quick else _DRAWS)
        answered = (
            fmean(self._with_answers(names, verifier, seed, wrong) for seed in seeds)
            for wrong in (0, _QUESTIONS // 10)
        )
        return [max(self._alone[name] for name in names), self.gain(names, verifier), *answered]

    def gain(self, names: Sequence[str], verifier: Verifier | None, **options: object) -> float:
        texts = self._bench.run("combine", None, self._among(names), judge=verifier, **options)
        return M2().score(texts, self._gold).score - max(self._alone[name] for name in names)

    def _with_answers(
        self, names: Sequence[str], verifier: Verifier | None, seed: int, wrong: int
    ) -> float:
        answers = [
            question._replace(right=self._is_right(question) != (index < wrong))
            for index, question in enumerate(draw_questions(self._among(names), _QUESTIONS, seed))
        ]
        write_whole(path := self._bench.work / "answers.csv", "\n".join(format_answers(answers)))
        return self.gain(names, verifier, answers=path)

    def _among(self, names: Sequence[str]) -> list[NBest]:
        indices = [*map(self.names.index, names)]
        return [row.among(indices).replace(number=at) for at, row in enumerate(self._rows)]

    def _is_right(self, question: Question) -> bool:
        """The gold data says yes if it has most of the repair's edits."""
        repair = Batch([Outputs(question.before, {"repair": question.after})])
        return fmean(label_edits(repair, [self._gold[question.line - 1]])) > 0.5
