from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.list_options import reads_lists
from rerank.cli.options import STANDARD, Output, References, Seed, Source, check_standard_input

if TYPE_CHECKING:
    from rerank.nbest import ListOptions


class MetricName(StrEnum):
    M2 = "m2"
    IMEASURE = "imeasure"
    GLEU = "gleu"
    ERRANT = "errant"
    BLEU = "bleu"
    METEOR = "meteor"


class Draw(StrEnum):
    PYTHON2 = "python2"
    PYTHON3 = "python3"


class Part(StrEnum):
    TYPE = "type"
    SENTENCE = "sentence"


class Layout(StrEnum):
    TABLE = "table"
    MARKDOWN = "markdown"
    LATEX = "latex"
    JSON = "json"


@reads_lists(retokenize=False)
def score(
    reading: "ListOptions",
    hypotheses: Annotated[
        list[str] | None,
        typer.Argument(metavar="[HYP]...", help="Outputs or lists, as FILE or NAME=FILE."),
    ] = None,
    gold: Annotated[str | None, typer.Option(metavar="M2", help="Or any other corpus.")] = None,
    source: Source = None,
    references: References = None,
    metric: Annotated[
        list[MetricName] | None, typer.Option(help="May be repeated. Default: m2.")
    ] = None,
    beta: Annotated[float, typer.Option(min=0, metavar="B", help="Of m2 and errant.")] = 0.5,
    max_unchanged: Annotated[
        int, typer.Option(min=0, metavar="N", help="Unchanged words in an m2 edit.")
    ] = 2,
    ignore_case_and_spacing: Annotated[
        bool, typer.Option("--ignore-case-and-spacing", help="In m2's edits.")
    ] = False,
    detection: Annotated[
        bool, typer.Option("--detection", help="For imeasure and errant: not correction.")
    ] = False,
    mix: Annotated[
        bool, typer.Option(help="Let imeasure mix annotators within a sentence.")
    ] = True,
    draw: Annotated[Draw, typer.Option(help="How gleu draws references.")] = Draw.PYTHON2,
    spacy_model: Annotated[
        str, typer.Option(metavar="NAME", help="What errant parses plain text with.")
    ] = "en_core_web_sm",
    intervals: Annotated[
        bool, typer.Option("--intervals", help="Add 95% bootstrap intervals.")
    ] = False,
    baseline: Annotated[
        str | None, typer.Option(metavar="HYP", help="Test each system against this one.")
    ] = None,
    resamples: Annotated[int, typer.Option(min=100, metavar="N", help="For the bootstrap.")] = 1000,
    seed: Seed = 0,
    by: Annotated[Part | None, typer.Option(help="Score each error type or sentence.")] = None,
    to: Annotated[Layout, typer.Option(help="The form of the result.")] = Layout.TABLE,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --to json.")] = False,
    output: Output = STANDARD,
) -> None:
    """Score corrections exactly as the official scorers do, and compare systems.

    \b
    Examples: rerank score output.txt --gold test.m2
              rerank score new.txt --baseline old.txt --gold test.m2 --intervals
              rerank score output.txt --source test.src --ref test.ref0 --metric gleu
    """
    from rerank import metrics
    from rerank.cli.corpora import read_corpora
    from rerank.metrics.evaluation import Plan, evaluate
    from rerank.nbest.beside_gold import read_beside_gold
    from rerank.nbest.system_names import SystemFile
    from rerank.report.scores import score_table
    from rerank.text.files.inputs import name_of
    from rerank.text.files.json_lines import format_record
    from rerank.text.files.writing import write_text

    given = dict.fromkeys([*([baseline] if baseline else []), *(hypotheses or [STANDARD])])
    files = list(map(SystemFile.parse, given))
    paths = [file.path for file in files]
    names = list(dict.fromkeys(metric or [MetricName.M2]))
    if (gold is None) == (source is None):
        raise typer.BadParameter("give either --gold, or --source and --ref")
    if by and (intervals or baseline):
        raise typer.BadParameter("--intervals and --baseline are for whole files, not for --by")
    if baseline and len(paths) < 2:
        raise typer.BadParameter("give a system to test against the baseline")
    if as_json and to not in (Layout.TABLE, Layout.JSON):
        raise typer.BadParameter(f"give either --json or --to {to}")
    for option, changed, users in [
        ("--beta", beta != 0.5, ["m2", "errant"]),
        ("--max-unchanged", max_unchanged != 2, ["m2"]),
        ("--ignore-case-and-spacing", ignore_case_and_spacing, ["m2"]),
        ("--detection", detection, ["imeasure", "errant"]),
        ("--no-mix", not mix, ["imeasure"]),
        ("--draw", draw is not Draw.PYTHON2, ["gleu"]),
    ]:
        if changed and set(users).isdisjoint(names):
            raise typer.BadParameter(f"{option} is for --metric {' or '.join(users)}")
    check_standard_input([*paths, gold, source, *(references or [])])
    makers = {
        "m2": lambda: metrics.M2(
            beta=beta, max_unchanged=max_unchanged, ignore_case_and_spacing=ignore_case_and_spacing
        ),
        "imeasure": lambda: metrics.IMeasure(mixed=mix, detection=detection),
        "gleu": lambda: metrics.Gleu(draw="python2" if draw is Draw.PYTHON2 else "python3"),
        "errant": lambda: metrics.Errant(beta=beta, detection=detection, spacy_model=spacy_model),
        "bleu": metrics.Bleu,
        "meteor": metrics.Meteor,
    }
    chosen = [makers[name]() for name in names]
    plan = Plan(
        intervals=intervals,
        baseline=0 if baseline else None,
        by_type=by is Part.TYPE,
        by_sentence=by is Part.SENTENCE,
        samples=resamples,
        seed=seed,
    )
    sentences = (
        name_of(gold or source or ""),
        read_corpora([gold] if gold else [], source, references),
    )
    rows = read_beside_gold(paths, sentences, reading, edits_allowed=names == [MetricName.ERRANT])
    records = evaluate(rows, [file.name or file.path for file in files], chosen, plan)
    for record in records:
        record["signature"] += "|retokenized" * reading.retokenize
    table = score_table(records, chosen)
    forms = {
        Layout.TABLE: table.as_text,
        Layout.MARKDOWN: table.as_markdown,
        Layout.LATEX: table.as_latex,
    }
    write_text(
        output, map(format_record, records) if as_json or to is Layout.JSON else [forms[to]()]
    )
