from typing import Annotated

from rerank.cli.options import common
from rerank.cli.options.declaring import flag, registered
from rerank.cli.options.lists import reads_lists
from rerank.metrics.naming import make_metric
from rerank.nbest import ListOptions
from rerank.nbest.beside_gold import read_beside_gold
from rerank.nbest.system_names import distinct, name_systems
from rerank.registry import METRICS
from rerank.text import read_corpus
from rerank.text.files import name_of, write_text


@reads_lists(retokenize=False)
def run(
    reading: ListOptions,
    systems: common.SystemFiles,
    judgments: Annotated[
        list[str], flag("A file of judgments, as for judge rank. May be repeated.", metavar="FILE")
    ],
    gold: common.Gold,
    metric: Annotated[
        list[str] | None,
        registered(
            "Use this metric instead of m2 at five betas. May be repeated.", METRICS, use="judge"
        ),
    ] = None,
    plot: Annotated[
        str | None, flag("Plot M2's correlation over beta in this file.", metavar="FILE.svg")
    ] = None,
    output: common.Output = common.STANDARD,
) -> None:
    """The judges' score of a system is its Expected Wins.

    Example: rerank judge correlate a.txt b.txt c.txt --judgments j.jsonl --gold test.m2
    """
    from rerank.judge import JudgedSystems, read_rankings
    from rerank.report import Table
    from rerank.report.plots import line_plot

    files = common.parse_systems(systems, None, gold, *judgments)
    paths = [file.path for file in files]
    sentences, *texts = [
        *zip(*read_beside_gold(paths, (name_of(gold), read_corpus(gold)), reading), strict=True)
    ] or [()]
    outputs = dict(zip(distinct(name_systems(files)), texts, strict=False))
    judged = JudgedSystems(read_rankings(*judgments), outputs, sentences)
    rows = []
    for name in metric or ["m2"]:
        if name == "m2":
            found = {f"M2 F{beta:g}": judged.by_beta(beta) for beta in (1, 0.5, 0.25, 0.18, 0.1)}
        else:
            found = {(chosen := make_metric(name)).label: judged.by_metric(chosen)}
        rows += [
            [label, *(f"{v:.3f}".replace("nan", "undefined") for v in pair)]
            for label, pair in found.items()
        ]
    note = f"Over {len(judged.systems)} systems: {', '.join(judged.systems)}."
    if plot:
        betas = [step / 100 for step in range(1, 101)]
        spearman, pearson = zip(*map(judged.by_beta, betas), strict=True)
        lines = {"Spearman": spearman, "Pearson": pearson}
        write_text(plot, [line_plot(betas, lines, "beta", "Correlation of M2 with the judges")])
    write_text(output, [Table(["metric", "Spearman", "Pearson"], rows, notes=[note]).as_text()])
