"""The options of a pipeline, apart from those of its method and of its generator."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rerank.errors import OptionError, check_names
from rerank.pipeline.choice import method_settings
from rerank.registry import (
    COMBINE,
    CORRECT,
    DECODER,
    GENERATORS,
    JOBS,
    LANGUAGES,
    NBEST,
    SELECT,
    STAGES,
)
from rerank.settings import Setting, setting, settings_of
from rerank.storage import Plugins
from rerank.text.files import PathLike

_GENERATING = (NBEST, CORRECT)


@dataclass(frozen=True, kw_only=True)
class Options:
    job: str
    method: str | None = setting(None)
    k: int | None = setting(None, least=1)
    raw: bool = setting(False)
    plugins: Plugins = setting(Plugins())
    generator: str | None = setting(
        DECODER, "Make the lists with this generator.", kind=GENERATORS, only=_GENERATING
    )
    """With None, `correct` is given lists, and only chooses from them."""
    beam: int | None = setting(
        None,
        "Keep N paths at each word, or with 0 all. The default is 3 times K, and at least 30.",
        metavar="N",
        least=0,
        only=_GENERATING,
    )
    stage: str | None = setting(
        None, "Change when the classifiers of confusable words run.", kind=STAGES, only=[CORRECT]
    )
    once: bool = setting(
        False, "Save time by leaving out the model's later passes.", only=[CORRECT]
    )
    confusion: PathLike | None = setting(
        None,
        "Add this model's classifiers of confusable words.",
        metavar="MODEL",
        kind=Path,
        only=[SELECT, COMBINE],
    )
    language: str | None = setting(
        None,
        "Split text by this language's rules, as de or zh. By default, by its script.",
        metavar="CODE",
        kind=LANGUAGES,
    )
    jobs: int | None = setting(
        None, "Use N cores instead of all. The result is the same.", metavar="N", least=1
    )
    scheduler: str | None = setting(
        None, "Run on this Dask cluster, which must see the same files.", metavar="ADDRESS"
    )
    of_method: Mapping[str, Any] = field(default_factory=dict)
    of_generator: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, job: str, options: Mapping[str, Any]) -> "Options":
        """Check the keywords, and share them out. One that has its default is as good as absent."""
        check_names("job", [job], JOBS)
        of_pipeline = settings_of(Options, job)
        of_method = method_settings(job, filter(None, [options.get("method")]))
        known = of_pipeline | of_method
        if options.keys() - known.keys():
            known |= generator_settings([options.get("generator") or DECODER], job)
        chosen = {}
        for name, value in options.items():
            declared = known.get(name) or _declared_elsewhere(name)
            if value is None and name != "generator":
                continue
            if type(value) is type(declared.default) and value == declared.default:
                continue
            if name not in known:
                raise OptionError(f"`{name}` is not for {job}")
            declared.check(name, value)
            chosen[name] = value
        for_method = {name: chosen.pop(name) for name in of_method if name in chosen}
        for_generator = {name: chosen.pop(name) for name in [*chosen] if name not in of_pipeline}
        return cls(job=job, of_method=for_method, of_generator=for_generator, **chosen)

    def __post_init__(self) -> None:
        check_names("stage", filter(None, [self.stage]), STAGES)
        if self.language not in (None, "en") and not self.raw:
            raise OptionError("`language` is for ordinary text; give `raw`")

    @property
    def generates(self) -> bool:
        return self.job in _GENERATING and self.generator is not None

    def for_worker(self) -> "Options":
        """Return the options of a process that has one core, and may be in another directory."""
        confusion = self.confusion and Path(self.confusion).absolute()
        return replace(self, jobs=1, confusion=confusion, plugins=self.plugins.absolute())


def generator_settings(plugins: Iterable[str], job: str) -> dict[str, Setting]:
    """Return the settings of the built-in generators and of these, if the job generates."""
    names = [*GENERATORS.built_in, *(name.partition(":")[0] for name in plugins)]
    kinds = [GENERATORS.load(name) for name in names if job in _GENERATING and name in GENERATORS]
    return {name: declared for kind in kinds for name, declared in settings_of(kind).items()}


def _declared_elsewhere(name: str) -> Setting:
    known = settings_of(Options) | generator_settings((), NBEST)
    for job in JOBS:
        known |= method_settings(job)
    check_names("option", [name], known)
    return known[name]
