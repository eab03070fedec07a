"""N-best reranking and system combination for grammatical error correction.

`Corrector` and `score` do the main jobs on strings. The packages below have the parts.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
