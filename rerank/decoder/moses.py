"""The reader of a Moses model: `moses.ini`, a text phrase table and ARPA files."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from rerank.decoder.decoder import Decoder
from rerank.decoder.phrase_table import PhraseTable
from rerank.errors import InputError, log
from rerank.lm import LanguageModel
from rerank.text.files import Kind, PathLike, TextFile, quote

PENALTIES = {"WordPenalty": "word-penalty", "PhrasePenalty": "phrase-penalty"}
_TABLE, _UNKNOWN, _DISTORTION = "PhraseDictionaryMemory", "UnknownWordPenalty", "Distortion"
_LANGUAGE_MODELS = ("KENLM", "SRILM", "IRSTLM")
_KNOWN = (_TABLE, *_LANGUAGE_MODELS, *PENALTIES, _UNKNOWN, _DISTORTION)
_UNKNOWN_WORD_VALUE = -100
_LONGEST_PHRASE = 20


class _Feature(NamedTuple):
    kind: str
    name: str
    options: dict[str, str]


def load_moses(path: PathLike) -> Decoder:
    """Load a decoder that gives Moses's scores, under Moses's names for the features.

    The model must be monotone and unfactored, with one phrase table. Other features, and settings
    that would change the scores, are refused by name. Relative paths are looked for beside the
    file, and then in the working directory.
    """
    config = _Config(TextFile(path))
    tables = config.of_kind(_TABLE)
    if len(tables) != 1:
        raise config.error(f"expected one {_TABLE}, but found {len(tables)}")
    table = tables[0]
    penalties, models = config.of_kind(*PENALTIES), config.of_kind(*_LANGUAGE_MODELS)
    scores = config.number(table, "num-features", 4)
    weights = config.weights(table, scores)
    for feature in penalties + models:
        weights |= config.weights(feature, 1)
    unknown = sum(sum(config.weights(f, 1).values()) for f in config.of_kind(_UNKNOWN))
    return Decoder(
        table=PhraseTable.from_moses(
            config.path(table), scores=scores, longest=config.longest_phrase()
        ),
        language_models={model.name: config.language_model(model) for model in models},
        arc_features=[PENALTIES[penalty.kind] for penalty in penalties],
        weights=weights,
        table_limit=config.number(table, "table-limit", 20),
        keep_copies=False,
        unknown_word_score=_UNKNOWN_WORD_VALUE * unknown,
    )


class _Config:
    def __init__(self, file: TextFile) -> None:
        file.expect("a model directory or a moses.ini", Kind.MOSES_INI)
        self._name = file.name
        self._sections: dict[str, list[str]] = {}
        lines: list[str] = []
        for line in file.lines():
            line = " ".join(line.partition("#")[0].split())
            if line.startswith("[") and line.endswith("]"):
                lines = self._sections.setdefault(line[1:-1], [])
            elif line:
                lines.append(line)
        self._features = self._read_features()
        self._check_settings()

    def error(self, problem: str) -> InputError:
        return InputError(f"{self._name}: {problem}")

    def _read_features(self) -> list[_Feature]:
        features = []
        seen: Counter[str] = Counter()
        for line in self._sections.get("feature", []):
            kind, *pairs = line.split()
            options = {key: value for key, _, value in (pair.partition("=") for pair in pairs)}
            features.append(_Feature(kind, options.get("name", f"{kind}{seen[kind]}"), options))
            seen[kind] += 1
        if lacking := [kind for kind in seen if kind not in _KNOWN]:
            raise self.error(f"rerank lacks {', '.join(lacking)}; it has {', '.join(_KNOWN)}")
        if len({feature.name for feature in features}) < len(features):
            raise self.error("two features have the same name")
        return features

    def _check_settings(self) -> None:
        problems = [section_problem(self._sections)]
        problems += [option_problem(feature.name, feature.options) for feature in self._features]
        if problem := next(filter(None, problems), None):
            raise self.error(problem)
        if names := ", ".join(f"[{name}]" for name in self._sections if _SEARCH.fullmatch(name)):
            log.warning("%s: these settings have no effect here: %s", self._name, names)

    def longest_phrase(self) -> int:
        value = " ".join(self._sections.get("max-phrase-length", [])) or str(_LONGEST_PHRASE)
        return self._as_number(value, "[max-phrase-length]")

    def of_kind(self, *kinds: str) -> list[_Feature]:
        return [feature for feature in self._features if feature.kind in kinds]

    def number(self, feature: _Feature, key: str, default: int) -> int:
        return self._as_number(feature.options.get(key, str(default)), f"{key} of {feature.name}")

    def _as_number(self, value: str, what: str) -> int:
        if not value.isdecimal() or len(value) > 9:
            raise self.error(f"expected a number for {what}, not {quote(value)}")
        return int(value)

    def weights(self, feature: _Feature, count: int) -> dict[str, float]:
        lines = (line.partition("=") for line in self._sections.get("weight", []))
        by_name = {name.strip(): values.split() for name, _, values in lines}
        by_name |= self._overwritten_weights()
        default = ["1"] if feature.kind == _UNKNOWN else []
        try:
            values = [float(value) for value in by_name.get(feature.name, default)]
        except ValueError:
            values = []
        if not values or len(values) != count or not all(map(math.isfinite, values)):
            numbers = "a number" if count == 1 else f"{count} numbers"
            raise self.error(f"expected {numbers} for {feature.name} under [weight]")
        if count == 1:
            return {feature.name: values[0]}
        return {f"{feature.name}[{column}]": value for column, value in enumerate(values)}

    def _overwritten_weights(self) -> dict[str, list[str]]:
        """Read [weight-overwrite], where several names may share a line, each with its weights."""
        _, *parts = re.split(r"(\S+)=", " ".join(self._sections.get("weight-overwrite", [])))
        by_name = dict(zip(parts[::2], map(str.split, parts[1::2]), strict=True))
        if unknown := by_name.keys() - {feature.name for feature in self._features}:
            raise self.error(f"[weight-overwrite] names {min(unknown)}, which is no feature")
        return by_name

    def path(self, feature: _Feature) -> Path:
        if not (name := feature.options.get("path")):
            raise self.error(f"{feature.name} has no path")
        for base in (Path(self._name).parent, Path()):
            for suffix in ("", ".gz"):  # Moses adds it too.
                candidate = base / (name + suffix)
                try:
                    if candidate.exists():
                        return candidate
                except OSError as error:
                    problem = f"{feature.name} needs {quote(name)}: {error.strerror}"
                    raise self.error(problem) from None
        raise self.error(f"{feature.name} needs {name}, but there is no such file")

    def language_model(self, feature: _Feature) -> LanguageModel:
        model = LanguageModel.load(self.path(feature))
        # KenLM takes the order from the file, whatever is asked.
        if feature.kind != "KENLM" and self.number(feature, "order", model.order) < model.order:
            raise self.error(f"rerank cannot use {feature.name} below its order of {model.order}")
        return model


_OFF = ("0", "false", "no")
_SWITCHES = (
    *("drop-unknown", "mark-unknown", "lmodel-oov-feature", "always-create-direct-transopt"),
    *("minimum-bayes-risk", "lminimum-bayes-risk", "consensus-decoding", "phrase-drop-allowed"),
)
_ALLOWED = dict.fromkeys(_SWITCHES, _OFF) | {
    "distortion-limit": ("0",),
    "input-factors": ("0",),
    "output-factors": ("0",),
    "mapping": ("0 T 0", "T 0"),
    "inputtype": ("0",),
    "xml-input": ("pass-through",),
    "search-algorithm": ("0", "1"),
}
_UNSUPPORTED = (
    *("weight-file", "weight-add", "feature-add", "feature-overwrite", "feature-name-overwrite"),
    *("alternate-weight-setting", "placeholder-factor", "decoding-graph-backoff"),
)
_READ = ("feature", "weight", "weight-overwrite", "max-phrase-length")
_NO_EFFECT = ("threads", "verbose", "v", "description", "no-cache", "monotone-at-punctuation")
_SEARCH = re.compile(
    r"s|stack(-diversity)?|b|(beam|early-discarding)-threshold|cube-pruning-.+|time-out"
    r"|(labeled-)?n-best-.+|(print|report|include)-.+|translation-details|sort-word-alignment"
    r"|alignment-output-file|output-(search-graph.*|word-graph|hypo-score|unknowns)"
)
"""The settings of Moses's own pruning and reports, which change no sentence's score."""
_OPTIONS = (
    *("name", "path", "num-features", "table-limit", "order", "lazyken", "load", "tuneable"),
    *("tuneable-components", "verbosity", "cache-size"),
)
_MUST_BE_ZERO = ("factor", "input-factor", "output-factor", "oov-feature")


def section_problem(sections: Mapping[str, Sequence[str]]) -> str | None:
    if "distortion-limit" not in sections:
        return "the decoder is monotone, so it needs [distortion-limit] set to 0"
    for name, lines in sections.items():
        value = " ".join(lines)
        if name in _UNSUPPORTED and value:
            return f"rerank lacks [{name}]"
        if not (name in (*_ALLOWED, *_UNSUPPORTED, *_READ, *_NO_EFFECT) or _SEARCH.fullmatch(name)):
            return f"rerank lacks [{name}]; remove it if the scores do not depend on it"
        if name in _ALLOWED and value.lower() not in map(str.lower, _ALLOWED[name]):
            return f"rerank needs [{name}] to be {_ALLOWED[name][0]}, not {quote(value)}"
    return None


def option_problem(feature: str, options: Mapping[str, str]) -> str | None:
    for key in _MUST_BE_ZERO:
        if (value := options.get(key, "0")) != "0":
            return f"rerank lacks {key}={value}, which {feature} asks for"
    for key in options:
        if key not in (*_OPTIONS, *_MUST_BE_ZERO):
            return f"rerank lacks {key}= of {feature}; remove it if the scores do not depend on it"
    return None
