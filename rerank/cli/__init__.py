"""The `rerank` command. Only the subcommand that is called is imported, to start quickly."""

from rerank.cli.app import main

__all__ = ["main"]
