"""Everything that is chosen by name. Choices and help come from here, and imports are lazy.

Another package adds a class through the entry points of a registry's `group`. Those take tens of
milliseconds to find, so they are looked at only for help, or for a name that is not built in.
"""

import importlib
import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from rerank.errors import InputError, RerankError

log = logging.getLogger(__name__)

NBEST, CORRECT, RANK, SELECT, COMBINE = JOBS = (
    "nbest",
    "correct",
    "rank",
    "select-edits",
    "combine",
)
DECODER, EDITS, RANKER, COMBINER, CONFUSION = "decoder", "edits", "ranker", "combiner", "confusion"
DEFAULT = "default"
"""The part of a model that says which method won on development data."""


class Entry(NamedTuple):
    target: str
    """A class, as "module:Name". A leading dot stands for this package."""
    summary: str = ""
    uses: Mapping[str, str] | None = None
    """Where it is offered, with the options that it takes there; by default, its registry's."""
    package: str | None = None
    """Of a plug-in."""


@dataclass(eq=False)
class Registry:
    kind: str
    built_in: dict[str, Entry]
    base: str | None = None
    """What a plug-in's class must derive from."""
    group: str | None = None
    uses: Mapping[str, str] = field(default_factory=dict)

    def names(self, use: str | None = None, *, plugins: bool = True) -> list[str]:
        known = self.built_in | self._plugins if plugins else self.built_in
        return [name for name in known if use is None or self.takes(name, use) is not None]

    def takes(self, name: str, use: str) -> list[str] | None:
        """Its options for this use, or None if it is not offered for it."""
        options = (self._entry(name).uses or self.uses).get(use)
        return None if options is None else options.split()

    def __contains__(self, name: str) -> bool:
        return name in self.built_in or name in self._plugins

    def load(self, name: str) -> Any:
        with self._guarded(name) as entry:
            found = _imported(entry.target)
            if entry.package and self.base and not issubclass(found, base := _imported(self.base)):
                raise TypeError(f"{entry.target} is not a subclass of {base.__name__}")
            if entry.package and (lacking := sorted(found.__abstractmethods__)):
                raise TypeError(f"it lacks the method {lacking[0]}")
            return found

    def make(self, name: str, *arguments: Any, **options: Any) -> Any:
        kind = self.load(name)
        with self._guarded(name):
            return kind(*arguments, **options)

    def summaries(self, names: Iterable[str]) -> Iterator[tuple[str, str]]:
        """A plug-in's is its docstring's first line. A broken one is left out, with a warning."""
        for name in names:
            try:
                text = self._entry(name).summary or self.load(name).__doc__ or ""
            except RerankError as error:
                log.warning("%s", error)
            else:
                yield name, text.strip().partition("\n")[0]

    def _entry(self, name: str) -> Entry:
        if name not in self:
            raise InputError(
                f"there is no {self.kind} named {name}; there are {', '.join(self.names())}"
            )
        return self.built_in.get(name) or self._plugins[name]

    @contextmanager
    def _guarded(self, name: str) -> Iterator[Entry]:
        entry = self._entry(name)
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
    def _plugins(self) -> dict[str, Entry]:
        if not self.group:
            return {}
        from importlib.metadata import entry_points

        found: dict[str, Entry] = {}
        for point in entry_points(group=self.group):
            package = point.dist.name if point.dist else point.value
            if point.name in self.built_in | found:
                log.warning(
                    "%s adds the %s %s, but that name is taken", package, self.kind, point.name
                )
            else:
                found[point.name] = Entry(point.value, package=package)
        return found


def _imported(target: str) -> Any:
    module, _, name = map(str.strip, target.partition("[")[0].partition(":"))
    return attrgetter(name)(importlib.import_module(module, "rerank"))


METRICS = Registry(
    "metric",
    {
        "m2": Entry(".metrics.m2:M2", "The F-score of edits, as in CoNLL-2014."),
        "imeasure": Entry(".metrics.imeasure:IMeasure", "How much better the text is than it was."),
        "gleu": Entry(".metrics.gleu:Gleu", "N-gram overlap with the references, as in JFLEG."),
        "errant": Entry(".metrics.errant:Errant", "The F-score of BEA-2019.", {"score": ""}),
        "bleu": Entry(".metrics.bleu:Bleu", "BLEU, from sacreBLEU."),
        "meteor": Entry(".metrics.meteor:Meteor", "METEOR, from NLTK.", {"score": "", "judge": ""}),
    },
    ".metrics.metric:Metric",
    "rerank.metrics",
    {"score": "", "judge": "", "train": ""},
)

# To recognise a file, they are asked from the last to the first.
FORMATS = Registry(
    "n-best format",
    {
        "jsonl": Entry(".nbest.formats.json_lines:JsonLines", "JSON Lines, ours or home-made."),
        "moses": Entry(
            ".nbest.formats.moses:Moses", "Lines of id ||| text ||| features ||| score."
        ),
        "marian": Entry(".nbest.formats.moses:Moses", "The same as moses."),
        "fairseq": Entry(".nbest.formats.fairseq:Fairseq", "The log of fairseq-generate."),
        "sockeye": Entry(".nbest.formats.sockeye:Sockeye", "Sockeye's JSON output."),
        "ctranslate2": Entry(".nbest.formats.ctranslate2:CTranslate2", "Lines of score ||| text."),
        "opennmt": Entry(".nbest.formats.opennmt:OpenNmt", "OpenNMT's log or output file."),
        "openai": Entry(".nbest.formats.openai:OpenAi", "Chat completions, or a batch's results."),
        "text": Entry(".nbest.formats.text:PlainText", "As many lines for each source."),
    },
    ".nbest.listing:Reader",
    "rerank.formats",
)

GENERATORS = Registry(
    "generator",
    {DECODER: Entry(".generate.decoder:ModelDecoder", "The model's decoder, or the starter's.")},
    ".generate.generator:Generator",
    "rerank.generators",
)

LANGUAGES = Registry(
    "language",
    {"en": Entry(".language.english:English", "English, whose rules suit most spaced scripts.")},
    ".language.language:Language",
    "rerank.languages",
)

SCORERS = Registry(
    "scorer",
    {
        "model": Entry(
            ".combine.scorers.ranker:Ranker",
            "The hypothesis that the model's ranker prefers.",
            {RANK: "model"},
        ),
        "classifier": Entry(
            ".combine.scorers.classifier:EditSelector",
            "The edits that the model's classifier trusts.",
            {SELECT: "model threshold", COMBINE: "model threshold beta optimal"},
        ),
    },
    ".combine.scorers.edit_scorer:EditScorer",
    "rerank.scorers",
    {SELECT: "model threshold", COMBINE: "model threshold optimal"},
)

# These are methods by themselves, with the list's own agreement as their scorer.
SELECTORS = Registry(
    "selector",
    {
        "vote": Entry(
            ".combine.selectors.vote:Vote",
            "The edits that enough hypotheses or systems make.",
            {SELECT: "threshold", COMBINE: "model min_votes weights"},
        ),
        "memt": Entry(
            ".combine.selectors.memt:MemtSearch",
            "A sentence that may switch between the outputs at any word.",
            {COMBINE: "model weights native language_model nbest"},
        ),
        "mbr": Entry(
            ".combine.selectors.mbr:MinimumRisk",
            "The candidate with the best expected F0.5 against all of them.",
            {RANK: "scale", COMBINE: "edit_sets weights"},
        ),
        "oracle": Entry(
            ".combine.selectors.oracle:Oracle",
            "The best possible choice, knowing the gold edits.",
            {RANK: "gold metric", SELECT: "gold metric"},
        ),
    },
)

PARTS = Registry(
    "part",
    {
        DECODER: Entry(".system.parts.decoder:DecoderPart"),
        EDITS: Entry(".system.parts.edits:EditsPart"),
        RANKER: Entry(".system.parts.ranker:RankerPart"),
        COMBINER: Entry(".system.parts.combiner:CombinerPart"),
        CONFUSION: Entry(".system.parts.confusion:ConfusionPart"),
        DEFAULT: Entry(".system.parts.default:DefaultPart"),
    },
    ".system.parts.part:Part",
    "rerank.parts",
)
