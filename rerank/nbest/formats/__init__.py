"""A reader for each format of n-best lists. They only parse."""
