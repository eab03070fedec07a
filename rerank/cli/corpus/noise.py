from typing import Annotated

from rerank import confusion
from rerank.cli.options import common
from rerank.cli.options.confusion import (
    FirstLanguage,
    Inflation,
    Languages,
    Tasks,
    Teacher,
    Treebank,
)
from rerank.cli.options.corpora import CorpusOptions, CorpusTo, read_sample
from rerank.cli.options.declaring import argument, flag
from rerank.errors import log
from rerank.progress import track
from rerank.text import read_native
from rerank.text.corpora.writing import format_corpus
from rerank.text.files import write_text


def run(
    reader: CorpusOptions,
    tasks: Tasks,
    like: Annotated[
        list[str], flag("Imitate the errors of this corpus. May be repeated.", metavar="CORPUS")
    ],
    text: Annotated[str, argument("The correct text to spoil.", "[TEXT]")] = common.STANDARD,
    treebank: Treebank = None,
    parser: Teacher = None,
    languages: Languages = None,
    l1: FirstLanguage = None,
    inflation: Inflation = 1.0,
    to: CorpusTo = "tsv",
    output: common.Output = common.STANDARD,
    seed: common.Seed = 0,
    jobs: common.Jobs = None,
) -> None:
    """Example: rerank corpus noise wiki.txt --like train.m2 --treebank ewt.conllu -o noisy.tsv"""
    from rerank.confusion.statistics import corpus_statistics
    from rerank.system.confusion import tagger_for

    sentences, corpus = (
        read_native(text, raw=reader.raw, code=reader.code),
        read_sample(reader, like, languages),
    )
    tagger = tagger_for(corpus, tasks, treebank, parser)
    statistics = corpus_statistics(corpus, tagger, tasks, l1)
    for counts in statistics:
        if not counts.errors:
            log.warning("the corpus has no errors of %s, so none are made", counts.task.name)
    usable = [counts for counts in statistics if counts.errors]
    tracked = track(sentences, "adding errors")
    noisy = confusion.add_noise(
        tracked, tagger, usable, inflation=inflation or 1.0, seed=seed, jobs=jobs
    )
    write_text(output, format_corpus(noisy, to))
