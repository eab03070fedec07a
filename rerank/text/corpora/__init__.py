"""This package reads and writes corpora of corrected sentences, with a file for each format."""
