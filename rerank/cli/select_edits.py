from pathlib import Path
from typing import Annotated, Any

from rerank.cli.options import common
from rerank.cli.options.declaring import model_flag
from rerank.cli.options.features import WithPlugins
from rerank.cli.options.lists import ReadingRaw, read_given_lists, read_given_sources
from rerank.cli.options.pipelines import CorrectionsTo, OracleGold, output_format, pipeline_options
from rerank.pipeline import build_pipeline
from rerank.registry import SELECT
from rerank.text.files import write_text


def run(
    options: Annotated[dict[str, Any], pipeline_options(SELECT, "vote, or with -m, classifier")],
    reading: ReadingRaw,
    plugins: WithPlugins,
    nbest: common.Lists = common.STANDARD,
    source: common.Source = None,
    model: Annotated[Path | None, model_flag("Choose with this model's edit classifier.")] = None,
    k: common.Best = None,
    gold: OracleGold = None,
    to: CorrectionsTo = None,
    output: common.Output = common.STANDARD,
) -> None:
    """With no model, an edit's confidence is how far the list agrees on it. The default threshold
    then gives the best hypothesis of a beam, or the majority's edits among samples. With
    --verifier, NBEST may also be one system's plain output.

    Example: rerank nbest -m fce < source.txt | rerank select-edits -m fce
    """
    options |= {"k": k, "gold": bool(gold), "raw": reading.raw, "plugins": plugins}
    pipeline = build_pipeline(SELECT, model, **options)
    sources = read_given_sources(source, gold, reading)
    to = output_format(to, output, essays=bool(sources and sources.are_essays))
    write_text(output, pipeline.write(read_given_lists(nbest, sources, gold, reading), to))
