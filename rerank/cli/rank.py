from pathlib import Path
from typing import Annotated, Any

from rerank.cli.options import common
from rerank.cli.options.declaring import model_flag
from rerank.cli.options.features import uses_plugins
from rerank.cli.options.lists import read_given_lists, reads_lists
from rerank.cli.options.pipelines import CorrectionsTo, OracleGold, hands_on, method_flag
from rerank.metrics.naming import make_metric
from rerank.nbest import ListOptions
from rerank.pipeline import build_pipeline
from rerank.registry import RANK
from rerank.system import Plugins
from rerank.text.files import write_text


@reads_lists(raw=True)
@uses_plugins
@hands_on("k scale language jobs scheduler")
def run(
    reading: ListOptions,
    plugins: Plugins,
    options: dict[str, Any],
    nbest: common.Lists = common.STANDARD,
    source: common.Source = None,
    model: Annotated[Path | None, model_flag("Choose with this model's ranker.")] = None,
    method: Annotated[str | None, method_flag(RANK, "mbr, or with -m, model")] = None,
    gold: OracleGold = None,
    metric: common.Towards = "m2",
    to: CorrectionsTo = "text",
    output: common.Output = common.STANDARD,
) -> None:
    """A ranker that had no sure gain on dev keeps the 1-best, unless --method names it.

    \b
    Examples: rerank nbest -m fce < source.txt | rerank rank -m fce
              rerank rank lists.jsonl --method oracle --gold test.m2
    """
    options |= {"gold": bool(gold), "metric": None if metric == "m2" else make_metric(metric)}
    pipeline = build_pipeline(
        RANK, model, method=method, raw=reading.raw, plugins=plugins, **options
    )
    write_text(output, pipeline.write(read_given_lists(nbest, source, gold, reading), to))
