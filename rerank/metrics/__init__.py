"""Metrics, each as statistics per sentence and a way to turn their sum into a score."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
