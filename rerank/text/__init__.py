"""This package holds sentences, edits and annotations, and reads and writes their files."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
