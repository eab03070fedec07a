"""The model directory: its manifest, its parts' files, and opening it for use."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
