"""What a model holds, from its manifest and the sizes of its files."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from rerank.registry import PARTS
from rerank.system import Model

_MAX_NAMES = 12
_WRAPPER = textwrap.TextWrapper(100, "  ", "    ", break_on_hyphens=False)


def summarize_model(model: Model) -> dict[str, Any]:
    """Describe a model as plain data. A file that is missing has a size of None."""

    def size(name: str) -> int | None:
        path = model.path / name
        return path.stat().st_size if path.is_file() else None

    parts = {
        name: {
            "files": {file: size(file) for file in part.files.values()},
            "settings": part.settings,
            "dev": part.dev,
            "data": part.data,
            "outdated": [
                base
                for base, fingerprint in part.built_on.items()
                if base in model.parts and model.parts[base].fingerprint != fingerprint
            ],
        }
        for name, part in model.parts.items()
    }
    return {
        "path": str(model.path),
        "method": model.method,
        "language": model.language,
        "parts": parts,
    }


def summary_lines(summary: Mapping[str, Any]) -> Iterator[str]:
    files = {
        name: size for part in summary["parts"].values() for name, size in part["files"].items()
    }
    yield f"{summary['path']}: {_megabytes(files)}\n"
    if summary["language"]:
        yield f"language: {summary['language']}\n"
    for name, part in summary["parts"].items():
        yield f"\n{name}: {_megabytes(part['files'])}\n" if part["files"] else f"\n{name}\n"
        settings = part["settings"]
        facts = {
            **(PARTS.make(name).describe(settings) if name in PARTS else settings),
            "on dev": part["dev"],
            "trained before these were replaced": part["outdated"],
        }
        facts["missing files"] = [file for file, size in part["files"].items() if size is None]
        for key, value in facts.items():
            if text := _format(value):
                line = f"{key.replace('_', ' ')}: {text}"
                yield _WRAPPER.fill(line) + "\n"


def _megabytes(files: Mapping[str, int | None]) -> str:
    return f"{sum(filter(None, files.values())) / 2**20:,.1f} MB"


def _format(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.4g}"
        case [str() as name, float() as weight]:
            return f"{name} {weight:.3g}"
        case [str(), *others] if len(others) > _MAX_NAMES:
            return f"{_format(value[:_MAX_NAMES])} and {len(others) + 1 - _MAX_NAMES} more"
        case list() | tuple():
            return ", ".join(map(_format, value))
        case dict():
            return "; ".join(
                f"{key} {text}" for key, item in value.items() if (text := _format(item))
            )
    return str(value)
