from pathlib import Path
from typing import Annotated, Any

from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, model_flag, one_of
from rerank.cli.options.pipelines import pipeline_options
from rerank.nbest import NBest
from rerank.pipeline import build_pipeline
from rerank.registry import NBEST
from rerank.text.corpora.sources import Sources
from rerank.text.files import write_text


def run(
    options: Annotated[dict[str, Any], pipeline_options(NBEST)],
    source: Annotated[
        str, argument("The sentences, one a line or as a corpus.", "[SOURCE]")
    ] = common.STANDARD,
    model: Annotated[
        Path | None, model_flag("Use this model or moses.ini, not the starter.")
    ] = None,
    k: Annotated[int, flag("The length of each list.", "--k", min=1, max=10_000, metavar="K")] = 10,
    to: Annotated[str, one_of("jsonl moses", "The format of the lists.")] = "jsonl",
    raw: common.Raw = None,
    source_column: common.SourceColumn = None,
    output: common.Output = common.STANDARD,
) -> None:
    """Example: rerank nbest -m fce --k 10 < source.txt > lists.jsonl"""
    sources = Sources.read(source, raw=raw, column=source_column)
    pipeline = build_pipeline(NBEST, model, k=k, raw=bool(sources.raw), **options)
    records = (NBest(text, id=id, number=n) for n, (text, id) in enumerate(sources.entries))
    write_text(output, pipeline.write(records, to), streaming=True)
