"""Trained scorers: from lists to a confidence for each edit."""
