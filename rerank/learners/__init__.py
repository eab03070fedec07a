"""Learning algorithms: arrays in, weights out. They know nothing of sentences.

This package is internal, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
