"""From a model and options to corrections. Commands, `Corrector` and the report all come here."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
