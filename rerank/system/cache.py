"""The user's cache, for what is slow to make and safe to delete."""

import os
import sys
from pathlib import Path


def cache_directory() -> Path:
    if chosen := os.environ.get("RERANK_CACHE"):
        return Path(chosen)
    if chosen := os.environ.get("XDG_CACHE_HOME"):
        return Path(chosen, "rerank")
    usual = {"darwin": "~/Library/Caches", "win32": "~/AppData/Local"}.get(sys.platform, "~/.cache")
    return Path(os.path.expanduser(usual), "rerank")  # noqa: PTH111
