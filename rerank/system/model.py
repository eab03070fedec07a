"""The model that training writes, offered in `rerank.system` beside the functions that train."""

from rerank.storage import Model, Part, Plugins

__all__ = ["Model", "Part", "Plugins"]
