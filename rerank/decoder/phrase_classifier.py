"""The cost-sensitive classifier of a phrase's options (Grundkiewicz 2017, section 6.1.1)."""

import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rerank import _native
from rerank.batching import batched
from rerank.decoder.alignment import AlignedCorpus
from rerank.decoder.phrase_table import PhraseTable
from rerank.errors import RerankError, needs_extra
from rerank.lm import WordClasses
from rerank.metrics import M2, FScore

BITS = _native.PhraseClassifier.BITS
VW_OPTIONS = (
    *("--csoaa_ldf", "mc", "--loss_function", "logistic", "--noconstant", "--quiet"),
    *("--bit_precision", str(BITS), "--quadratic", r"\x200", "--learning_rate", "0.1"),
)
"""The quadratic features pair the nameless namespace, a space, with that named 0."""
_PASSES = 2
_COPY_SHARE = 0.2
"""The share of the phrases that need no correction that is used in training."""


class PhraseTemplates(NamedTuple):
    classes: WordClasses | None = None
    edits: bool = True
    """Whether each edited word is a feature."""

    def native(self) -> _native.PhraseTemplates:
        return _native.PhraseTemplates(self.classes._native if self.classes else None, self.edits)


class PhraseClassifier:
    """A trained classifier of phrase options. Using it needs no Vowpal Wabbit."""

    def __init__(
        self, templates: PhraseTemplates, weights: NDArray[np.float32], copy_bias: float
    ) -> None:
        self.templates, self.weights, self.copy_bias = templates, weights, copy_bias
        self._native = _native.PhraseClassifier(templates.native(), weights, copy_bias)

    def judge(self, test: AlignedCorpus, table: PhraseTable) -> tuple[float, FScore]:
        """Return the accuracy in per cent and the edits' score, where the table has the answer."""
        examples = _native.PhraseExamples(test._native, table._native)
        size, accurate, *counts = examples.judge(range(len(test)), self._native)
        return 100 * accurate / (size or 1), M2().summarize(counts)


def check_trainable() -> None:
    with needs_extra("vw"):
        import vowpalwabbit  # noqa: F401


def format_examples(
    corpus: AlignedCorpus, pairs: Sequence[int], templates: PhraseTemplates
) -> Iterator[str]:
    """Yield training examples in Vowpal Wabbit's format.

    Each half of the pairs uses the other half's table, in which the right option is no surer than
    it will be in new text.
    """
    halves = (pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :])
    for half, other in (halves, halves[::-1]):
        if other:
            examples = _native.PhraseExamples(corpus._native, corpus.phrase_table(other)._native)
            for batch in batched(half, 1000):
                yield examples.format(batch, templates.native(), _COPY_SHARE)


def train_phrase_classifier(
    corpus: AlignedCorpus, pairs: Sequence[int], templates: PhraseTemplates
) -> PhraseClassifier:
    check_trainable()
    weights = np.zeros(2**BITS, np.float32)
    with tempfile.TemporaryDirectory() as directory:
        data, cache, model = (Path(directory, name) for name in ("data", "cache", "model"))
        with data.open("w", encoding="utf-8") as stream:
            stream.writelines(format_examples(corpus, pairs, templates))
        if data.stat().st_size:
            files = ["--data", data, "--cache_file", cache, "--readable_model", model]
            passes = ["--passes", _PASSES, "--holdout_off", "--predict_only_model"]
            _run_vw([*VW_OPTIONS, *map(str, files + passes)])
            with model.open(encoding="utf-8") as lines:
                for index, _, weight in (line.partition(":") for line in lines):
                    if index.isdecimal():
                        weights[int(index)] = float(weight)
    return PhraseClassifier(templates, weights, -math.log(_COPY_SHARE))


def _run_vw(options: Sequence[str]) -> None:
    """Run Vowpal Wabbit in a subprocess, since it would hold Python's lock for minutes."""
    code = "import sys, vowpalwabbit; vowpalwabbit.Workspace(arg_list=sys.argv[1:]).finish()"
    process = subprocess.run(
        [sys.executable, "-P", "-c", code, *options], capture_output=True, text=True, check=False
    )
    if process.returncode:
        reason = process.stderr.strip().rpartition("\n")[2] or f"status {process.returncode}"
        raise RerankError(f"Vowpal Wabbit failed: {reason}")
