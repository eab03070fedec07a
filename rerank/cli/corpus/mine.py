from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from rerank import corpus
from rerank.cli.options import common
from rerank.cli.options.declaring import argument, flag, one_of
from rerank.errors import log
from rerank.text.corpora.writing import format_corpus
from rerank.text.files import TextFile, write_text

_FORMATS = "wdiff tsv m2 jsonl bea"


def run(
    dumps: Annotated[
        list[str] | None, argument("MediaWiki's XML files, with each page's history.", "[DUMP]...")
    ] = None,
    to: Annotated[
        str | None, one_of(_FORMATS, "The output format. It is wdiff, unless -o shows another.")
    ] = None,
    suspects: Annotated[
        str | None, one_of("keep drop", "What to do with suspect pairs. Only wdiff keeps them.")
    ] = None,
    namespaces: Annotated[
        list[int] | None,
        flag(
            "Mine only this namespace. Articles are 0. May be repeated.", "--namespace", metavar="N"
        ),
    ] = None,
    vulgar: Annotated[
        str | None, flag("A file of the words that make a pair suspect.", metavar="FILE")
    ] = None,
    contributors: Annotated[
        bool, flag("Keep editors' names and IP addresses.", "--contributors")
    ] = False,
    output: common.Output = common.STANDARD,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Example: rerank corpus mine enwiki-pages-meta-history*.bz2 -o wiki.tsv.gz"""
    from rerank.corpus.wiked import VULGAR_WORDS

    dumps = dumps or [common.STANDARD]
    dump_paths = (Path(dump).resolve() for dump in dumps)
    if output != common.STANDARD and Path(output).resolve() in dump_paths:
        raise typer.BadParameter("it would replace a dump", param_hint="--output")
    by_name = (suffix[1:] for suffix in Path(output).suffixes if suffix[1:] in _FORMATS.split())
    to = to or next(by_name, "wdiff")
    words = {*"".join(TextFile(vulgar).blocks()).lower().split()} if vulgar else VULGAR_WORDS
    settings = corpus.MiningSettings(
        namespaces=namespaces or (), vulgar=words, contributors=contributors
    )
    scratch = Path(output).parent if scheduler else None
    mining = corpus.Mining(dumps, settings, jobs=jobs, scheduler=scheduler, scratch=scratch)
    keep = suspects == "keep" if suspects else to == "wdiff"
    counts = Counter[bool]()

    def pairs() -> Iterator[corpus.MinedPair]:
        for pair in mining:
            counts[bool(pair.suspect)] += 1
            if keep or not pair.suspect:
                yield pair

    if to == "wdiff":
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
