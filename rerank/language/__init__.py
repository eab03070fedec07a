"""Ordinary text into sentences and tokens, and back."""
