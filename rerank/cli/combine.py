from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from rerank.cli.options import common
from rerank.cli.options.confusion import FirstLanguage, WithConfusion
from rerank.cli.options.declaring import flag, model_flag
from rerank.cli.options.lists import reads_lists
from rerank.cli.options.pipelines import CorrectionsTo, hands_on, method_flag
from rerank.combine.settings import MEMT
from rerank.nbest import ListOptions
from rerank.nbest.outputs import CONFUSION_SYSTEM, RANKS, rank_names
from rerank.nbest.reading import read_sources
from rerank.nbest.side_by_side import read_outputs, read_ranks
from rerank.nbest.system_names import distinct, match_systems
from rerank.pipeline import build_pipeline
from rerank.registry import COMBINE, VERIFIER
from rerank.system import Plugins
from rerank.text.files import write_text


@reads_lists(raw=True)
@hands_on("min_votes threshold beta optimal edit_sets verifier language jobs")
def run(
    reading: ListOptions,
    options: dict[str, Any],
    systems: common.SystemFiles,
    source: common.Source = None,
    model: Annotated[Path | None, model_flag("Combine with this model's combiner.")] = None,
    method: Annotated[str | None, method_flag(COMBINE, "reliability, or with -m, its best")] = None,
    weights: Annotated[str, flag("Give the systems votes, as in 2,1,1.", metavar="LIST")] = "",
    nbest: Annotated[
        int | None, flag("Write lists of memt's N best sentences.", min=1, max=10_000, metavar="N")
    ] = None,
    k: common.Ranks = None,
    native: common.Native = None,
    parser: Annotated[str | None, flag("Replace the model's parser.", metavar="NAME")] = None,
    confusion: WithConfusion = None,
    l1: FirstLanguage = None,
    to: CorrectionsTo = "text",
    output: common.Output = common.STANDARD,
) -> None:
    """With no model, it estimates from the outputs how far to trust each system, and prints that.
    With too few edits for that, or with no source, the systems vote. An option that is for one
    method chooses it. memt can also combine one system's lists, and --verifier can check a
    single output.

    \b
    Examples: rerank combine a.txt b.txt c.txt --source source.txt
              rerank combine a.txt b.txt c.txt --source source.txt -m combiner --beta 1
    """
    files = common.parse_systems(systems, k, source, *(native or []))
    if nbest and to == "m2":
        raise typer.BadParameter("it writes jsonl, not m2", param_hint="--nbest")
    options |= {"method": method, "nbest": nbest, "native": native or None, "confusion": confusion}
    options |= {"weights": _votes(weights, len(files)) if weights else None, "raw": reading.raw}
    options |= {"plugins": Plugins(parser=parser, l1=l1)}
    pipeline = build_pipeline(COMBINE, model, **options)
    expected = [name for name in pipeline.systems if not (confusion and name == CONFUSION_SYSTEM)]
    ranked = len(files) == 1 and not confusion and expected == rank_names(len(expected))
    ranked &= pipeline.method != VERIFIER
    if ranked and not expected and pipeline.method != MEMT:
        raise typer.BadParameter(
            "give two or more systems; for one file of lists, use memt or `rerank rank`"
        )
    sources = None if source is None else read_sources(source, reading)
    if ranked:
        rows = read_ranks(files[0], k or len(expected) or RANKS, sources, reading)
    else:
        given = distinct([file.name or file.path for file in files])
        names = match_systems(files, expected) if expected else given
        rows = read_outputs(files, names, sources, reading)
    write_text(output, pipeline.write(rows, "jsonl" if nbest else to))


def _votes(text: str, systems: int) -> list[float]:
    with suppress(ValueError):
        if len(votes := list(map(float, common.words_of(text)))) == systems > 1:
            return votes
    raise typer.BadParameter(
        f"expected {max(systems, 2)} numbers, one for each of two or more systems",
        param_hint="--weights",
    )
