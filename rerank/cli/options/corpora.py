"""Corpora as commands are given them: in files of their own, or as --source and --ref."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar

import typer

from rerank import language, storage
from rerank.cli.options import common
from rerank.cli.options.declaring import Group, flag, one_of
from rerank.errors import log
from rerank.nbest import ListOptions, NBest
from rerank.nbest.to_score import JOINED, RETOKENIZED
from rerank.text import AnnotatedSentence, read_corpus, read_native, read_parallel
from rerank.text.corpora.first_languages import with_first_languages
from rerank.text.corpora.reading import has_edits
from rerank.text.corpora.sources import Sources
from rerank.text.corpora.tables import references_besides
from rerank.text.files import TABLES, Kind, Readable, TextFile, name_of
from rerank.text.files.command_files import command_files
from rerank.text.raw_or_tokens import SAMPLE

T = TypeVar("T")

CorpusTo = Annotated[str, one_of("tsv csv m2 jsonl", "The format of the new corpus.")]


@dataclass
class CorpusReader:
    """This reads a command's corpora into tokens, and remembers what kind of text they were."""

    raw: bool | None = None
    code: str | None = None
    source_column: str | None = None
    ref_columns: Sequence[str] = ()
    output_column: str | None = None
    """This column has the outputs, which may be in the same table."""
    _was_in_pieces: bool = False
    _tokenised: bool = False
    _sample: list[str] = field(default_factory=list)

    def read(
        self,
        paths: Sequence[Readable],
        source: str | None = None,
        references: Sequence[str] | None = None,
        *,
        training: bool = False,
    ) -> Iterator[AnnotatedSentence]:
        """Read corpora. `training` splits paragraphs, and drops what has no annotator."""
        if (source is None) != (not references):
            raise typer.BadParameter("--source and --ref go together")
        if not paths and source is None:
            raise typer.BadParameter("give a corpus, or --source and --ref")
        corpora = [self._corpus(TextFile.of(path), training) for path in paths]
        if source is not None:
            file = TextFile(source)
            pairs = read_parallel(
                file, references or [], raw=True, source_column=self.source_column
            )
            corpora.append(self._in_tokens(file, pairs, training))
        return (sentence for sentence in chain(*corpora) if sentence.annotations or not training)

    def gold(
        self, path: str | None, source: str | None = None, references: Sequence[str] | None = None
    ) -> tuple[str, Iterator[AnnotatedSentence]]:
        """Return the name of the gold data, and its sentences."""
        if (path is None) == (source is None):
            raise typer.BadParameter("give either --gold, or --source and --ref")
        return name_of(path or source or ""), self.read([path] if path else [], source, references)

    def sources(self, file: Readable) -> Iterator[AnnotatedSentence]:
        """Read sentences that need no references, each as if it were correct."""
        file = TextFile.of(file)
        sources = Sources.read(file, raw=True, column=self.source_column)
        sentences = (
            AnnotatedSentence(" ".join(source.split()), {0: ()}, id=id)
            for source, id in sources.entries
        )
        return sentences if has_edits(file) else self._in_tokens(file, sentences, False)

    def lists(self, path: str, gold: str, reading: ListOptions) -> Iterator[NBest]:
        """Read lists to learn from, each with its gold edits."""
        from rerank.nbest.beside_gold import read_with_gold

        lists = read_with_gold(path, self.gold(gold), self.for_outputs(reading))
        return (nbest for nbest in lists if nbest.gold and nbest.gold.annotations)

    def for_outputs(self, reading: ListOptions) -> ListOptions:
        """Return the options with which to read outputs for the sources that were read."""
        rules = language.find_language(self.code) if self._tokenised else None
        drifts = True if self.raw or self._tokenised else reading.retokenize
        return replace(reading, retokenize=drifts, language=rules, source_column=self.source_column)

    def signed(self, signature: str, mapped: Iterable[str]) -> str:
        """Add to a score's signature how the gold data and the outputs were mapped."""
        names = {"raw" if self._tokenised and name == RETOKENIZED else name for name in mapped}
        return "|".join([signature, *sorted(names | ({JOINED} if self._was_in_pieces else set()))])

    def for_lists(self, reading: ListOptions) -> ListOptions:
        """Return the options with which to read lists that have no gold data."""
        return replace(reading, raw=self.raw, source_column=self.source_column)

    def in_tokens(self, lists: Iterable[NBest]) -> Iterator[NBest]:
        return (
            row.tokenized(language.find_language(self.code)) if row.raw else row for row in lists
        )

    @contextmanager
    def native(self, paths: Sequence[str] | None) -> Iterator[list[str]]:
        """Yield the same files, or tokenised copies of them if the corpora were raw text."""
        if not (paths and (self.raw or self._tokenised)):
            yield [*(paths or [])]
            return
        with tempfile.TemporaryDirectory() as folder:
            yield [
                self._native(path, Path(folder, f"{index}.txt")) for index, path in enumerate(paths)
            ]

    def _native(self, path: str, copy: Path) -> str:
        from rerank.lm.kenlm import is_kenlm_model
        from rerank.lm.ngram import is_binary_model

        if is_binary_model(path) or is_kenlm_model(path):
            return path
        file = TextFile(path)
        if file.kind is Kind.ARPA:
            return path
        log.info("tokenising %s", file.name)
        with copy.open("w", encoding="utf-8") as stream:
            stream.writelines(f"{line}\n" for line in read_native(file, raw=True, code=self.code))
        return str(copy)

    def record(self, model: Path) -> None:
        """Store the language in a model that was trained on the corpora."""
        from rerank.language.choice import guess_code

        code = self.code or (None if storage.Model(model).language else guess_code(self._sample))
        if code:
            storage.set_language(model, code)

    def follow(self, model: Path | None) -> None:
        """Tokenise as this model does, unless a language was named."""
        if model and not self.code and (model / "manifest.json").is_file():
            self.code = storage.Model(model).language

    def _corpus(self, file: TextFile, split: bool) -> Iterator[AnnotatedSentence]:
        if has_edits(file):
            sentences = read_corpus(file)
            return chain(self._peek(sentences), sentences)
        named = self.ref_columns
        if self.output_column and file.kind in TABLES and not named:
            named = references_besides(file, self.source_column, self.output_column)
        pairs = read_corpus(file, raw=True, source_column=self.source_column, ref_columns=named)
        return self._in_tokens(file, pairs, split)

    def _peek(self, sentences: Iterator[AnnotatedSentence]) -> list[AnnotatedSentence]:
        first = list(islice(sentences, SAMPLE))
        self._sample = self._sample or [sentence.source for sentence in first]
        return first

    def _in_tokens(
        self, file: TextFile, pairs: Iterator[AnnotatedSentence], split: bool
    ) -> Iterator[AnnotatedSentence]:
        first = self._peek(pairs)
        raw = True if self.raw is None and file.kind is Kind.ESSAYS else self.raw
        corpus = language.corpus_in_tokens(
            chain(first, pairs), file.name, self.code, raw=raw, split=split
        )
        self._tokenised |= corpus.was_raw
        self._was_in_pieces |= corpus.was_in_pieces
        return corpus.sentences


class Training(NamedTuple):
    """This holds the arguments of a function that trains a model from this reader's corpora."""

    reader: CorpusReader
    arguments: dict[str, Any]

    def run(self, train: Callable[..., T], *data: Any, **more: Any) -> T:
        command_files().check_options()
        with self.reader.native(self.arguments.get("native")) as native:
            tokenized = {"native": native} if "native" in self.arguments else {}
            result = train(*data, **self.arguments | tokenized, **more)
        self.reader.record(self.arguments["path"])
        return result


def _corpora(
    raw: common.Raw = None,
    language: common.Language = None,
    source_column: common.SourceColumn = None,
    ref_column: Annotated[
        list[str] | None,
        flag("A column of a table that has references. May be repeated.", metavar="NAME"),
    ] = None,
) -> CorpusReader:
    return CorpusReader(raw, language, source_column, ref_column or ())


CorpusOptions = Annotated[CorpusReader, Group(_corpora)]


def read_sample(
    reader: CorpusReader, paths: Sequence[str], languages: str | None = None
) -> list[AnnotatedSentence]:
    sentences = reader.read(paths)
    return list(sentences if languages is None else with_first_languages(sentences, languages))
