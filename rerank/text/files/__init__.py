"""Users' files: encodings, streams and whole writes. All reading and writing goes through here."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
