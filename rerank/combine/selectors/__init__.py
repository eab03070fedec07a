"""Selectors: from a list and its edits' confidences to a correction."""
