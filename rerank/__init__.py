"""N-best reranking and system combination for grammatical error correction."""

from rerank.errors import InputError, ModelError, RerankError
from rerank.version import __version__

__all__ = ["InputError", "ModelError", "RerankError", "__version__"]
