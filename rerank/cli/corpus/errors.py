from rerank.cli.options import common
from rerank.cli.options.confusion import FirstLanguage, Languages, Tasks, Teacher, Treebank
from rerank.cli.options.corpora import CorpusOptions, read_sample
from rerank.text.files import write_text


def run(
    reader: CorpusOptions,
    tasks: Tasks,
    corpora: common.Corpora,
    treebank: Treebank = None,
    parser: Teacher = None,
    languages: Languages = None,
    l1: FirstLanguage = None,
    output: common.Output = common.STANDARD,
) -> None:
    """Each task has two smoothed confusion matrices: by the right word, and by the written one.

    Example: rerank corpus errors train.m2 --treebank ewt.conllu
    """
    from rerank.confusion.statistics import corpus_statistics
    from rerank.report.confusion import confusion_table
    from rerank.system.confusion import tagger_for

    corpus = read_sample(reader, corpora, languages)
    statistics = corpus_statistics(corpus, tagger_for(corpus, tasks, treebank, parser), tasks, l1)
    tables = (
        confusion_table(task, given_written=way) for task in statistics for way in (False, True)
    )
    write_text(output, ["\n".join(table.as_text() for table in tables)])
