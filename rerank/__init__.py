"""N-best reranking and system combination for grammatical error correction.

`Corrector` and `score` do the main jobs on strings. The packages below have the parts.
"""

from typing import TYPE_CHECKING

from rerank.errors import InputError, ModelError, RerankError
from rerank.lazy import lazy_names
from rerank.version import __version__

if TYPE_CHECKING:
    from rerank.api import Corrector, score
    from rerank.combine.corrected_text import CorrectedText, TextEdit
    from rerank.nbest import Hypothesis, NBest
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "api": ["Corrector", "score"],
            "combine.corrected_text": ["CorrectedText", "TextEdit"],
            "nbest": ["Hypothesis", "NBest"],
        },
    )

__all__ = [
    "CorrectedText",
    "Corrector",
    "Hypothesis",
    "InputError",
    "ModelError",
    "NBest",
    "RerankError",
    "TextEdit",
    "__version__",
    "score",
]
