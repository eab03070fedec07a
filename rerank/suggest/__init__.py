"""Corrections that no phrase table has seen: spelling, and rules that generalise frequent edits.

This package is internal, and may change.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
