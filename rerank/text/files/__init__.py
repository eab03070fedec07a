"""All reading and writing of users' files goes through here: encodings, streams, atomic writes."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
