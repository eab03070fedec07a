"""Chinese, Czech and Arabic, from the files as they were released."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path

from recipes.bench import Bench
from recipes.results import Cell, Result
from recipes.tables.combination import as_rows
from rerank import Corrector
from rerank.language import find_language, tokenize_corpus
from rerank.metrics import M2, CharacterGreen, Errant, Green, Metric
from rerank.nbest import ListOptions, read_beside_gold
from rerank.system import Model, Plugins, SelectionSettings, train_system
from rerank.text import AnnotatedSentence, read_corpus, retokenize

_CZECH = {"GPT4o": 74.60, "MSWord": 51.54, "GoogleDocs": 45.45}
_QUICK = 100


def chinese(bench: Bench) -> Iterator[Result]:
    [pairs], [output] = bench.data.files("mucgec"), bench.data.files("mucgec-output")
    sentences = tokenize_corpus(read_corpus(pairs, raw=True), "zh")
    options = ListOptions(language=find_language("zh"))
    found = [
        row
        for row in read_beside_gold([output], ("MuCGEC", sentences), options).rows
        if row[0].annotations
    ]
    gold, texts = map(list, zip(*found[: _QUICK if bench.data.quick else None], strict=True))
    [demo], [demo_gold] = bench.data.files("cherrant-output"), bench.data.files("cherrant-gold")
    tally = Errant().tally()
    for sentence, made in zip(read_corpus(demo_gold), read_corpus(demo), strict=True):
        tally.add_edits(sentence, made)
    rows: list[list[Cell]] = [
        [name, own.correct, own.proposed - own.correct, own.gold - own.correct, own.score, theirs]
        for name, own, theirs in [
            ("ChERRANT's demo, with its edits", tally.score(), "8, 19, 35"),
            ("MuCGEC dev, with ours", Errant().score(texts, gold), "1,084, 1,635, 3,003: 36.22"),
        ]
    ]
    headings = ["", "right", "wrong", "missed", "F0.5", "published"]
    ours = "`--metric errant` on the example outputs"
    yield Result("chinese-scores", "Scoring Chinese", headings, rows, ours, "ChERRANT's own counts")

    def train(path: Path) -> Model:
        selection = SelectionSettings(plugins=Plugins(parser="none"))
        corpus = [own for at, own in enumerate(gold) if at % 5 > 1]
        return train_system(corpus, gold[1::5], path, selection=selection, jobs=bench.jobs)

    test, sources = gold[::5], [own.source for own in gold[::5]]
    trained = bench.run("correct", bench.model("chinese", ["mucgec"], train), sources)
    outputs = {"unchanged": sources, "the example output": texts[::5], "trained here": trained}
    ours = "a system trained on three fifths of MuCGEC dev, tuned on one and tested on the last"
    yield _scores("chinese", "A Chinese system", outputs, test, [Errant(), CharacterGreen()], ours)


def czech(bench: Bench) -> Iterator[Result]:
    [source], paths = bench.data.files("czech-raw-source"), bench.data.files("czech-raw")
    gold = list(read_corpus(*bench.data.files("czech-nine-gold")))
    found = read_beside_gold(paths, ("GECCC", gold), ListOptions()).rows
    gold, *texts = map(list, zip(*islice(found, _QUICK if bench.data.quick else None), strict=True))
    outputs = {path.stem: own for path, own in zip(paths, texts, strict=True)}
    written = (path.read_text("utf-8").split("\n")[: len(gold)] for path in [source, *paths])
    rows = [(first, others) for first, *others in zip(*written, strict=True)]
    combined = Corrector(language="cs", jobs=1).combine_many(rows)
    outputs["combined as ordinary text, with no labels"] = [
        retokenize(sentence.source, [own.text])[0]
        for sentence, own in zip(gold, combined, strict=True)
    ]
    ours = "untokenised outputs for 819 sentences of GECCC, scored with `--retokenize`"
    result = _scores("czech", "Czech, as ordinary text", outputs, gold, [M2(), Green()], ours)
    yield result._replace(
        headings=[*result.headings, "published F0.5"],
        rows=[[*row, _CZECH.get(str(row[0]))] for row in result.rows],
        published="Pechman et al. (2025)",
    )


def arabic(bench: Bench) -> Iterator[Result]:
    gold = bench.data.corpus("arabic-gold")
    rows = as_rows(bench.data.outputs("arabic-four"), gold)
    outputs = {name: [row.outputs[name] or row.source for row in rows] for name in rows[0].names}
    outputs["combined, with no labels"] = bench.run("combine", None, rows)
    ours = "four systems' outputs for the 33 essays of ZAEBUC dev, in the source's tokens"
    yield _scores("arabic", "Arabic essays", outputs, gold, [M2(), Green()], ours)


def _scores(
    name: str,
    title: str,
    outputs: Mapping[str, Sequence[str]],
    gold: Sequence[AnnotatedSentence],
    metrics: Sequence[Metric],
    ours: str,
) -> Result:
    rows = [[own, *(m.score(texts, gold).score for m in metrics)] for own, texts in outputs.items()]
    return Result(name, title, ["", *(metric.label for metric in metrics)], rows, ours)
