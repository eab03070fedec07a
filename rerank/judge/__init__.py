"""Human evaluation of systems by ranking their outputs (Grundkiewicz 2017, section 4.3)."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
