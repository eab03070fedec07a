"""The user's cache, for what is slow to make and safe to delete."""

import os
import sys
from pathlib import Path


def cache_directory() -> Path:
    if chosen := os.environ.get("RERANK_CACHE"):
        return Path(chosen)
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "rerank")  # noqa: PTH111
