"""Undoing the damage that tools and models do to hypotheses."""
