"""Training scorers, and comparing methods on development data."""
