"""Corpora of sentences and their corrections, with a file for each format."""
