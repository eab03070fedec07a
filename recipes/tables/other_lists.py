"""Cleaning other systems' lists and answers, and selecting edits from them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from statistics import fmean

from recipes.bench import Bench
from recipes.datasets import titles
from recipes.results import Cell, Contest, Result
from recipes.tables.reliability import DEV_POOLS, TEST_POOLS
from rerank.metrics import M2
from rerank.nbest import Hypothesis, ListOptions, NBest, clean_lists, read_nbest
from rerank.system import Model, Plugins, SelectionSettings, train_edits
from rerank.text import AnnotatedSentence, retokenize

REFERENCES = ("fce", "wi", "bea-dev", "conll13", "conll14", "german", "czech-gold", "arabic-gold")


def t5(bench: Bench) -> Iterator[Result]:
    yield _select(bench, "T5", ("t5-dev", "t5-gold"), ("t5-test", "conll14"))


def moses(bench: Bench) -> Iterator[Result]:
    yield _select(bench, "Moses", ("moses-dev", "fce-dev"), ("moses-test", "fce-test"))


def samples(bench: Bench) -> Iterator[Result]:
    """An LLM's files are named after it and the prompt, as gpt-4o-5-shot-en is."""
    gold, by_model = bench.data.corpus("arabic-gold"), dict[str, list[list[str]]]()
    for name, texts in bench.data.outputs("arabic-llm").items():
        by_model.setdefault(name.rsplit("-", 3)[0], []).append(texts)

    def voted(answers: Sequence[list[str]]) -> float:
        lists = (
            NBest(own.source, tuple(map(Hypothesis, retokenize(own.source, texts))), sampled=True)
            for own, *texts in zip(gold, *answers, strict=True)
        )
        return M2().score(bench.run("select-edits", None, clean_lists(lists)), gold).score

    rows: list[list[Cell]] = []
    for name, answers in by_model.items():
        alone = [voted([texts]) for texts in answers]
        rows.append([name, len(answers), fmean(alone), max(alone), voted(answers)])
    headings = ["ZAEBUC dev", "answers", "their mean", "the best", "select-edits"]
    ours = "no labels. An LLM's answers to different prompts stand in for samples; all are cleaned"
    yield Result("lists-samples", "Voting among an LLM's answers", headings, rows, ours)


def cleaning(bench: Bench) -> Iterator[Result]:
    rows: list[list[Cell]] = []
    for name in REFERENCES:
        gold = bench.data.corpus(name)
        pairs = [(own.source, text) for own in gold for text in own.references()]
        changed = sum(new != old for new, (_, old) in zip(_cleaned(pairs), pairs, strict=True))
        rows.append([titles(name), len(pairs), changed])
    headings = ["", "references", "changed"]
    ours = "the annotators' corrections, cleaned as if they were a model's answers"
    yield Result("cleaning-references", "Cleaning real corrections", headings, rows, ours)

    rows = []
    for title, (outputs, corpus) in (DEV_POOLS | TEST_POOLS).items():
        gold, files = bench.data.corpus(corpus), bench.data.outputs(outputs)
        gains = [_gain(texts, gold) for name, texts in files.items() if name != "INPUT"]
        rows.append([title, len(gains), min(gains), max(gains)])
    headings = ["", "outputs", "least gain", "most"]
    ours = "the change in each output's F0.5, once it is in the source's tokens"
    yield Result("cleaning-outputs", "Cleaning systems' outputs", headings, rows, ours)


def _cleaned(pairs: Sequence[tuple[str, str]]) -> list[str]:
    """Each pair is a source and its answer. One that is blank stays so."""
    lists = clean_lists(NBest(source, (Hypothesis(text),)) for source, text in pairs)
    return [text and nbest.best for nbest, (_, text) in zip(lists, pairs, strict=True)]


def _gain(texts: Sequence[str], gold: Sequence[AnnotatedSentence]) -> float:
    pairs = [(s.source, *retokenize(s.source, [text])) for s, text in zip(gold, texts, strict=True)]
    before = M2().score((text for _, text in pairs), gold)
    return M2().score(_cleaned(pairs), gold).score - before.score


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
    trusted = model.edit_classifier.beats_best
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
