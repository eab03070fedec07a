"""Choosing a decoder's weights."""
