from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.confusion_options import FirstLanguage, WithConfusion, as_another_system
from rerank.cli.list_options import reads_lists
from rerank.cli.options import (
    STANDARD,
    CorrectionFormat,
    CorrectionsTo,
    Native,
    Output,
    Ranks,
    Source,
    Systems,
    Threshold,
    as_wrong_call,
)

if TYPE_CHECKING:
    from rerank.combine import Combination, Combiner, Outputs
    from rerank.lm import LanguageModel
    from rerank.nbest import ListOptions
    from rerank.nbest.system_names import SystemFile


class Method(StrEnum):
    VOTE = "vote"
    CLASSIFIER = "classifier"
    MEMT = "memt"
    MBR = "mbr"


@reads_lists(raw=True)
def combine(
    reading: "ListOptions",
    systems: Systems,
    source: Source = None,
    model: Annotated[
        Path | None, typer.Option("--model", "-m", metavar="MODEL", help="A model with a combiner.")
    ] = None,
    method: Annotated[
        Method | None,
        typer.Option(
            help="Default: the one that other options are for; else what won in -m, or vote."
        ),
    ] = None,
    min_votes: Annotated[
        float | None,
        typer.Option(
            metavar="N", help="Votes that an edit needs. Default: half, up to eight systems."
        ),
    ] = None,
    weights: Annotated[
        str | None, typer.Option(metavar="LIST", help="Each system's votes, as in 2,1,1.")
    ] = None,
    threshold: Threshold = None,
    beta: Annotated[
        float | None,
        typer.Option(
            min=0, metavar="B", help="For classifier: the best threshold for this F-score."
        ),
    ] = None,
    optimal: Annotated[
        bool, typer.Option("--optimal", help="For classifier: the best set of edits, not greedy.")
    ] = False,
    edit_sets: Annotated[
        bool,
        typer.Option("--edit-sets", help="For mbr: the best set of edits, not the best output."),
    ] = False,
    nbest: Annotated[
        int | None,
        typer.Option(
            min=1, max=10_000, metavar="N", help="For memt: write N-best lists, as jsonl."
        ),
    ] = None,
    k: Ranks = None,
    native: Native = None,
    parser: Annotated[
        str | None, typer.Option(metavar="NAME", help="In place of the model's own parser.")
    ] = None,
    confusion: WithConfusion = None,
    l1: FirstLanguage = None,
    to: CorrectionsTo = CorrectionFormat.TEXT,
    output: Output = STANDARD,
) -> None:
    """Combine several systems' outputs, or with memt the hypotheses of one system's lists.

    Ties go to the system named first. With no source, the outputs are aligned to each other.

    \b
    Examples: rerank combine a.txt b.txt c.txt --source source.txt
              rerank combine a.txt b.txt c.txt --source source.txt -m combiner --beta 1
    """
    from rerank.cli.corrections import RawLayer
    from rerank.cli.system_files import parse_systems
    from rerank.combine import Combination
    from rerank.nbest.writing import format_lists
    from rerank.text.files.writing import write_text

    files = parse_systems(systems, k, source, *(native or []))
    if nbest and to is CorrectionFormat.M2:
        raise typer.BadParameter("it writes jsonl, not m2", param_hint="--nbest")
    if parser and not model:
        raise typer.BadParameter("it is for -m", param_hint="--parser")
    combiner = _combiner(model, parser) if model else None
    if native and (model or method not in (None, Method.MEMT)):
        raise typer.BadParameter("it is for the method memt, with no model", param_hint="--native")
    language_model = _language_model(native) if native else None
    raw = RawLayer(reading.raw)
    with as_wrong_call():
        way = Combination(
            method=method or (Method.MEMT if nbest else None),
            combiner=combiner,
            min_votes=min_votes,
            threshold=threshold,
            beta=beta,
            optimal=optimal,
            edit_sets=edit_sets,
            language_model=language_model,
        )
    if nbest and way.method != Method.MEMT:
        raise typer.BadParameter("it is for the method memt", param_hint="--nbest")
    rows = raw.outputs(_read(files, way, weights, k, source, reading, bool(confusion)))
    rows = as_another_system(rows, confusion, l1)
    if nbest:
        write_text(output, format_lists(raw.restore_lists(way.nbest(rows, nbest)), "jsonl"))
    else:
        write_text(output, raw.format(way.correct(_fit_for(rows, to)), to))


def _combiner(model: Path, parser: str | None) -> "Combiner":
    from rerank.system import Model, Plugins

    return Model(model, Plugins(parser=parser)).combiner


def _language_model(native: list[str]) -> "LanguageModel | None":
    from rerank.combine.selectors.memt import searchable_model
    from rerank.system.training.resources import word_models

    return searchable_model(word_models(None, native))


def _read(
    files: list["SystemFile"],
    way: "Combination",
    weights: str | None,
    k: int | None,
    source: str | None,
    reading: "ListOptions",
    with_confusion: bool,
) -> Iterator["Outputs"]:
    from rerank.cli.system_files import distinct, parse_weights, read_outputs, read_ranks
    from rerank.nbest.outputs import CONFUSION_SYSTEM, RANKS, rank_names
    from rerank.nbest.system_names import match_systems
    from rerank.text.corpora.sources import Sources

    expected = list(way.combiner.systems if way.combiner else [])
    if with_confusion and CONFUSION_SYSTEM in expected:
        expected.remove(CONFUSION_SYSTEM)
    if weights and (len(files) < 2 or (expected and way.method != Method.VOTE)):
        raise typer.BadParameter(
            "it is for two or more systems, and no trained method", param_hint="--weights"
        )
    ranked = len(files) == 1 and not with_confusion and expected == rank_names(len(expected))
    if ranked and not expected and way.method != Method.MEMT:
        raise typer.BadParameter(
            "give two or more systems; for one file of lists, use memt or `rerank rank`"
        )
    sources = None if source is None else Sources.read(source, raw=reading.raw)
    if ranked:
        rows = read_ranks(files[0], k or len(expected) or RANKS, sources, reading)
        return (row._replace(weights=None) if expected else row for row in rows)
    names = (
        match_systems(files, expected) if expected else distinct([f.name or f.path for f in files])
    )
    votes = parse_weights(weights, names) if weights else None
    total = (sum(votes.values()) if votes else len(names)) + with_confusion
    if way.min_votes is not None and not 0 < way.min_votes <= total + 1e-9:
        raise typer.BadParameter(
            f"it must be above 0, and at most {total:g}", param_hint="--min-votes"
        )
    return read_outputs(files, names, sources, reading, votes)


def _fit_for(rows: Iterable["Outputs"], to: CorrectionFormat) -> Iterator["Outputs"]:
    for row in rows:
        if row.source is None and to is not CorrectionFormat.TEXT and any(row.texts.values()):
            raise typer.BadParameter(f"--to {to} gives edits of the source; give --source")
        yield row
