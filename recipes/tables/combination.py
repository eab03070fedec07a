"""System combination, beside the published figures."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence

from recipes.bench import Bench
from recipes.results import Cell, Contest, Result, installed_errant
from rerank.combine import Outputs, fit_combiner
from rerank.metrics import M2
from rerank.nbest import NBest
from rerank.text import AnnotatedSentence, apply_edits, extract_edits, retokenize

UNTRAINED: dict[str, dict[str, object]] = {
    "vote": {"method": "vote"},
    "reliability": {},
    "mbr": {"method": "mbr"},
    "mbr --edit-sets": {"edit_sets": True},
    "memt, untuned": {"method": "memt"},
}
TRAINED = ("memt", "classifier")
BEST = "the best system"
_HEADINGS = ("", "P", "R", "F0.5")
DAMAGES: dict[str, tuple[float, float, Callable[[str, list[str]], str]]] = {
    # The share of the gold edits that it makes, the share of words that it spoils, and how.
    "timid": (0.3, 0.01, lambda word, _: word.swapcase()),
    "drops words": (0.6, 0.04, lambda word, _: ""),
    "cuts endings": (0.7, 0.08, lambda word, _: word[:-1]),
    "lower case": (0.5, 0.2, lambda word, _: word.lower()),
    "confuses words": (0.8, 0.15, lambda _, words: min(words, key=len)),
}


def esc(bench: Bench) -> Iterator[Result]:
    published = {BEST: 65.34, "memt": 68.37, "classifier": 69.51}
    theirs = "Qorib et al. (2022), on the same outputs. On a GPU, Qorib and Ng (2023) reach 71.12"
    yield _pool(bench, "esc", "Combining five systems", published)._replace(published=theirs)


def pillars(bench: Bench) -> Iterator[Result]:
    theirs = "Omelianchuk et al. (2024), on the same outputs. With a GPU and GPT-4 they reach 72.76"
    found = _pool(bench, "pillars", "Combining seven systems", {BEST: 67.57, "vote": 71.76})
    yield found._replace(published=theirs)


def _pool(bench: Bench, name: str, title: str, published: Mapping[str, float]) -> Result:
    dev, test = bench.data.corpus("bea-dev"), bench.data.corpus("conll14")
    learnt = as_rows(bench.data.outputs(f"{name}-dev"), dev)
    rows = as_rows(bench.data.outputs(f"{name}-test"), test)
    held_out, outputs = _untrained(bench, learnt, dev), _untrained(bench, rows, test)
    for method in TRAINED:
        found = fit_combiner(learnt, dev, method=method, jobs=bench.jobs)
        held_out[method] = list(found.outputs[method])
        outputs[method] = bench.run("combine", {"combiner": found.combiner}, rows, method=method)
    contest, cells, by_errant = Contest(M2(), test, outputs["vote"]), [], _errant(held_out, dev)
    for method, texts in outputs.items():
        figures = [published.get(method), contest.run(texts)[1]]
        on_dev = [M2().score(held_out[method], dev).score, by_errant.get(method)]
        cells.append([method, *on_dev, *_prf(texts, test), *figures])
    notes = ["The p-values are paired bootstraps against the vote."]
    notes += ["ERRANT's scores need errant and en_core_web_sm installed."] * (not by_errant)
    return Result(
        f"combination-{name}",
        title,
        ["", "BEA dev", "by ERRANT", "P", "R", "CoNLL-2014", "published", "p"],
        cells,
        "trained on BEA dev, whose scores are cross-validated, with outputs mapped to the source's"
        " tokens",
        notes=notes,
    )


def _errant(
    outputs: Mapping[str, list[str]], gold: Sequence[AnnotatedSentence]
) -> dict[str, float]:
    """Sentence by sentence, so that ERRANT's cache serves the methods that agree."""
    if not (metric := installed_errant()):
        return {}
    tallies = {name: metric.tally() for name in outputs}
    for at, sentence in enumerate(gold):
        for name, tally in tallies.items():
            tally.add(sentence, outputs[name][at])
    return {name: tally.score().score for name, tally in tallies.items()}


def submissions(bench: Bench) -> Iterator[Result]:
    gold, outputs = bench.data.corpus("conll14"), bench.data.outputs("submissions")
    outputs.pop("INPUT", None)
    rows = _cross_validated(bench, as_rows(outputs, gold), gold)
    ours = "cross-validated on CoNLL-2014, since these systems have no dev outputs"
    yield Result("combination-2014", "Combining the systems of 2014", _HEADINGS, rows, ours)


def damaged(bench: Bench) -> Iterator[Result]:
    gold = bench.data.corpus("german")
    rows = _cross_validated(bench, list(_damaged_outputs(gold)), gold)
    ours = "cross-validated on Falko-MERLIN dev"
    note = "These systems are references damaged in five ways, whose errors are independent."
    yield Result("combination-german", "Combining in German", _HEADINGS, rows, ours, notes=[note])


def as_rows(outputs: Mapping[str, list[str]], gold: Sequence[AnnotatedSentence]) -> list[NBest]:
    return [
        Outputs(s.source, dict(zip(outputs, retokenize(s.source, texts), strict=True)))
        for s, *texts in zip(gold, *outputs.values(), strict=True)
    ]


def _untrained(
    bench: Bench, rows: Sequence[NBest], gold: Sequence[AnnotatedSentence]
) -> dict[str, list[str]]:
    alone = ([row.outputs[name] for row in rows] for name in rows[0].names)
    found = {BEST: max(alone, key=lambda texts: M2().score(texts, gold).score)}
    return found | {
        name: bench.run("combine", None, rows, **way) for name, way in UNTRAINED.items()
    }


def _prf(texts: Sequence[str], gold: Sequence[AnnotatedSentence]) -> list[Cell]:
    score = M2().score(texts, gold)
    return [score.precision, score.recall, score.score]


def _cross_validated(
    bench: Bench, rows: Sequence[NBest], gold: Sequence[AnnotatedSentence]
) -> list[list[Cell]]:
    outputs = _untrained(bench, rows, gold)
    for method in TRAINED:
        found = fit_combiner(rows, gold, method=method, jobs=bench.jobs)
        outputs[method] = list(found.outputs[method])
    outputs["vote, with the number of votes tuned"] = list(found.outputs["vote"])
    return [[name, *_prf(texts, gold)] for name, texts in outputs.items()]


def _damaged_outputs(gold: Sequence[AnnotatedSentence]) -> Iterator[NBest]:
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
