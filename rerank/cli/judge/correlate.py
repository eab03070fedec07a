from typing import Annotated

from rerank.cli.options import common
from rerank.cli.options.corpora import CorpusOptions
from rerank.cli.options.declaring import flag, registered
from rerank.cli.options.lists import ReadingAsIs
from rerank.cli.options.metrics import Neural
from rerank.metrics import M2
from rerank.metrics.naming import make_metrics
from rerank.nbest.beside_gold import read_beside_gold
from rerank.nbest.system_names import distinct, name_systems
from rerank.registry import METRICS
from rerank.text.files import write_text

_BETAS = (1, 0.5, 0.25, 0.18, 0.1)


def run(
    reader: CorpusOptions,
    reading: ReadingAsIs,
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
    neural: Neural = None,
    plot: Annotated[
        str | None, flag("Plot M2's correlation over beta in this file.", metavar="FILE.svg")
    ] = None,
    output: common.Output = common.STANDARD,
) -> None:
    """The judges' score of a system is its Expected Wins. Accuracy and Kendall's tau are over the
    pairs of outputs for one sentence, of which a judge preferred one.

    Example: rerank judge correlate a.txt b.txt c.txt --judgments j.jsonl --gold test.m2
    """
    from rerank.judge import JudgedSystems, read_rankings
    from rerank.report import Table
    from rerank.report.plots import line_plot

    files = common.parse_systems(systems, None, gold, *judgments)
    paths = [file.path for file in files]
    metrics = make_metrics(metric or ["m2"], **({"neural": neural} if neural else {}))
    beside = read_beside_gold(paths, reader.gold(gold), reader.for_outputs(reading))
    sentences, *texts = [*zip(*beside.rows, strict=True)] or [()]
    outputs = dict(zip(distinct(name_systems(files)), texts, strict=False))
    judged = JudgedSystems(read_rankings(*judgments), outputs, sentences)
    rows = []
    for chosen in metrics:
        is_m2 = chosen.name == "m2"
        for scorer in [M2(beta=beta) for beta in _BETAS] if is_m2 else [chosen]:
            if isinstance(scorer, M2):
                overall = judged.by_beta(scorer.beta)
            else:
                overall = judged.by_metric(scorer)
            values = (*overall, *judged.by_sentence(scorer)[:2])
            cells = (f"{value:.3f}".replace("nan", "undefined") for value in values)
            rows.append([f"M2 {scorer.label}" if is_m2 else scorer.label, *cells])
    note = f"Over {len(judged.systems)} systems: {', '.join(judged.systems)}."
    if plot:
        betas = [step / 100 for step in range(1, 101)]
        spearman, pearson = zip(*map(judged.by_beta, betas), strict=True)
        lines = {"Spearman": spearman, "Pearson": pearson}
        write_text(plot, [line_plot(betas, lines, "beta", "Correlation of M2 with the judges")])
    table = Table(["metric", "Spearman", "Pearson", "accuracy", "Kendall"], rows, notes=[note])
    write_text(output, [table.as_text()])
