"""Training a model's combiner."""

from collections.abc import Iterable, Sequence

from rerank.combine import TrainedCombiner, fit_combiner
from rerank.corpus.edit_counts import EditCounts
from rerank.errors import OptionError
from rerank.features import Resources
from rerank.lm.native_text import read_word_models
from rerank.metrics import Metric
from rerank.nbest import NBest
from rerank.registry import CLASSIFIER, COMBINER
from rerank.storage.manifest import checksum, corpus_checksum
from rerank.storage.part import store_part
from rerank.storage.plugins import Plugins
from rerank.storage.update import updating
from rerank.system.pretrained_verifier import drop_trained_on, load_pretrained_verifier
from rerank.text import AnnotatedSentence
from rerank.text.files import PathLike


def train_combiner(
    rows: Sequence[NBest],
    gold: Sequence[AnnotatedSentence],
    path: PathLike,
    *,
    method: str = CLASSIFIER,
    native: Sequence[PathLike] = (),
    corpus: Iterable[AnnotatedSentence] | None = None,
    parser: str | None = None,
    without: Sequence[str] = (),
    metric: Metric | None = None,
    seed: int = 0,
    jobs: int | None = None,
    verifier: PathLike | None = None,
) -> TrainedCombiner:
    """Run `fit_combiner`, and put the result in the model at `path`.

    `native` adds language models, `parser` tags, and `corpus` how often it makes each edit.
    `verifier` is a model whose verifier joins in if that is a sure gain.
    """
    if verifier is not None and method != CLASSIFIER:
        raise OptionError(f"`verifier` is for `method` {CLASSIFIER}")
    if pretrained := load_pretrained_verifier(verifier, without, jobs):
        rows, gold = drop_trained_on(pretrained.learnt, rows, gold)
    if corpus is not None:  # Counts from the classifier's own sentences would give answers away.
        sources = {sentence.source for sentence in gold}
        corpus = (sentence for sentence in corpus if sentence.source not in sources)
    with updating(path) as update:
        resources = Resources(
            parser=Plugins(parser=parser).for_training().parser,
            edit_counts=None if corpus is None else EditCounts.of(corpus),
            language_models=read_word_models(native, jobs=jobs),
            verifier=pretrained,
        )
        trained = fit_combiner(
            rows,
            gold,
            method=method,
            resources=resources,
            without=without,
            metric=metric,
            seed=seed,
            jobs=jobs,
        )
        texts = (text for row in rows for text in row.columns.texts)
        data = {"outputs": checksum(texts), "gold": corpus_checksum(gold), "seed": str(seed)}
        scores = {name: score.score for name, score in trained.methods.items()}
        part = store_part(update, COMBINER, trained.combiner, data=data, dev=scores)
        update.finish(COMBINER, part)
    return trained
