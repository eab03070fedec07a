from typing import Annotated

import typer

from rerank import system
from rerank.cli.options import common
from rerank.cli.options.confusion import FirstLanguage, WithConfusion
from rerank.cli.options.corpora import CorpusOptions, Training
from rerank.cli.options.declaring import flag, one_of
from rerank.cli.options.features import Without
from rerank.cli.options.lists import Reading
from rerank.errors import check_names
from rerank.metrics.naming import make_metric
from rerank.nbest.outputs import RANKS
from rerank.nbest.side_by_side import read_outputs, read_ranks
from rerank.nbest.system_names import name_systems
from rerank.pipeline.passes import add_confusion_output
from rerank.registry import CLASSIFIER, MEMT
from rerank.storage import Plugins
from rerank.text.corpora.sources import Sources
from rerank.text.files import TextFile, name_of, write_text


def run(
    reader: CorpusOptions,
    reading: Reading,
    systems: common.SystemFiles,
    gold: common.Gold,
    output: common.ModelOutput,
    method: Annotated[str, one_of("classifier memt", "The method to train.")] = CLASSIFIER,
    k: common.Ranks = None,
    native: common.Native = None,
    corpus: Annotated[
        list[str] | None,
        flag("Add how often this corpus makes each edit. May be repeated.", metavar="FILE"),
    ] = None,
    parser: Annotated[
        str | None, flag("Add the tags of stanza:LANG or spacy:MODEL.", metavar="NAME")
    ] = None,
    verifier: common.WithVerifier = None,
    without: Without = "",
    confusion: WithConfusion = None,
    l1: FirstLanguage = None,
    metric: common.Towards = "m2",
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
) -> None:
    """The outputs must be for sentences that the systems were not trained on. It prints
    cross-validated scores, and what each system adds. The model moves away from what `combine`
    does with no labels only as far as these justify.

    Example: rerank train combiner dev/a.txt dev/b.txt dev/c.txt --gold dev.m2 -o combiner
    """
    from rerank.features.tables import COMBINATION_FAMILIES
    from rerank.report.combination import combination_table

    files = common.parse_systems(systems, k, gold, *(native or []), *(corpus or []))
    ranked = len(files) == 1 and not confusion
    if ranked and method != MEMT:
        raise typer.BadParameter("give the outputs of at least two systems")
    names, left_out = name_systems(files), common.words_of(without)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise typer.BadParameter(f"two systems are named {repeated[0]}; name them, as NAME=FILE")
    if l1 and not confusion:
        raise typer.BadParameter("it is for --confusion", param_hint="--l1")
    with common.as_wrong_call("--without"):
        check_names("family of features", left_out, COMBINATION_FAMILIES)
    reader.follow(output)
    sentences = list(reader.read([gold]))
    reading = reader.for_outputs(reading)
    sources = Sources.of_gold(name_of(gold), sentences)
    opened = [TextFile(file.path) for file in files]
    if ranked:
        rows = list(read_ranks(opened[0], k or RANKS, sources, reading))
    else:
        rows = list(read_outputs(opened, names, sources, reading))
    if confusion:
        rows = add_confusion_output(system.Model(confusion, Plugins(l1=l1)).confusion, rows)
    if ranked and not k:  # Keep only the ranks that some list has.
        used = {rank for row in rows for rank, weight in enumerate(row.weights) if weight}
        rows = [row.among(sorted(used)) for row in rows]
    annotated = [pair for pair in zip(rows, sentences, strict=False) if pair[1].annotations]
    result = Training(reader, {"path": output, "native": native}).run(
        system.train_combiner,
        [row for row, _ in annotated],
        [sentence for _, sentence in annotated],
        method=method,
        corpus=reader.read(corpus, training=True) if corpus else None,
        parser=parser,
        verifier=verifier,
        without=left_out,
        metric=make_metric(metric),
        seed=seed,
        jobs=jobs,
    )
    write_text(common.STANDARD, [combination_table(result).as_text()])
