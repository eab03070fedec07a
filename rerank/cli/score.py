from enum import StrEnum
from itertools import tee
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.list_options import reads_lists
from rerank.cli.options import STANDARD, Output, References, Source, check_standard_input

if TYPE_CHECKING:
    from rerank.nbest import ListOptions


class MetricName(StrEnum):
    M2 = "m2"


@reads_lists(retokenize=False)
def score(
    reading: "ListOptions",
    hypotheses: Annotated[
        list[str] | None,
        typer.Argument(metavar="[HYP]...", help="Each system's output; of lists, the best."),
    ] = None,
    gold: Annotated[str | None, typer.Option(metavar="M2", help="Or any other corpus.")] = None,
    source: Source = None,
    references: References = None,
    metric: Annotated[MetricName, typer.Option(help="What to measure.")] = MetricName.M2,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object a line.")] = False,
    output: Output = STANDARD,
) -> None:
    """Score corrections against gold edits, exactly as the official M2 scorer does.

    Example: rerank score output.txt --gold test.m2
    """
    from rerank.cli.corpora import read_corpora
    from rerank.metrics import M2, Counts
    from rerank.nbest.systems import read_for_scoring
    from rerank.text.inputs import TextFile, name_of
    from rerank.text.json_lines import format_record
    from rerank.text.lockstep import in_lockstep
    from rerank.text.outputs import write_text
    from rerank.text.sources import Sources

    paths = hypotheses or [STANDARD]
    if (gold is None) == (source is None):
        raise typer.BadParameter("give either --gold, or --source and --ref")
    check_standard_input([*paths, gold, source, *(references or [])])
    name = name_of(gold or source or "")
    sentences, *copies = tee(
        read_corpora([gold] if gold else [], source, references), len(paths) + 1
    )
    outputs = [
        (file.name, read_for_scoring(file, Sources(name, (s.source for s in copy)), reading))
        for file, copy in zip(map(TextFile, paths), copies, strict=True)
    ]
    m2 = M2()
    totals = [Counts(0, 0, 0)] * len(paths)
    for sentence, *texts in in_lockstep([(name, sentences), *outputs]):
        totals = list(map(m2.add, totals, m2.counts(sentence, texts)))
    scores = list(zip(paths, map(m2.from_counts, totals), strict=True))
    if as_json:
        signature = m2.signature + ("|retokenized" if reading.retokenize else "")
        lines = [
            format_record(
                {"hypothesis": path, "metric": metric, **s._asdict(), "signature": signature}
            )
            for path, s in scores
        ]
    else:
        width = max(map(len, [*paths, "hypothesis"]))
        lines = [f"{'hypothesis':{width}}  precision  recall    F0.5\n"]
        lines += [
            f"{p:{width}}  {s.precision:9.2f}  {s.recall:6.2f}  {s.score:6.2f}\n" for p, s in scores
        ]
    write_text(output, lines)
