"""What training writes. Users find these in `rerank.system`, beside the functions that train."""

from rerank.storage import Model, Part, Plugins, open_model

__all__ = ["Model", "Part", "Plugins", "open_model"]
