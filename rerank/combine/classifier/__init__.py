"""This package holds the edit classifier's method, model, training and storage."""
