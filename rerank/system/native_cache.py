"""The models of native text, kept on disk so that they are estimated only once."""

from collections.abc import Sequence
from pathlib import Path

from rerank.errors import log
from rerank.lm import ClassModel, LanguageModel, WordClasses
from rerank.storage.manifest import MANIFEST, StoredPart, checksum, read_manifest
from rerank.storage.part_files import PartFiles, PartWriter
from rerank.storage.update import Update, updating
from rerank.system.decoder_settings import DecoderSettings
from rerank.system.native_text import NativeModels, by_kind, is_text_on_disk, read_native
from rerank.text.files import PathLike
from rerank.version import __version__

_NATIVE = "native"


def resumable_native(
    update: Update,
    paths: Sequence[PathLike],
    settings: DecoderSettings,
    tags: PathLike | None,
    memory: int | None,
    jobs: int | None,
) -> NativeModels:
    """Run `read_native`, unless a stopped training already has, and map the result from disk."""
    if not (inputs := _inputs(paths, settings, tags)):
        return read_native(paths, settings, tags=tags, memory=memory, jobs=jobs)
    if models := update.resumed(_NATIVE, inputs, lambda part: _load(update.directory, part, paths)):
        log.info("resuming with the native models that a stopped training finished")
        return models
    part = _store(update, read_native(paths, settings, tags=tags, memory=memory, jobs=jobs), inputs)
    update.keep(_NATIVE, part)
    return _load(update.directory, part, paths)


def cached_native(
    directory: PathLike,
    paths: Sequence[PathLike],
    settings: DecoderSettings | None = None,
    *,
    tags: PathLike | None = None,
    jobs: int | None = None,
) -> NativeModels:
    """Run `read_native`, and keep the result in `directory` until the files or features change."""
    settings, manifest = settings or DecoderSettings(), Path(directory) / MANIFEST
    if not (inputs := _inputs(paths, settings, tags)):
        return read_native(paths, settings, tags=tags, jobs=jobs)
    part = read_manifest(manifest).get(_NATIVE) if manifest.exists() else None
    if not (part and part.data == inputs):
        with updating(directory) as update:
            models = read_native(paths, settings, tags=tags, jobs=jobs)
            part = _store(update, models, inputs)
            update.finish(_NATIVE, part)
    return _load(Path(directory), part, paths)


def _inputs(
    paths: Sequence[PathLike], settings: DecoderSettings, tags: PathLike | None
) -> dict[str, str] | None:
    """Return what identifies these models, or None if there is a pipe or nothing to estimate."""
    files = [Path(path) for path in (*paths, tags) if path is not None]
    if not (all(map(Path.is_file, files)) and any(map(is_text_on_disk, paths))):
        return None
    stamps = [f"{f.resolve()!r} {f.stat().st_size} {f.stat().st_mtime_ns}" for f in files]
    return {"files": checksum(stamps), "features": str(settings.features), "version": __version__}


def _store(update: Update, models: NativeModels, inputs: dict[str, str]) -> StoredPart:
    by_class = {name: model for name, (_, model) in models.class_models.items()}
    files = PartWriter(update)
    files.models("lm", models.word_models | by_class)
    files.models("classes", {"classes": models.classes, "tags": models.tags})
    return StoredPart(files=files.names, settings={"words": list(models.word_models)}, data=inputs)


def _load(directory: Path, part: StoredPart, paths: Sequence[PathLike]) -> NativeModels:
    files = PartFiles(directory, part.files)
    words = {name: files.sentence_model(name) for name in part.settings["words"]}
    classes = {n: files.open(WordClasses, n) for n in ("classes", "tags") if n in files}
    return NativeModels(
        **by_kind(words),
        classes=classes.get("classes"),
        tags=classes.get("tags"),
        class_models={
            name: ClassModel(classes[role], files.open(LanguageModel, name))
            for name, role in [("class-lm", "classes"), ("tag-lm", "tags")]
            if name in files
        },
        texts=paths,
    )
