"""A model's `manifest.json`: its format version, and its parts."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from rerank.errors import ModelError
from rerank.text import AnnotatedSentence
from rerank.text.files import replacing
from rerank.version import __version__

FORMAT = 1
MANIFEST = "manifest.json"


@dataclass(frozen=True, kw_only=True)
class StoredPart:
    """What the manifest says of one trained part."""

    files: Mapping[str, str]
    """The names of its files in the model's directory, by role. Parts may share a file."""
    settings: Mapping[str, Any]
    data: Mapping[str, str] = field(default_factory=dict)
    """The checksums of what it was trained on."""
    dev: Mapping[str, float] = field(default_factory=dict)
    built_on: Mapping[str, str] = field(default_factory=dict)
    """The `fingerprint` of each part whose output it was trained on."""

    @property
    def fingerprint(self) -> str:
        return checksum([json.dumps([self.files, self.settings])])


def checksum(texts: Iterable[str]) -> str:
    digest = hashlib.sha256()
    for text in texts:
        digest.update(text.encode() + b"\n")
    return digest.hexdigest()[:32]


def corpus_checksum(sentences: Iterable[AnnotatedSentence]) -> str:
    return checksum(f"{s.source}\t{sorted(s.annotations.items())}" for s in sentences)


def read_manifest(path: Path) -> dict[str, StoredPart]:
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] > FORMAT:
            raise ModelError(
                f"{path}: the model has format {manifest['format']}, and this rerank reads up to"
                f" {FORMAT}; upgrade rerank-gec"
            )
        parts = {name: StoredPart(**part) for name, part in manifest["parts"].items()}
        names = [name for part in parts.values() for name in part.files.values()]
        if any(Path(name).name != name for name in names):
            raise ValueError
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ModelError(f"{path}: the file is damaged, or is not a rerank model's") from None
    return parts


def read_language(path: Path) -> str | None:
    """Return the language of a manifest that `read_manifest` has accepted."""
    language = json.loads(path.read_bytes()).get("language")
    if not isinstance(language, str | None):
        raise ModelError(f"{path}: the file is damaged, or is not a rerank model's")
    return language


def write_manifest(
    path: Path, parts: Mapping[str, StoredPart], language: str | None = None
) -> None:
    manifest = {
        "format": FORMAT,
        "written_by": f"rerank {__version__}",
        **({"language": language} if language else {}),
        "parts": {name: asdict(part) for name, part in sorted(parts.items())},
    }
    with replacing(path) as stream:
        stream.write(json.dumps(manifest, indent=2).encode() + b"\n")
