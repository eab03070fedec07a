"""This package holds the ranker's method, model, training and storage."""
