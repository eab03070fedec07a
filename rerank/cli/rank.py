from pathlib import Path
from typing import Annotated, Any

from rerank.cli.options import common
from rerank.cli.options.declaring import model_flag
from rerank.cli.options.features import WithPlugins
from rerank.cli.options.lists import ReadingRaw, read_given_lists, read_given_sources
from rerank.cli.options.pipelines import CorrectionsTo, OracleGold, output_format, pipeline_options
from rerank.pipeline import build_pipeline
from rerank.registry import RANK
from rerank.text.files import write_text


def run(
    options: Annotated[dict[str, Any], pipeline_options(RANK, "mbr, or with -m, model")],
    reading: ReadingRaw,
    plugins: WithPlugins,
    nbest: common.Lists = common.STANDARD,
    source: common.Source = None,
    model: Annotated[Path | None, model_flag("Choose with this model's ranker.")] = None,
    k: common.Best = None,
    gold: OracleGold = None,
    to: CorrectionsTo = None,
    output: common.Output = common.STANDARD,
) -> None:
    """A ranker that had no sure gain on dev keeps the 1-best, unless --method names it.

    \b
    Examples: rerank nbest -m fce < source.txt | rerank rank -m fce
              rerank rank lists.jsonl --method oracle --gold test.m2
    """
    options |= {"k": k, "gold": bool(gold), "raw": reading.raw, "plugins": plugins}
    pipeline = build_pipeline(RANK, model, **options)
    sources = read_given_sources(source, gold, reading)
    to = output_format(to, output, essays=bool(sources and sources.are_essays))
    write_text(output, pipeline.write(read_given_lists(nbest, sources, gold, reading), to))
