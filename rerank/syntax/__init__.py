"""This package gets tags and dependency parses of tokenised text from stanza or spaCy."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
