"""The `rerank` command. Each subcommand imports what it needs when it runs, to start quickly."""

from rerank.cli.app import main

__all__ = ["main"]
