import logging
from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rerank.cli.options import STANDARD, Jobs, Output, Scheduler, check_standard_input

if TYPE_CHECKING:
    from rerank.corpus.mining import MinedPair

log = logging.getLogger(__name__)


class MinedFormat(StrEnum):
    WDIFF = "wdiff"
    TSV = "tsv"
    M2 = "m2"
    JSONL = "jsonl"
    BEA = "bea"


class Suspects(StrEnum):
    KEEP = "keep"
    DROP = "drop"


def mine(
    dumps: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DUMP]...", help="MediaWiki's XML, with each page's history."),
    ] = None,
    to: Annotated[
        MinedFormat | None,
        typer.Option(help="Default: by the name of -o, or wdiff, which has the metadata."),
    ] = None,
    suspects: Annotated[
        Suspects | None, typer.Option(help="Default: keep and mark them in wdiff, or else drop.")
    ] = None,
    namespaces: Annotated[
        list[int] | None,
        typer.Option(
            "--namespace", metavar="N", help="0 is articles. May be repeated. Default: all."
        ),
    ] = None,
    vulgar: Annotated[
        str | None, typer.Option(metavar="FILE", help="Words that make a pair suspect.")
    ] = None,
    contributors: Annotated[
        bool, typer.Option("--contributors", help="Keep editors' names and IP addresses.")
    ] = False,
    output: Output = STANDARD,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Mine edited sentences from the history of a wiki.

    Example: rerank corpus mine enwiki-pages-meta-history*.bz2 -o wiki.tsv.gz
    """
    from rerank.corpus.mining import Mining, MiningSettings
    from rerank.corpus.wiked import VULGAR_WORDS
    from rerank.text.corpora.writing import format_corpus
    from rerank.text.files.inputs import TextFile
    from rerank.text.files.writing import write_text

    dumps = dumps or [STANDARD]
    check_standard_input([*dumps, vulgar])
    if output != STANDARD and Path(output).resolve() in (Path(dump).resolve() for dump in dumps):
        raise typer.BadParameter("it would replace a dump", param_hint="--output")
    by_name = (name for suffix in Path(output).suffixes if (name := suffix[1:]) in [*MinedFormat])
    to = to or MinedFormat(next(by_name, MinedFormat.WDIFF))
    words = {*"".join(TextFile(vulgar).blocks()).lower().split()} if vulgar else VULGAR_WORDS
    settings = MiningSettings(namespaces=namespaces or (), vulgar=words, contributors=contributors)
    scratch = Path(output).parent if scheduler else None
    mining = Mining(dumps, settings, jobs=jobs, scheduler=scheduler, scratch=scratch)
    keep = suspects is Suspects.KEEP if suspects else to is MinedFormat.WDIFF
    counts = Counter[bool]()

    def pairs() -> Iterator["MinedPair"]:
        for pair in mining:
            counts[bool(pair.suspect)] += 1
            if keep or not pair.suspect:
                yield pair

    if to is MinedFormat.WDIFF:
        write_text(output, (pair.as_wdiff() for pair in pairs()))
    else:
        write_text(output, format_corpus((pair.as_sentence() for pair in pairs()), to))
    tally, fate = mining.tally, "kept" if keep else "dropped"
    log.info(
        "%s",
        f"{tally.revisions:,} revisions gave {counts.total():,} pairs;"
        f" {counts[True]:,} are suspect, and were {fate}",
    )
    if not tally.changes:
        log.warning("no change was found; check --namespace, and that the dump has full history")
    for fault in tally.faults:
        log.warning("%s; only what came before was mined", fault)
    if tally.faults:
        raise typer.Exit(1)
