import logging
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.confusion_options import (
    FirstLanguage,
    Inflation,
    Languages,
    Teacher,
    Treebank,
    chooses_tasks,
    read_sample,
)
from rerank.cli.corpus_mine import mine
from rerank.cli.corpus_select import select
from rerank.cli.options import STANDARD, Jobs, Output, Seed, check_standard_input

if TYPE_CHECKING:
    from rerank.confusion import Task

log = logging.getLogger(__name__)

app = typer.Typer(
    help="Measure and make corpora.\n\nExample: rerank corpus stats train.m2",
    no_args_is_help=True,
)


class CorpusFormat(StrEnum):
    TSV = "tsv"
    M2 = "m2"
    JSONL = "jsonl"


Corpora = Annotated[list[str], typer.Argument(metavar="CORPUS...", help="Annotated text.")]
To = Annotated[CorpusFormat, typer.Option(help="The format of the corpus.")]

app.command()(mine)
app.command()(select)


@app.command()
def stats(
    corpora: Corpora,
    top: Annotated[int, typer.Option(min=0, metavar="N", help="Edits to list for each.")] = 10,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON object for each.")] = False,
    output: Output = STANDARD,
) -> None:
    """Print each corpus's word and sentence error rates, and its commonest edits.

    Example: rerank corpus stats train.m2 test.m2 --top 30
    """
    from rerank.corpus import CorpusStatistics
    from rerank.report import corpus as shown
    from rerank.text import read_corpus
    from rerank.text.files.inputs import name_of
    from rerank.text.files.json_lines import format_record
    from rerank.text.files.writing import write_text

    check_standard_input(corpora)
    found = {name_of(path): CorpusStatistics.of(read_corpus(path)) for path in corpora}
    if as_json:
        write_text(output, (format_record(shown.as_record(*each, top)) for each in found.items()))
        return
    edits = [shown.frequent_edits_table(*each, top) for each in found.items()]
    tables = [shown.rates_table(found), *(table for table in edits if table.rows)]
    write_text(output, ["\n".join(table.as_text() for table in tables)])


@app.command()
def adapt(
    corpora: Corpora,
    error_rate: Annotated[
        float, typer.Option(metavar="R", help="The word error rate to reach, such as 0.15.")
    ],
    to: To = CorpusFormat.M2,
    output: Output = STANDARD,
    seed: Seed = 0,
) -> None:
    """Raise a corpus's word error rate, by dropping its most correct sentences.

    Example: rerank corpus adapt train.m2 --error-rate 0.15 -o denser.m2
    """
    from rerank import corpus
    from rerank.cli.corpora import read_corpora
    from rerank.text.corpora.writing import format_corpus
    from rerank.text.files.writing import write_text

    if not 0 < error_rate <= 1:
        raise typer.BadParameter("it must be above 0 and at most 1", param_hint="--error-rate")
    check_standard_input(corpora)
    before = list(read_corpora(corpora, None, None))
    after = corpus.raise_error_rate(before, error_rate, seed=seed)
    write_text(output, format_corpus(after, to))
    rates = " to ".join(f"{corpus.error_rate(each):.2%}" for each in (before, after))
    log.info("kept %s of %s sentences: from %s", f"{len(after):,}", f"{len(before):,}", rates)


@app.command()
@chooses_tasks
def errors(
    chosen: list["Task"],
    corpora: Corpora,
    treebank: Treebank = None,
    parser: Teacher = None,
    languages: Languages = None,
    l1: FirstLanguage = None,
    output: Output = STANDARD,
) -> None:
    """Print both smoothed confusion matrices of each task.

    Example: rerank corpus errors train.m2 --treebank ewt.conllu
    """
    from rerank.confusion.statistics import corpus_statistics
    from rerank.report.confusion import confusion_table
    from rerank.system.training.confusion import tagger_for
    from rerank.text.files.writing import write_text

    check_standard_input([*corpora, treebank, languages])
    corpus = read_sample(corpora, languages)
    found = corpus_statistics(corpus, tagger_for(corpus, chosen, treebank, parser), chosen, l1)
    tables = (confusion_table(each, given_written=way) for each in found for way in (False, True))
    write_text(output, ["\n".join(table.as_text() for table in tables)])


@app.command()
@chooses_tasks
def noise(
    chosen: list["Task"],
    like: Annotated[
        list[str], typer.Option(metavar="CORPUS", help="Whose errors to imitate. May be repeated.")
    ],
    text: Annotated[
        str, typer.Argument(metavar="[TEXT]", help="Correct, tokenised text.")
    ] = STANDARD,
    treebank: Treebank = None,
    parser: Teacher = None,
    languages: Languages = None,
    l1: FirstLanguage = None,
    inflation: Inflation = 1.0,
    to: To = CorpusFormat.TSV,
    output: Output = STANDARD,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Make a parallel corpus from native text, with artificial errors at learners' rates.

    Example: rerank corpus noise wiki.txt --like train.m2 --treebank ewt.conllu -o noisy.tsv
    """
    from rerank.confusion import add_noise
    from rerank.confusion.statistics import corpus_statistics
    from rerank.progress import track
    from rerank.system.training.confusion import tagger_for
    from rerank.text import read_sentences
    from rerank.text.corpora.writing import format_corpus
    from rerank.text.files.writing import write_text

    check_standard_input([text, *like, treebank, languages])
    sentences, corpus = read_sentences(text), read_sample(like, languages)
    tagger = tagger_for(corpus, chosen, treebank, parser)
    found = corpus_statistics(corpus, tagger, chosen, l1)
    for each in (each for each in found if not each.errors):
        log.warning("the corpus has no errors of %s, so none are made", each.task.name)
    usable = [each for each in found if each.errors]
    made = add_noise(
        track(sentences, "adding errors"),
        tagger,
        usable,
        inflation=inflation or 1.0,
        seed=seed,
        jobs=jobs,
    )
    write_text(output, format_corpus(made, to))
