"""The user's cache, for what is slow to make and safe to delete."""

import os
from pathlib import Path


def cache_directory() -> Path:
    import platformdirs

    return Path(os.environ.get("RERANK_CACHE") or platformdirs.user_cache_dir("rerank", False))
