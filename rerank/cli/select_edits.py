from pathlib import Path
from typing import Annotated, Any

from rerank.cli.options import common
from rerank.cli.options.confusion import WithConfusion
from rerank.cli.options.declaring import model_flag
from rerank.cli.options.features import uses_plugins
from rerank.cli.options.lists import read_given_lists, reads_lists
from rerank.cli.options.pipelines import CorrectionsTo, OracleGold, hands_on, method_flag
from rerank.nbest import ListOptions
from rerank.pipeline import build_pipeline
from rerank.registry import SELECT
from rerank.system import Plugins
from rerank.text.files import write_text


@reads_lists(raw=True)
@uses_plugins
@hands_on("k threshold verifier language jobs scheduler")
def run(
    reading: ListOptions,
    plugins: Plugins,
    options: dict[str, Any],
    nbest: common.Lists = common.STANDARD,
    source: common.Source = None,
    model: Annotated[Path | None, model_flag("Choose with this model's edit classifier.")] = None,
    method: Annotated[str | None, method_flag(SELECT, "vote, or with -m, classifier")] = None,
    gold: OracleGold = None,
    confusion: WithConfusion = None,
    to: CorrectionsTo = "text",
    output: common.Output = common.STANDARD,
) -> None:
    """With no model, an edit's confidence is how far the list agrees on it. The default threshold
    then gives the best hypothesis of a beam, or the majority's edits among samples. With
    --verifier, NBEST may also be one system's plain output.

    Example: rerank nbest -m fce < source.txt | rerank select-edits -m fce
    """
    options |= {"method": method, "gold": bool(gold), "confusion": confusion}
    pipeline = build_pipeline(SELECT, model, raw=reading.raw, plugins=plugins, **options)
    write_text(output, pipeline.write(read_given_lists(nbest, source, gold, reading), to))
