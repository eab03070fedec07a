"""A file for each family of features."""
