"""The mining of corrections from whole MediaWiki dumps."""

import os
import pickle
import re
import tempfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from rerank.corpus.mediawiki import Revision, lasting_changes, read_revisions
from rerank.corpus.wiked import VULGAR_WORDS, edited_sentences, suspicions
from rerank.corpus.wikitext import ANONYMOUS, sentences_of, without_contributors
from rerank.errors import InputError
from rerank.executor import count_jobs, map_processes
from rerank.progress import track
from rerank.text import AnnotatedSentence
from rerank.text.diff import marked_pieces
from rerank.text.files import PathLike, TextFile, format_record, open_binary

_USER_NAMESPACES = ("2", "3")
_WDIFF = {"kept": "{}", "removed": "[-{}-]", "added": "{{+{}+}}"}


class MinedPair(NamedTuple):
    source: str
    target: str
    suspect: Sequence[str]
    metadata: dict[str, str]

    def as_wdiff(self) -> str:
        """Format the pair as a line of metadata and a line with the edits."""
        pieces = marked_pieces(self.source, self.target)
        text = " ".join(_WDIFF[kind].format(words) for kind, words in pieces)
        return f"### {format_record({**self.metadata, 'suspect': self.suspect})}{text}\n"

    def as_sentence(self) -> AnnotatedSentence:
        sentence = AnnotatedSentence.from_references(self.source, [self.target])
        return replace(sentence, document=self.metadata["page"] or None)


@dataclass(frozen=True, kw_only=True)
class MiningSettings:
    namespaces: Collection[int] = ()
    """The namespaces to mine, or all if it is empty. Articles are 0."""
    vulgar: Collection[str] = VULGAR_WORDS
    contributors: bool = False


@dataclass
class Tally:
    revisions: int = 0
    changes: int = 0
    faults: tuple[str, ...] = ()


class Mining:
    """An iterable of these dumps' pairs, whose order does not depend on the workers.

    A dump that is cut short or damaged gives what came before, and leaves a fault in `tally`.
    Workers put their pairs aside under `scratch`, which a cluster must share.
    """

    def __init__(
        self,
        dumps: Sequence[PathLike],
        settings: MiningSettings | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        scratch: PathLike | None = None,
    ) -> None:
        sentences_of("")  # Fails now if the extra is missing.
        self._dumps = [os.fspath(dump) for dump in dumps]
        self._on_disk = all(Path(dump).is_file() for dump in self._dumps)
        for dump in self._dumps:
            if dump != "-" and not Path(dump).is_fifo():
                open_binary(dump).close()
        if scheduler and not self._on_disk:
            raise InputError("a cluster cannot read a pipe; give it files")
        self._settings = settings or MiningSettings()
        self._jobs = min(count_jobs(jobs), len(dumps)) if self._on_disk else 1
        self._scheduler, self._scratch = scheduler, scratch
        self.tally = Tally()

    def __iter__(self) -> Iterator[MinedPair]:
        if self._jobs > 1 or self._scheduler:
            yield from self._in_parallel()
        else:
            for dump in self._dumps:
                yield from _mine(dump, self._settings, self.tally)
        if self.tally.faults and not self.tally.revisions:
            raise InputError(self.tally.faults[0])

    def _in_parallel(self) -> Iterator[MinedPair]:
        with tempfile.TemporaryDirectory(prefix=".mining-", dir=self._scratch) as directory:
            work = partial(_mine_to_file, self._settings, Path(directory).absolute())
            paths = [str(Path(dump).absolute()) for dump in self._dumps]
            results = map_processes(work, paths, self._jobs, self._scheduler)
            for path, size, tally in track(results, "mining dumps", len(paths)):
                self.tally.revisions += tally.revisions
                self.tally.changes += tally.changes
                self.tally.faults += tally.faults
                with path.open("rb") as stream:
                    yield from (pickle.load(stream) for _ in range(size))
                path.unlink()


def _mine_to_file(settings: MiningSettings, directory: Path, dump: str) -> tuple[Path, int, Tally]:
    path, size, tally = directory / os.urandom(8).hex(), 0, Tally()
    with path.open("xb") as stream:
        for pair in _mine(dump, settings, tally):
            pickle.dump(pair, stream)
            size += 1
    return path, size, tally


def _mine(dump: str, settings: MiningSettings, tally: Tally) -> Iterator[MinedPair]:
    namespaces = set(map(str, settings.namespaces))

    def revisions() -> Iterator[Revision]:
        try:
            for revision in track(read_revisions(TextFile(dump)), "reading revisions"):
                tally.revisions += 1
                if not namespaces or revision.page.namespace in namespaces:
                    yield revision
        except InputError as error:
            tally.faults += (str(error),)

    for old, new in lasting_changes(revisions()):
        tally.changes += 1
        texts = [old.text or "", new.text or ""]
        if not settings.contributors:
            texts = [without_contributors(t, addresses=new.page.namespace != "0") for t in texts]
        for pair in edited_sentences(*texts):
            metadata = _metadata(old, new, settings.contributors)
            yield MinedPair(*pair, suspicions(*pair, settings.vulgar), metadata)


def _metadata(old: Revision, new: Revision, contributors: bool) -> dict[str, str]:
    page = new.page
    metadata = {"page": page.id, "title": page.title}
    metadata |= {"revision": new.id, "timestamp": new.timestamp}
    if contributors:
        return metadata | {"comment": new.comment, "contributor": new.contributor}
    if page.namespace in _USER_NAMESPACES:
        metadata["title"] = f"{page.title.partition(':')[0]}:{ANONYMOUS}"
    comment = without_contributors(new.comment)
    for name in filter(str.strip, (old.contributor, new.contributor)):
        pattern = "[ _]".join(map(re.escape, name.split()))
        comment = re.sub(rf"(?<!\w){pattern}(?!\w)", ANONYMOUS, comment)
    return metadata | {"comment": comment}
