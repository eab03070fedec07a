"""The tuning of a decoder's weights."""
