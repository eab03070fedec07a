"""The repair of damage that tools and models do to hypotheses."""
