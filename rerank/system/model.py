"""What training writes. Users find these in `rerank.system`, beside the functions that train."""

from rerank.storage import Model, Part, Plugins

__all__ = ["Model", "Part", "Plugins"]
