"""A file for each recipe, or for what a few of them share."""
