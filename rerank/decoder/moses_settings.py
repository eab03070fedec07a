"""The settings of a `moses.ini` that change a translation, and which of them we can honour."""

from collections.abc import Mapping, Sequence

from rerank.text.files import quote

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
        if name in _ALLOWED and value.lower() not in map(str.lower, _ALLOWED[name]):
            return f"rerank needs [{name}] to be {_ALLOWED[name][0]}, not {quote(value)}"
    return None


def option_problem(feature: str, options: Mapping[str, str]) -> str | None:
    for key in _MUST_BE_ZERO:
        if (value := options.get(key, "0")) != "0":
            return f"rerank lacks {key}={value}, which {feature} asks for"
    return None


def ignored_settings(sections: Sequence[str], options: Sequence[str]) -> list[str]:
    """Return the other settings, which are about Moses's search or output, or unknown to us."""
    known = {*_ALLOWED, *_UNSUPPORTED, *_READ, *_NO_EFFECT}
    others = [f"{key}=" for key in dict.fromkeys(options) if key not in (*_OPTIONS, *_MUST_BE_ZERO)]
    return [f"[{name}]" for name in sections if name not in known] + others
