"""Everything that is chosen by name. Choices and help come from here, and imports are lazy.

Another package adds a class through the entry points of a registry's `group`. Those take tens of
milliseconds to find, so they are looked at only for help, or for a name that is not built in.
"""

import importlib
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from rerank.errors import InputError, RerankError, check_names, log

JOBS = ("nbest", "correct", "rank", "select-edits", "combine")
NBEST, CORRECT, RANK, SELECT, COMBINE = JOBS
DECODER, EDITS, RANKER, COMBINER, CONFUSION = "decoder", "edits", "ranker", "combiner", "confusion"
VERIFIER, PASSES, DEFAULT = "verifier", "passes", "default"
"""The last is the part of a model that says which method won on development data."""
VOTE, RELIABILITY, MBR, MEMT, ORACLE = "vote", "reliability", "mbr", "memt", "oracle"
CLASSIFIER, RANKING, BEST = "classifier", "model", "1-best"
OFF, AFTER, BEFORE, ALONE = STAGES = ("off", "after", "before", "alone")
"""The stages at which a corrector's classifiers of confusable words may run."""


class _Entry(NamedTuple):
    target: str
    summary: str
    uses: Collection[str] | None
    package: str | None = None
    """The package that adds it, if it is a plug-in."""
    rival: str | None = None
    """Another package that adds a plug-in of the same name."""


@dataclass(eq=False)
class Registry:
    kind: str
    group: str | None = None
    base: str | None = None
    """The class that a plug-in's must derive from."""
    uses: Collection[str] | None = None
    """The commands that offer a plug-in, if not all."""
    check: str | None = None
    """A function that raises if a plug-in's class is otherwise unfit."""
    built_in: dict[str, _Entry] = field(default_factory=dict)

    def add(
        self, name: str, target: str, summary: str = "", uses: Collection[str] | None = None
    ) -> None:
        """Register a class, as ".module:Name". With `uses`, only those commands offer it."""
        self.built_in[name] = _Entry(target, summary, uses)

    def names(self, use: str | None = None, *, plugins: bool = True) -> list[str]:
        known = self.built_in | self._plugins if plugins else self.built_in
        return [name for name, entry in known.items() if not use or use in (entry.uses or [use])]

    def working(self, use: str | None = None) -> list[str]:
        """Return the names, but those of broken plug-ins, of which it warns."""
        return [name for name, _ in self.summaries(self.names(use))]

    def __contains__(self, name: str) -> bool:
        return name in self.built_in or name in self._plugins

    def load(self, name: str) -> Any:
        with self._guarded(name) as entry:
            loaded = _import_target(entry.target)
            base = _import_target(self.base) if entry.package and self.base else None
            if base and not issubclass(loaded, base):
                raise TypeError(f"{entry.target} is not a subclass of {base.__name__}")
            if entry.package and (missing := sorted(loaded.__abstractmethods__)):
                raise TypeError(f"it lacks the method {missing[0]}")
            if entry.package and self.check:
                _import_target(self.check)(loaded)
            return loaded

    def make(self, name: str, *arguments: Any, **options: Any) -> Any:
        kind = self.load(name)
        with self._guarded(name):
            return kind(*arguments, **options)

    def summaries(self, names: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Yield each summary, or the docstring's first line. Warn of a broken plug-in instead."""
        for name in names:
            try:
                text = self._entry(name).summary or self.load(name).__doc__ or ""
            except RerankError as error:
                log.warning("%s", error)
            else:
                yield name, text.strip().partition("\n")[0]

    def _entry(self, name: str) -> _Entry:
        if name not in self.built_in:
            check_names(self.kind, [name], self.names())
        return self.built_in.get(name) or self._plugins[name]

    @contextmanager
    def _guarded(self, name: str) -> Iterator[_Entry]:
        entry = self._entry(name)
        if entry.rival:
            packages = " and ".join(sorted([str(entry.package), entry.rival]))
            raise RerankError(f"both {packages} add the {self.kind} {name}; uninstall one")
        try:
            yield entry
        except (Exception, SystemExit) as error:
            if not entry.package or isinstance(error, InputError):
                raise
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            raise RerankError(
                f"the {self.kind} {name}, from the package {entry.package}, is broken: {reason}"
            ) from error

    @cached_property
    def _plugins(self) -> dict[str, _Entry]:
        if not self.group:
            return {}
        from importlib.metadata import entry_points

        plugins: dict[str, _Entry] = {}
        for point in entry_points(group=self.group):
            package = point.dist.name if point.dist else point.value
            if point.name in self.built_in:
                log.warning(
                    "%s adds the %s %s, but that name is taken", package, self.kind, point.name
                )
            elif point.name in plugins:
                plugins[point.name] = plugins[point.name]._replace(rival=package)
            else:
                plugins[point.name] = _Entry(point.value, "", self.uses, package)
        return plugins


def _import_target(target: str) -> Any:
    module, _, name = map(str.strip, target.partition("[")[0].partition(":"))
    return attrgetter(name)(importlib.import_module(module, "rerank"))


_CHECK_SETTINGS = ".pipeline.options:check_plugin"

METRICS = Registry("metric", "rerank.metrics", ".metrics.metric:Metric")
METRICS.add("m2", ".metrics.m2:M2", "The F-score of edits, as in CoNLL-2014.")
METRICS.add("imeasure", ".metrics.imeasure:IMeasure", "How much better the text is than it was.")
METRICS.add("gleu", ".metrics.gleu:Gleu", "N-gram overlap with the references, as in JFLEG.")
METRICS.add("gleu-char", ".metrics.gleu:CharacterGleu", "The same, by character.")
METRICS.add("green", ".metrics.green:Green", "The F2 of n-grams kept, deleted and inserted.")
METRICS.add("green-char", ".metrics.green:CharacterGreen", "The same, by character.")
METRICS.add(
    "scribendi",
    ".metrics.scribendi:Scribendi",
    "Sentences that --neural prefers, less the rest. It needs no references.",
    ["score", "judge"],
)
METRICS.add("errant", ".metrics.errant:Errant", "The F-score of edits, as in BEA-2019.", ["score"])
METRICS.add("bleu", ".metrics.bleu:Bleu", "BLEU, from sacreBLEU.")
METRICS.add("meteor", ".metrics.meteor:Meteor", "METEOR, from NLTK.", ["score", "judge"])

# To recognise a file, the formats are tried from the last to the first.
FORMATS = Registry("n-best format", "rerank.formats", ".nbest.listing:Reader")
FORMATS.add("jsonl", ".nbest.formats.json_lines:JsonLines", "JSON Lines, ours or home-made.")
FORMATS.add("moses", ".nbest.formats.moses:Moses", "Lines of id ||| text ||| features ||| score.")
FORMATS.add("marian", ".nbest.formats.moses:Moses", "The same as moses.")
FORMATS.add("fairseq", ".nbest.formats.fairseq:Fairseq", "The log of fairseq-generate.")
FORMATS.add("sockeye", ".nbest.formats.sockeye:Sockeye", "Sockeye's JSON output.")
FORMATS.add("ctranslate2", ".nbest.formats.text:CTranslate2", "Lines of score ||| text.")
FORMATS.add("opennmt", ".nbest.formats.opennmt:OpenNmt", "OpenNMT's log or output file.")
_REPLIES = ".nbest.formats.replies:Replies"
FORMATS.add("openai", _REPLIES, "Completions or responses, or a batch job's results.")
FORMATS.add("anthropic", _REPLIES, "Messages, or a batch job's results.")
FORMATS.add("gemini", _REPLIES, "Responses, or a batch job's results.")
FORMATS.add("ollama", _REPLIES, "Replies, streamed or not.")
FORMATS.add("vllm", _REPLIES, "Offline outputs, or its server's replies.")
FORMATS.add("languagetool", ".nbest.formats.language_tool:LanguageTool", "Replies of /v2/check.")
FORMATS.add("table", ".nbest.formats.table:Rows", "CSV, TSV, Parquet, Excel, or MultiGEC's essays.")
FORMATS.add("text", ".nbest.formats.text:PlainText", "The same number of lines for each source.")

GENERATORS = Registry(
    "generator", "rerank.generators", ".generate.generator:Generator", check=_CHECK_SETTINGS
)
GENERATORS.add(DECODER, ".generate.decoder:ModelDecoder", "The model's decoder, or the starter's.")
GENERATORS.add("hf", ".generate.hugging_face:HuggingFace")
GENERATORS.add("chat", ".generate.chat:Chat")

LANGUAGES = Registry("language", "rerank.languages", ".language.language:Language")
LANGUAGES.add("en", ".language.english:English", "English, in the tokens of the shared tasks.")
LANGUAGE_CODE = re.compile(r"([A-Za-z]{2,3})(?:[-_][A-Za-z0-9]{2,8})*")
"""The form of a language code. One that is not registered gets the general rules."""

PARTS = Registry("part", "rerank.parts", ".storage.part:Part")
PARTS.add(DECODER, ".storage.decoder:DecoderPart")
PARTS.add(EDITS, ".combine.classifier.storage:EditsPart")
PARTS.add(RANKER, ".combine.ranker.storage:RankerPart")
PARTS.add(COMBINER, ".combine.combiner.storage:CombinerPart")
PARTS.add(CONFUSION, ".storage.confusion:ConfusionPart")
PARTS.add(VERIFIER, ".storage.verifier:VerifierPart")
PARTS.add(PASSES, ".storage.part:PassesPart")
PARTS.add(DEFAULT, ".storage.part:DefaultPart")

# Of the methods that take all the options given, the earliest is chosen.
METHODS = Registry(
    "method",
    "rerank.scorers",
    ".combine.edit_scorer:EditScorer",
    [SELECT, COMBINE],
    _CHECK_SETTINGS,
)
METHODS.add(RANKING, ".combine.ranker.method:ByRanker", uses=[RANK])
METHODS.add(CLASSIFIER, ".combine.classifier.method:ByClassifier", uses=[SELECT, COMBINE])
METHODS.add(VERIFIER, ".combine.verifier.method:ByVerifier", uses=[SELECT, COMBINE])
METHODS.add(RELIABILITY, ".combine.reliability:Reliability", uses=[COMBINE])
METHODS.add(VOTE, ".combine.vote:Vote", uses=[SELECT, COMBINE])
METHODS.add(MEMT, ".combine.memt.method:ByMemt", uses=[COMBINE])
METHODS.add(MBR, ".combine.mbr:MinimumRisk", uses=[RANK, COMBINE])
METHODS.add(ORACLE, ".combine.oracle:Oracle", uses=[RANK, SELECT])
