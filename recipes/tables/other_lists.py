"""Edit selection over the n-best lists of other systems."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Contest, Result
from rerank.metrics import M2
from rerank.nbest import ListOptions, NBest, read_nbest
from rerank.system import Model, Plugins, SelectionSettings, train_edits


def t5(bench: Bench) -> Iterator[Result]:
    yield _select(bench, "T5", ("t5-dev", "t5-gold"), ("t5-test", "conll14"))


def moses(bench: Bench) -> Iterator[Result]:
    yield _select(bench, "Moses", ("moses-dev", "fce-dev"), ("moses-test", "fce-test"))


def _select(bench: Bench, system: str, dev: Sequence[str], test: Sequence[str]) -> Result:
    """`dev` and `test` each name lists, and then their gold data."""
    data = bench.data

    def read(names: Sequence[str], retokenize: bool = True) -> list[NBest]:
        [lists], [sources] = map(data.files, names)
        found = read_nbest(lists, sources, ListOptions(retokenize=retokenize))
        return list(islice(found, len(data.corpus(names[1]))))

    def train(path: Path) -> Model:
        selection = SelectionSettings(plugins=Plugins(parser="none"))
        learnt = read(dev), data.corpus(dev[1])
        return train_edits(*learnt, path, native=bench.native, selection=selection, jobs=bench.jobs)

    model, lists = bench.model(system, [*dev, "native"], train), read(test)
    trusted = model.edit_selector.beats_best
    outputs = {
        "1-best, as released": [nbest.best for nbest in read(test, retokenize=False)],
        "select-edits, with no model": bench.run("select-edits", None, lists),
        "with a model": bench.run("select-edits", model, lists),
    }
    if not trusted:
        outputs["with it forced"] = bench.run("select-edits", model, lists, method="classifier")
    contest = Contest(M2(), data.corpus(test[1]), outputs["1-best, as released"])
    return Result(
        f"lists-{system.lower()}",
        f"Selecting from {system}'s lists",
        [titles(test[1]), "F0.5", "p"],
        [[name, *contest.run(texts)] for name, texts in outputs.items()],
        f"trained on {titles(dev[0], 'native')}",
        notes=["Training did not trust its classifier."] * (not trusted),
    )
